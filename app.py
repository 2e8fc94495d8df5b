from mecdash.ui.explore.page import show_explore

show_explore()
