from mecdash.ui.fit_page import show_fit

show_fit()
