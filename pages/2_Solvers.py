from mecdash.ui.solvers.page import show_solvers

show_solvers()
