"""Open a LaTeX source that is given as a file, a folder or an archive, and find its main file."""

import gzip
import io
import os
import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from proofs_checks import places
from verify.errors import InputError
from verify.latex.archive import Archive, damage_explained, is_tarball
from verify.reading import decode, read_bytes

LARGEST_TEXT = 20 * 10**6
"""The most bytes of LaTeX that are read, counting a file again each time that it is input."""
LARGEST_ARCHIVE = 200 * 10**6
"""The most bytes that an archive of a LaTeX source may have, figures included. A gzip file must
also stay within this size when it is decompressed.
"""
_MAIN = re.compile(r"^[^%\n]*\\documentclass\s*(?:\[[^\]]*\])?\s*\{(?!standalone|subfiles)", re.M)
_LEAVE_OUT = "The paper has far less text, so leave out the files that are not part of it"


@dataclass(frozen=True)
class Project:
    """The files of a LaTeX source, whether they lie on disk or in an archive."""

    main: str
    """The path of a LaTeX source's main file on disk, or that file's name within an archive."""
    read: Callable[[str], bytes | None]
    """A function that returns the bytes of one of a LaTeX source's files, given its name, or None
    if there is no such file.
    """
    is_archive: bool = False


def open_project(path: Path) -> Project:
    """Open the LaTeX source at a path, which may be its main file, its folder, a zip or a tarball.

    Raise InputError if the source is unreadable, too large or a PDF, or if a folder or archive has
    no single main file.
    """
    if os.path.isdir(path):  # noqa: PTH112 (never raises, however odd the name)
        found = {
            file.as_posix(): read_bytes(file, LARGEST_TEXT, _LEAVE_OUT)
            for file in sorted(path.glob("*.tex"))
        }
        return Project(_main_file(path, found), _from_disk)
    data = read_bytes(
        path, LARGEST_ARCHIVE, "If it is an archive, unpack it and give the main LaTeX file"
    )
    if data.startswith((b"PK\3\4", b"PK\5\6", b"\x1f\x8b")) or is_tarball(data):
        archive = Archive(path, _without_gzip(path, data), LARGEST_TEXT, too_much_text(path))
        return Project(_main_file(path, archive.latex_files()), archive.read, is_archive=True)
    _refuse_pdf(path, data)
    if len(data) > LARGEST_TEXT:
        raise too_much_text(path)
    main = posixpath.normpath(path.as_posix())
    return Project(main, lambda name: data if name == main else _from_disk(name))


def _from_disk(name: str) -> bytes | None:
    if not os.path.isfile(name):  # noqa: PTH113
        return None
    return read_bytes(Path(name), LARGEST_TEXT, _LEAVE_OUT)


def _refuse_pdf(path: Path, data: bytes) -> None:
    if data.startswith(b"%PDF"):
        raise InputError(
            f"{path} is a PDF, and this command reads LaTeX. On the paper's page at arXiv, "
            f'"TeX Source" (https://arxiv.org/src/{places.ARXIV}) gives an archive that it reads '
            "as it is. On Overleaf, download the source as a zip."
        )


def too_much_text(source: Path | str) -> InputError:
    """Return the error to raise for a LaTeX source that has more than 20 MB of text."""
    return InputError(
        f"{source} holds more text than the limit of {LARGEST_TEXT // 10**6} MB. {_LEAVE_OUT}"
    )


def _without_gzip(path: Path, data: bytes) -> bytes:
    """Decompress the bytes of an archive if they are in the gzip format."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    with damage_explained(path):
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(LARGEST_ARCHIVE + 1)
    if len(data) > LARGEST_ARCHIVE:
        raise InputError(
            f"unpacked, {path} is larger than the limit of {LARGEST_ARCHIVE // 10**6} MB. "
            "Unpack it, and give the main LaTeX file"
        )
    _refuse_pdf(path, data)
    return data


def _main_file(path: Path, files: dict[str, bytes]) -> str:
    r"""Return the name of the main LaTeX file among ``files``: the one with a ``\documentclass``.

    Among several, the one with the paper's title and an abstract is chosen. Raise InputError if
    that does not leave exactly one.
    """
    mains = [name for name, data in files.items() if _MAIN.search(decode(data, Path(name)))]
    if len(mains) > 1:  # such as a cover letter beside the paper
        titled = [
            name
            for name in mains
            if places.TITLE.lower() in decode(files[name], Path(name)).lower()
            and re.search(rb"\\(begin\{abstract|ABSTRACT)", files[name])
        ]
        mains = titled if len(titled) == 1 else mains
    if not mains:
        raise InputError(
            f"{path} holds no .tex file with a \\documentclass. Give the path of the paper's main "
            "LaTeX file"
        )
    if mains[1:]:
        raise InputError(
            f"{path} holds several documents: {', '.join(mains)}. Give the path of the paper's "
            "main file. If this is an archive, unpack it first."
        )
    return mains[0]
