"""The exit statuses of the commands, and the exception for errors that a user can put right."""

from enum import IntEnum


class ExitStatus(IntEnum):
    PASSED = 0
    FAILED = 1
    NO_ANSWER = 2
    """The command gave no answer: bad usage or input, unwritable output, or a bug of ours."""
    INCONCLUSIVE = 3
    CLOSED_PIPE = 141
    """The program that read our output has stopped reading. Shells give SIGPIPE this status."""


class InputError(ValueError):
    """An error that the user can put right. The command prints its message and exits with 2.

    The message is printed as one line, since a line break in it could only come from a name that
    the user gave. Text that belongs on further lines goes in ``details``.
    """

    def __init__(self, message: str, details: str = "") -> None:
        super().__init__(message)
        self.details = details
