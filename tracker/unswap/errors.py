"""The one error that bad input raises."""


class InputError(ValueError):
    """A file, array or option cannot be used. The message names the cause and is fit to show to a user."""
