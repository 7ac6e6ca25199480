"""Giving, changing, withdrawing and importing answers."""
