"""Finding a good first tracking, and the places where it is in doubt."""
