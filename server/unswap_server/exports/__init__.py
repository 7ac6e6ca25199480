"""Downloading tracks and answers."""
