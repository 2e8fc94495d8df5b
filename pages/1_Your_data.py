from mecdash.ui.data.page import show_your_data

show_your_data()
