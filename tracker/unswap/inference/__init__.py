"""The two schedules from end to end, taking in answers, and saving."""
