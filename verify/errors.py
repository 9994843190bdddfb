"""Define the commands' exit statuses, and the exception for errors that a user can put right."""

from enum import IntEnum


class ExitStatus(IntEnum):
    PASSED = 0
    FAILED = 1
    NO_ANSWER = 2
    """The exit status of a command that gave no answer, because of bad usage or input, output that
    cannot be written, or a bug in geomatch.
    """
    INCONCLUSIVE = 3
    CLOSED_PIPE = 141
    """The exit status when the program that reads the command's output, such as ``head``, has
    closed the pipe. Shells give the same status to a process that SIGPIPE kills.
    """


class InputError(ValueError):
    """An error that the user can put right. The command prints its message and exits with 2.

    The message is printed as one line, since a line break in it could only come from a name that
    the user gave. Text that belongs on further lines goes in ``details``.
    """

    def __init__(self, message: str, details: str = "") -> None:
        super().__init__(message)
        self.details = details
