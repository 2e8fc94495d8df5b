from mecdash.ui.explore_page import show_explore

show_explore()
