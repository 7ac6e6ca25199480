"""Why a request cannot be met. The messages are fit to show to a user."""


class NotFound(Exception):
    """It does not exist, or the caller may not know that it does."""


class Lost(Exception):
    """It needs a stored file that is missing or damaged, and cannot be computed again."""


class NoFiles(Lost):
    """None of a video's files is there, which may only mean that the storage is not mounted."""


class Conflict(Exception):
    """It cannot be done in the present state."""
