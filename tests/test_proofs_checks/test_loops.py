"""The translation of a Python loop for z3 agrees with Python, or else refuses the source."""

from itertools import product

import pytest
import z3

from proofs_checks.proving.kernel import Theory, UnprovedError
from proofs_checks.proving.loops import TIME, loop_of

SOURCE = """
def count(a, b):
    i = 0
    while i < 1:
        i += 1
    return i, a < b
"""


def read(source, *arguments):
    return loop_of(Theory(), source, {}, *map(z3.IntVal, arguments))


@pytest.mark.parametrize("sign", ["<", "<=", ">", ">=", "==", "!="])
def test_comparisons(sign):
    for a, b in product((0, 1), repeat=2):
        returned = read(SOURCE.replace("a < b", f"a {sign} b"), a, b).returned[1]
        found = z3.simplify(z3.substitute(returned, (TIME, z3.IntVal(0))))
        assert bool(found) == eval(f"{a} {sign} {b}")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("i = 0", "i, j = 0, 0, 0"),
        ("i = 0", "i, j, k = 0, 0"),
        ("while", "if"),
        ("(a, b)", "(a, b, c)"),
        ("(a, b)", "(a)"),
    ],
)
def test_what_is_not_one_such_loop_is_refused(old, new):
    with pytest.raises(UnprovedError):
        read(SOURCE.replace(old, new), 0, 1)
