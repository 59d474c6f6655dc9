"""Speeds, closures and GPS traces."""
