"""Other people's servers. Nothing here runs unless the user asks for it."""
