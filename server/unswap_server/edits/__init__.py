"""Exact edits of the tracks: making, listing and withdrawing them."""
