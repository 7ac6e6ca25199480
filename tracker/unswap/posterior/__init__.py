"""Summaries of the draws: the consensus tracks and what is in doubt about them."""
