"""From files and Python objects to problems, maps and traffic."""
