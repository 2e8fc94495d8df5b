"""What-if checks. Each is declared once, and its command, its tab and its report section follow."""
