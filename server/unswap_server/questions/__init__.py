"""Serving questions, and sharing them out among annotators."""
