class RestoreError(Exception):
    """The command failed, or could not be started. The message is its own."""


class InputError(RestoreError, ValueError):
    """The command refused the image or an option."""


class RestoreWarning(UserWarning):
    """Something that the command says you should know about the result."""
