"""The methods that prove or bound what the default engine found."""
