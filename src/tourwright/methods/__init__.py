"""Every method by name, and the one way in which a method is run on a problem."""
