"""How the tracks differ from those of the uploaded file."""
