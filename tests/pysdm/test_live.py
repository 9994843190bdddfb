"""A third-party Monte Carlo solver, run now."""

import pytest

from examples.pysdm_replicas import EDGES, N0, R0, TIME, B, replicas
from verify.testing import assert_golovin

CASE = {"b": B, "n0": N0, "r0": R0, "time": TIME}


def test_pysdm_passes():
    assert assert_golovin((EDGES, replicas()), **CASE) is None


def test_it_fails_with_b_5_percent_high():
    with pytest.raises(AssertionError, match=r"(?s)^failed: .*the rate is 1\.0[456]\d* times"):
        assert_golovin((EDGES, replicas(1.05 * B)), **CASE)
