"""How a command ends."""

from enum import IntEnum


class ExitStatus(IntEnum):
    PASSED = 0
    FAILED = 1
    BAD_INPUT = 2
    INCONCLUSIVE = 3


class InputError(ValueError):
    """Something the user can put right. The command prints the message and exits with 2."""
