"""A third-party Monte Carlo solver, run now, and judged from the files that it writes itself."""

import pytest

from examples.pysdm_export import N0, R0, TIME, B, export
from verify.testing import assert_coagulation


def options(kernel):
    return {"kernel": kernel, "b": B[kernel], "n0": N0, "r0": R0, "time": TIME, "replicas": True}


@pytest.mark.parametrize("kernel", B)
def test_its_own_export_passes(kernel, tmp_path):
    files = export(tmp_path, kernel)
    assert assert_coagulation(*files, **options(kernel)) is None
    assert assert_coagulation(*files, **options(kernel), values="dV/dlnr", y="dv_dlnr") is None


def test_it_fails_with_b_5_percent_high(tmp_path):
    files = export(tmp_path, factor_on_b=1.05)
    with pytest.raises(AssertionError, match=r"(?s)^failed: .*the rate is 1\.0[456]\d* times"):
        assert_coagulation(*files, **options("additive"))
