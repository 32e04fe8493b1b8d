"""The one exception that users are meant to see."""

__all__ = ["InputError"]


class InputError(ValueError):
    """The input cannot be used. The message names the cause, then the remedy."""
