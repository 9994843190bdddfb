"""Stand-ins for what a file holds beside its arrays, so that selecting it gets an explanation."""

from dataclasses import replace

from verify.guard.files.request import InGroup
from verify.guard.files.variables import Variable, unreadable

MATLAB_OBJECT = (
    "is a MATLAB object, such as a string, a table or a datetime, which only MATLAB can read; "
    "save its numbers as plain arrays"
)


def not_an_array(name: str, reason: str) -> Variable:
    """Stand in for something that is no candidate for any column, and raise if it is selected.

    It has no axes, so it is not taken by position. Its whole name counts as its group, so only
    that whole name selects it, and a MATLAB table called T is not taken for the time.
    """
    return replace(unreadable(InGroup(name, ""), reason), shape=())
