from mecdash.ui.explore_page import show_lessons

show_lessons()
