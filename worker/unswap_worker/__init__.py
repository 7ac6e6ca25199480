"""The Celery worker: it runs the chains, scores questions and reads videos."""
