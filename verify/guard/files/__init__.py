"""A solver's output file as a table, whatever wrote it. The content decides, not the name."""

from pathlib import Path

from verify.guard.files.arrays import read_arrays
from verify.guard.files.table import LARGEST_FILE, Table
from verify.guard.files.text import read_text
from verify.reading import decode, read_bytes

__all__ = ["Table", "read_table"]


def read_table(path: Path) -> Table:
    data = read_bytes(path, LARGEST_FILE)
    return read_arrays(data, path) or read_text(decode(data, path), path)
