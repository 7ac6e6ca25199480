"""Health, readiness, metrics and request logs."""
