"""Fitting the default model from the detections alone."""
