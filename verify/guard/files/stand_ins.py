"""Stand in for what a result file holds beside arrays, so that a user who selects it is told why it
cannot be read.
"""

from dataclasses import replace

from verify.guard.files.request import InGroup
from verify.guard.files.variables import Variable, unreadable

MATLAB_OBJECT = (
    "is a MATLAB object, such as a string, a table or a datetime, which only MATLAB can read; "
    "save its numbers as plain arrays"
)


def not_an_array(name: str, reason: str) -> Variable:
    """Return a placeholder variable for a member of a result file that is not an array, such as a
    MATLAB table. Loading it raises an error that gives ``reason``.

    It has no axes, so it is never taken for a column by its position. Only its exact name selects
    it, so that a MATLAB table called T is not taken for the time.
    """
    return replace(unreadable(InGroup(name, ""), reason), shape=())
