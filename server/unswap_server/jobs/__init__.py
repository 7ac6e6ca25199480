"""Listing, waiting for, cancelling and retrying jobs."""
