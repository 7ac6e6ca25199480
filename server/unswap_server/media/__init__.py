"""A video's footage: attaching it, lining it up, and serving its frames as images."""

from unswap_server.media.endpoints import router

__all__ = ["router"]
