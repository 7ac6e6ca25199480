"""Why a request cannot be met. The messages are fit to show to a user."""


class NotFound(Exception):
    """It does not exist, or the caller may not know that it does."""


class Conflict(Exception):
    """It cannot be done in the present state."""
