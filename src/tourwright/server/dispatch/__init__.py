"""Live dispatch: the server's trips, vehicles and traffic."""
