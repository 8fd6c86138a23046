"""Removes blur and noise from arrays and image files, by running the `restore` command."""
from ._command import Progress
from ._errors import InputError, RestoreError, RestoreWarning
from ._run import Result, run

__all__ = ["InputError", "Progress", "RestoreError", "RestoreWarning", "Result", "run"]
