"""Output files: checked before the work starts, and written whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from verify.errors import InputError
from verify.streams import OutputLost, why_unwritable


def require_writable(outputs: Mapping[str, Path | None], inputs: Iterable[Path] = ()) -> None:
    """Take the paths by the option that names them."""
    seen = {Path(os.path.realpath(path)): "an input" for path in inputs}
    for option, path in outputs.items():
        if path is None:
            continue
        with _explained(f"{option} {path}"):
            if path.is_dir():
                raise InputError(f"cannot write {option} {path}: it is a directory")
            if path.exists() and not os.access(path, os.W_OK):
                raise InputError(f"cannot write {option} {path}: it is read-only")
            if _is_stream(path):
                continue
            if (other := seen.setdefault(path.resolve(), option)) != option:
                raise InputError(f"{other} and {option} name the same file, {path}")
            with _beside(path.resolve()) as scratch:
                scratch.touch()


def require_folder(option: str, folder: Path, others: Iterable[Path | None] = ()) -> None:
    """It need not exist yet, but its parent must. ``others`` are the files to be written."""
    with _explained(f"{option} {folder}"):
        if any(path and path.resolve() == folder.resolve() for path in others):
            raise InputError(f"{option} and a report have the same path, {folder}")
        if os.path.lexists(folder) and not folder.is_dir():
            raise InputError(f"cannot write into {option} {folder}: it is not a directory")
        with _beside(folder / "file" if folder.is_dir() else folder.resolve()) as scratch:
            scratch.touch()


def write_into(folder: Path, files: Iterable[tuple[str, str]]) -> None:
    with _explained(str(folder)):
        folder.mkdir(exist_ok=True)
    for name, text in files:
        write(folder / name, text)


def write(path: Path, content: str | bytes) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with _explained(str(path)):
        if _is_stream(path):
            with path.open("ab") as stream:
                stream.write(data)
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
    """A device or a pipe, or /dev/stdout even when the shell has sent that to a file."""
    return path.exists() and (not path.is_file() or path.parent in (Path("/dev"), Path("/dev/fd")))


@contextmanager
def _beside(target: Path) -> Iterator[Path]:
    scratch = target.with_name(f".geomatch-{uuid.uuid4().hex}.tmp")
    try:
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def _explained(what: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputError(f"cannot write {what}: its directory does not exist") from None
    except BrokenPipeError as error:
        raise OutputLost(what, error) from None
    except OSError as error:
        raise InputError(f"cannot write {what}: {why_unwritable(error)}") from None
    except RuntimeError as error:  # pathlib raises this for a loop of symbolic links
        raise InputError(f"cannot write {what}: {error}") from None
