"""A damaged array in a .npz file does not keep the other arrays from being read."""

import io
import zipfile

import numpy as np

from tests.test_verify.binary_formats.helpers import (
    F,
    X,
    assert_reads_x_and_f,
    assert_refused,
)


def test_a_damaged_npz_member_matters_only_if_selected(path):
    archive = io.BytesIO()
    np.savez(archive, x=X, f=F)
    with zipfile.ZipFile(archive, "a") as saved:
        saved.writestr("broken.npy", b"not an array")
    path.write_bytes(archive.getvalue())
    assert_reads_x_and_f(path)
    assert_refused(path, "'broken' cannot be loaded", y="broken")
