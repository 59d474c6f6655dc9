"""Days with rules: opening hours, precedence and a break."""
