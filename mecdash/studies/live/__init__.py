"""What the live view draws: slider scales, closed-form frames and solved points."""
