"""The factors of the posterior, each beside the code that fits it to the video."""
