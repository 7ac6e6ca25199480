"""A client for the Unswap service."""
