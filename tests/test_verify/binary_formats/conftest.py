"""Fixtures for the tests of binary result files."""

from contextlib import ExitStack

import pytest

from verify.guard.files.formats import find_lister


@pytest.fixture
def path(tmp_path):
    return tmp_path / "result"


@pytest.fixture
def listed(path):
    """Provide a function that lists the variables of the test's result file, by name."""
    with ExitStack() as opened:

        def variables():
            file = opened.enter_context(path.open("rb"))
            lister = find_lister(file, path)
            file.seek(0)
            return {variable.name: variable for variable in lister(file, opened)}

        yield variables
