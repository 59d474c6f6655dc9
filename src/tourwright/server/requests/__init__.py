"""What clients send. The descriptions are those of /openapi.json."""
