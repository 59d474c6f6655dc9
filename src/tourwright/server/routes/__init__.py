"""The routes of the API, a topic a module."""
