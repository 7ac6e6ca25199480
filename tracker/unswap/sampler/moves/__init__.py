"""Moves. Each plans an edit at a site, and the same move at the same site undoes it.

Sites are chosen without looking at the state, so every proposal is symmetric and the Hastings ratio is the ratio of
the posterior weights alone.
"""
