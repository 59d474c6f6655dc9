"""Results in geographic formats."""
