"""Speeds and closures over time."""
