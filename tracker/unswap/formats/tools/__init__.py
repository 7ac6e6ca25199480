"""A module for each tool whose files are read and written. Its docstring gives the conventions of the format."""
