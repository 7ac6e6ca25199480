"""Naming tracks."""
