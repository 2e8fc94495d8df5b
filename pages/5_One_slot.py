from mecdash.ui.slot_page import show_slot

show_slot()
