"""From stops on the roads to a route."""
