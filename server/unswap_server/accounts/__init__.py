"""Signing in, accounts and API tokens."""
