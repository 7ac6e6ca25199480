"""Uploading, listing, configuring and deleting videos."""
