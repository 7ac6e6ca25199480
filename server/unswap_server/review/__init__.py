"""What the review screen draws: detections by window, the timeline of tracks, doubts and trajectories."""

from unswap_server.review.endpoints import router

__all__ = ["router"]
