"""Check output paths before the work starts, and write each file whole or not at all."""

import os
import shutil
import sys
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from verify.errors import InputError
from verify.streams import OutputLost, why_unwritable


def require_writable(outputs: Mapping[str, Path | None], inputs: Iterable[Path] = ()) -> None:
    """Raise InputError unless every output file can be written without overwriting an input file or
    another output.

    ``outputs`` maps each option, such as "--json", to its path, or to None if it was not given.
    """
    seen = {Path(os.path.realpath(path)): "an input" for path in inputs}
    for option, path in outputs.items():
        if path is None:
            continue
        with _explained(f"{option} {path}"):
            if path.is_dir():
                raise InputError(
                    f"cannot write {option} {path}: it is a directory. Give the path of a file"
                )
            if path.exists() and not os.access(path, os.W_OK):
                raise InputError(
                    f"cannot write {option} {path}: it is read-only. Make it writable, or give "
                    "another path"
                )
            if _is_stream(path):
                continue
            if (other := seen.setdefault(path.resolve(), option)) != option:
                raise InputError(
                    f"{other} and {option} name the same file, {path}. Give {option} another path"
                )
            with _beside(path.resolve()) as scratch:
                scratch.touch()


def require_folder(option: str, folder: Path, others: Iterable[Path | None] = ()) -> None:
    """Raise InputError unless files can be written into the folder that a command-line option
    names.

    The folder need not exist yet, but its parent must. ``others`` are the command's output files,
    none of which may have the folder's path.
    """
    with _explained(f"{option} {folder}"):
        if any(path and path.resolve() == folder.resolve() for path in others):
            raise InputError(
                f"{option} and a report have the same path, {folder}. Give {option} another path"
            )
        if os.path.lexists(folder) and not folder.is_dir():
            raise InputError(
                f"cannot write into {option} {folder}: it is not a directory. Give the path of a "
                "directory, which need not exist yet"
            )
        with _beside(folder / "file" if folder.is_dir() else folder.resolve()) as scratch:
            scratch.touch()


def write_into(folder: Path, files: Iterable[tuple[str, str]]) -> None:
    """Write each pair (file name, text) into a folder, and create the folder if it is missing."""
    with _explained(str(folder)):
        folder.mkdir(exist_ok=True)
    for name, text in files:
        write(folder / name, text)


def write(path: Path, content: str | bytes) -> None:
    """Write a file through a temporary one, so that a failed write leaves the old file as it was.

    A device or a pipe is written to directly. Raise InputError if the path cannot be written.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with _explained(str(path)):
        if _is_stream(path):
            _write_to_stream(path, data)
            return
        target = path.resolve()  # write through a symbolic link rather than replace it
        with _beside(target) as scratch:
            with scratch.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)


def _is_stream(path: Path) -> bool:
    """Tell whether a path is a device or a pipe, which must be written to and never replaced.

    /dev/stdout counts as one even when the shell has redirected it to a file.
    """
    return path.exists() and (not path.is_file() or path.parent in (Path("/dev"), Path("/dev/fd")))


def _write_to_stream(path: Path, data: bytes) -> None:
    """Append bytes to a device or a pipe, in order with what the command has printed there."""
    if own := _own_stream(path):
        # Opened anew, the file would have two positions, and the texts would overlap.
        own.flush()
        own.buffer.write(data)
        own.flush()
    else:
        with path.open("ab") as stream:
            stream.write(data)


def _own_stream(path: Path) -> TextIO | None:
    """Return standard output or standard error, if the path leads to the same file as it does."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):  # a stream in memory has no file
            if os.path.samestat(path.stat(), os.fstat(stream.fileno())):
                return stream
    return None


@contextmanager
def _beside(target: Path) -> Iterator[Path]:
    """Yield a path for a temporary file in the folder of ``target``, and delete any file that is
    left there afterwards.
    """
    scratch = target.with_name(f".geomatch-{uuid.uuid4().hex}.tmp")
    try:
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def _explained(what: str) -> Iterator[None]:
    """Turn a file-system error in the ``with`` block into an InputError that says "cannot write"
    and gives the reason. A closed pipe raises ``OutputLost`` instead.
    """
    try:
        yield
    except FileNotFoundError:
        raise InputError(
            f"cannot write {what}: its directory does not exist. Create the directory first"
        ) from None
    except BrokenPipeError as error:
        raise OutputLost(what, error) from None
    except OSError as error:
        raise InputError(f"cannot write {what}: {why_unwritable(error)}") from None
    except RuntimeError as error:  # pathlib raises this for a loop of symbolic links
        raise InputError(f"cannot write {what}: {error}") from None
