"""A damaged cache of compiled code costs one compilation, and is then whole again."""

import runpy
import sys
from types import ModuleType

import pytest

from geomatch.jit import compiled


def with_a_changed_byte(data):
    at = data.find(b"\x7fELF") + 100 if b"\x7fELF" in data else len(data) // 2
    return data[:at] + bytes([data[at] ^ 0xFF]) + data[at + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        ("nbi", lambda data: b""),
        ("nbi", lambda data: data[:-20]),
        ("nbc", lambda data: b"garbage"),
        ("nbc", with_a_changed_byte),
    ],
)
def test_a_damaged_file_is_compiled_again(tmp_path, monkeypatch, suffix, damage):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "doubling", ModuleType("doubling"))
    (tmp_path / "doubling.py").write_text("def double(x):\n    return 2 * x\n")
    double = runpy.run_path(str(tmp_path / "doubling.py"), run_name="doubling")["double"]

    def comes_from_the_cache():
        function = compiled(double)
        assert function(21) == 42
        return bool(function.stats.cache_hits)

    assert [comes_from_the_cache(), comes_from_the_cache()] == [False, True]
    [file] = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [comes_from_the_cache(), comes_from_the_cache()] == [False, True]
