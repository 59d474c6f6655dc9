"""From vehicles' GPS fixes to the speeds of roads."""
