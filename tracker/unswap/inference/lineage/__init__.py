"""The schedule for objects that divide."""
