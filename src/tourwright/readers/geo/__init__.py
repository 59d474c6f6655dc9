"""Stops in geographic formats."""
