"""Self-contained HTML pages, and sketches for notebooks."""
