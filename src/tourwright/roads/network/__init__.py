"""The road network, and fastest paths on it."""
