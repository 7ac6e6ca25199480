"""Evidence of identity beyond motion."""
