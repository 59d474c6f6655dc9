"""A trip under way, the policies that steer one, and their simulation."""
