"""Finds addresses among a map's own house numbers, streets and named places."""
