"""Open a LaTeX source that is given as a file, a folder or an archive, and find its main file.

An archive is read in memory, and nothing is unpacked to disk.
"""

import gzip
import io
import os
import posixpath
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from proofs_checks import places
from verify.errors import InputError
from verify.reading import decode, read_bytes

LARGEST_TEXT = 20 * 10**6
"""The most bytes of LaTeX that are read, counting a file again each time that it is input."""
LARGEST_ARCHIVE = 200 * 10**6
"""The most bytes that an archive of a LaTeX source may have, figures included. A gzip file must
also stay within this size when it is decompressed.
"""
_MAIN = re.compile(r"^[^%\n]*\\documentclass\s*(?:\[[^\]]*\])?\s*\{(?!standalone|subfiles)", re.M)
_BROKEN = (tarfile.TarError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError)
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
    if data.startswith((b"PK\3\4", b"PK\5\6", b"\x1f\x8b")) or data[257:262] == b"ustar":
        archive = _Archive(path, data)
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


class _Archive:
    """A zip file or a tarball, whose members are unpacked into memory when they are asked for."""

    def __init__(self, path: Path, data: bytes) -> None:
        self._path, self._room = path, LARGEST_TEXT
        self._unpacked: dict[str, bytes] = {}
        with self._damage_explained():
            self._openers = {
                posixpath.normpath(name): opener for name, opener in _members(path, data)
            }

    def latex_files(self) -> dict[str, bytes]:
        """Return the bytes of each .tex or .ltx file in the archive, by name, apart from hidden
        files.
        """
        return {
            name: self.read(name) or b""
            for name in self._openers
            if name.lower().endswith((".tex", ".ltx"))
            and not any(part.startswith((".", "__MACOSX")) for part in name.split("/"))
        }

    def read(self, name: str) -> bytes | None:
        if name in self._openers and name not in self._unpacked:
            with self._damage_explained():
                file = self._openers[name]()
                self._unpacked[name] = file.read(self._room + 1) if file else b""
            self._room -= len(self._unpacked[name])
            if self._room < 0:
                raise too_much_text(self._path)
        return self._unpacked.get(name)

    @contextmanager
    def _damage_explained(self) -> Iterator[None]:
        try:
            yield
        except _BROKEN as error:
            raise InputError(
                f"cannot unpack {self._path}: {error}. Download or pack it again, or give the "
                "unpacked folder"
            ) from None


def _members(path: Path, data: bytes) -> Iterator[tuple[str, Callable[[], IO[bytes] | None]]]:
    """Yield the name of each file in an archive, with a function that opens that file."""
    if data.startswith(b"\x1f\x8b"):
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(LARGEST_ARCHIVE + 1)
        if len(data) > LARGEST_ARCHIVE:
            raise InputError(
                f"unpacked, {path} is larger than the limit of {LARGEST_ARCHIVE // 10**6} MB. "
                "Unpack it, and give the main LaTeX file"
            )
        _refuse_pdf(path, data)
    # The archives stay open for later reads. They are in memory, so there is nothing to close.
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        for entry in archive.infolist():
            if not entry.is_dir():
                yield entry.filename, partial(archive.open, entry)
    elif data[257:262] == b"ustar":
        tarball = tarfile.open(fileobj=io.BytesIO(data), mode="r:")  # noqa: SIM115
        for member in tarball:
            if member.isfile():
                yield member.name, partial(tarball.extractfile, member)
    else:  # arXiv sends a source of one file without a tar around it
        yield path.name.split(".")[0] + ".tex", partial(io.BytesIO, data)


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
