"""The public functions and classes. Each reads its input, runs a search and returns a result."""
