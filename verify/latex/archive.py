"""Read the files of a LaTeX source from a zip file or a tarball, in memory.

A name finds the same file as it would in the unpacked folder: links are followed, and names are
decoded as the program that packed them meant.
"""

import io
import posixpath
import stat
import tarfile
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO

from verify.errors import InputError

_DAMAGED = (tarfile.TarError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError)
"""The exceptions by which Python's libraries report a damaged or encrypted archive."""

_MOST_LINKS = 40
_HAS_UTF8_NAME = 0x800
"""The flag by which an entry of a zip file says that its name is in UTF-8."""

Opener = Callable[[], IO[bytes] | None]


class Archive:
    """A zip file or an uncompressed tarball, whose files are unpacked when they are asked for.

    Once more than ``room`` bytes have been unpacked, reading raises the error ``too_large``.
    """

    def __init__(self, path: Path, data: bytes, room: int, too_large: InputError) -> None:
        self._path, self._room, self._too_large = path, room, too_large
        self._openers: dict[str, Opener] = {}
        self._links: dict[str, str] = {}
        self._unpacked: dict[str, bytes] = {}
        # The archive stays open for later reads. It is in memory, so there is nothing to close.
        with damage_explained(path):
            if data.startswith(b"PK"):
                self._list_zip(zipfile.ZipFile(io.BytesIO(data)))
            elif is_tarball(data):
                self._list_tarball(tarfile.open(fileobj=io.BytesIO(data), mode="r:"))  # noqa: SIM115
            else:  # arXiv sends a source of one file without a tar around it
                self._openers[_tidy(path.name.split(".")[0] + ".tex")] = partial(io.BytesIO, data)

    def latex_files(self) -> dict[str, bytes]:
        """Return the bytes of each .tex or .ltx file in the archive, apart from hidden files."""
        return {
            name: self.read(name) or b""
            for name in self._openers
            if name.lower().endswith((".tex", ".ltx"))
            and not any(part.startswith((".", "__MACOSX")) for part in name.split("/"))
        }

    def read(self, name: str) -> bytes | None:
        """Return the bytes of the file with this name in the archive, or None if there is none."""
        name = self._behind_links(_tidy(name))
        if name in self._openers and name not in self._unpacked:
            with damage_explained(self._path):
                file = self._openers[name]()
                self._unpacked[name] = file.read(self._room + 1) if file else b""
            self._room -= len(self._unpacked[name])
            if self._room < 0:
                raise self._too_large
        return self._unpacked.get(name)

    def _behind_links(self, name: str) -> str:
        """Follow the archive's links in a file's name, whether they lead to folders or to files."""
        for _ in range(_MOST_LINKS):
            parts = name.split("/")
            starts = ("/".join(parts[:count]) for count in range(1, len(parts) + 1))
            if (link := next((start for start in starts if start in self._links), None)) is None:
                break
            name = _tidy(self._links[link] + name.removeprefix(link))
        return name

    def _list_zip(self, archive: zipfile.ZipFile) -> None:
        for entry in archive.infolist():
            name = entry.filename
            if not entry.flag_bits & _HAS_UTF8_NAME:  # the zip program writes UTF-8 all the same
                with suppress(UnicodeError):
                    name = name.encode("cp437").decode("utf-8")
            name = _tidy(name.replace("\\", "/"))  # some Windows programs write backslashes
            if stat.S_ISLNK(entry.external_attr >> 16):
                target = archive.open(entry).read(4096).decode(errors="replace")
                self._links[name] = posixpath.join(posixpath.dirname(name), target)
            elif not entry.is_dir():
                self._openers[name] = partial(archive.open, entry)

    def _list_tarball(self, tarball: tarfile.TarFile) -> None:
        for member in tarball:
            name = _tidy(member.name)
            if member.issym():
                self._links[name] = posixpath.join(posixpath.dirname(name), member.linkname)
            elif member.islnk():  # a hard link names its target from the archive's root
                self._links[name] = member.linkname
            elif member.isfile():
                self._openers[name] = partial(tarball.extractfile, member)


def is_tarball(data: bytes) -> bool:
    return data[257:262] == b"ustar"


@contextmanager
def damage_explained(path: Path) -> Iterator[None]:
    """Turn a failure to unpack the archive at this path into an InputError with advice."""
    try:
        yield
    except _DAMAGED as error:
        raise InputError(
            f"cannot unpack {path}: {error}. Download or pack it again, or give the unpacked folder"
        ) from None


def _tidy(name: str) -> str:
    """Normalise a file's name. macOS stores an accent apart from its letter, and LaTeX does not."""
    return posixpath.normpath(unicodedata.normalize("NFC", name))
