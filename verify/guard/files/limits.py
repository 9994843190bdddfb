"""The limits on the size of a result file, and the errors for a file that is past one."""

from verify.errors import InputError

MOST_BYTES = 250 * 10**6
"""The largest text file, and the largest variable once it is decompressed, in bytes."""
MOST_VALUES = 5 * 10**6
"""The most numbers that are read for one quantity of a file, over all its times and runs."""
MOST_LINES = 15 * 10**6
"""The most lines in a text file, with its comments and its empty lines."""

_SAVE_LESS = "save only the time that is to be judged, or fewer sizes, particles or runs"


class PastLimitError(InputError):
    """A result file, or a variable that is needed from it, is too large to be read."""


def require_few_values(count: int, subject: object) -> None:
    """Raise PastLimitError if a file or a variable has more than ``MOST_VALUES`` values."""
    if count > MOST_VALUES:
        raise PastLimitError(
            f"{subject} has more values than the limit of {MOST_VALUES:,}; {_SAVE_LESS}"
        )


def require_few_lines(count: int, subject: object) -> None:
    """Raise PastLimitError if a text file has more than ``MOST_LINES`` lines."""
    if count > MOST_LINES:
        raise PastLimitError(
            f"{subject} has more lines than the limit of {MOST_LINES:,}; remove its comments and "
            f"empty lines, or {_SAVE_LESS}"
        )


def require_small_text(size: int, subject: object) -> None:
    """Raise PastLimitError if a text file has more than ``MOST_BYTES`` bytes."""
    if size > MOST_BYTES:
        raise PastLimitError(
            f"{subject} is larger than the limit of {MOST_BYTES // 10**6} MB for a text file; "
            f"leave out the columns that are not needed, or {_SAVE_LESS}"
        )


def require_small_block(size: int, name: str) -> None:
    """Raise ValueError if reading a variable would decompress more than ``MOST_BYTES`` bytes.

    ``read_table`` puts the name of the file before the message.
    """
    if size > MOST_BYTES:
        raise ValueError(f"{name!r} {block_too_large()}")


def block_too_large() -> str:
    """Return the error message for a variable of a result file that is too large to decompress,
    with advice on how to save it. The caller puts the variable's name in front.
    """
    return (
        f"is stored in one block that is larger than the limit of {MOST_BYTES // 10**6} MB once "
        "it is decompressed; save the arrays that are to be judged as plain variables of their "
        "own, and in HDF5 with smaller chunks"
    )
