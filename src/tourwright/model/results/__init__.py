"""What the public functions return, as plain data."""
