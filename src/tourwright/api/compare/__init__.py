"""`tw.compare`: methods side by side, over problems and seeds."""
