from mecdash.ui.paper.page import show_paper

show_paper()
