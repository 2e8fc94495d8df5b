from mecdash.ui.explore.page import show_lessons

show_lessons()
