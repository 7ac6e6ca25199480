"""Everything that people have done to a video, in one list."""
