"""End a command properly when its standard output or standard error cannot be written.

Rich and Typer both turn a closed pipe into the exit status 1, which here means a failed solver or
an unexpected verdict. So the streams are wrapped, and fail with an exception that neither catches.
"""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT)


class OutputLost(BaseException):
    """Raised when a command's output cannot be written, as on a closed pipe or a full disk.

    Like SystemExit, this exception is not caught by ``except Exception``.
    """

    def __init__(self, destination: str, error: OSError) -> None:
        super().__init__(f"cannot write {destination}: {why_unwritable(error)}")
        self.is_closed_pipe = isinstance(error, BrokenPipeError)


def why_unwritable(error: OSError) -> str:
    """Return the operating system's reason for a failed write, with advice if the disk is full."""
    reason = error.strerror or str(error)
    if error.errno in _DISK_FULL:
        return f"{reason}. The disk is full: free some space, or write to another disk"
    if error.errno == errno.EFBIG:
        return f"{reason}. Raise the limit on the size of files (ulimit -f), or use another disk"
    return reason


@contextmanager
def watched_streams() -> Iterator[None]:
    """Make a failed write to standard output or standard error raise ``OutputLost``."""
    output, errors = _watched(sys.stdout, "standard output"), _watched(sys.stderr, "standard error")
    with redirect_stdout(output), redirect_stderr(errors):
        try:
            yield
        finally:
            # Left to Python's exit, a failure to write the rest would give the status 120.
            output.flush()
            errors.flush()


def _watched(stream: TextIO | None, name: str) -> TextIO:
    """Wrap standard output or standard error so that a failed write raises ``OutputLost``."""
    if stream is None:  # the shell has closed the stream, as with >&-
        if name == "standard error":  # whoever closes that one wants no messages
            return io.TextIOWrapper(io.BytesIO(), encoding="utf-8", errors="backslashreplace")
        raise OutputLost(name, OSError(errno.EBADF, "it is closed"))
    if isinstance(stream, io.TextIOWrapper):
        if isinstance(stream.buffer, io.FileIO):
            # Under PYTHONUNBUFFERED, Python drops the rest of a write that the disk cuts short.
            file = io.FileIO(stream.fileno(), "w", closefd=False)
            stream = io.TextIOWrapper(io.BufferedWriter(file), stream.encoding, line_buffering=True)
        stream.reconfigure(errors="backslashreplace")  # not every terminal can show τ
    return cast(TextIO, _WatchedStream(stream, name))


class _WatchedStream:
    """A stand-in for a text or binary stream, whose failed writes raise ``OutputLost``."""

    def __init__(self, stream: Any, name: str) -> None:
        self._stream, self._name = stream, name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(self._stream, attribute)

    @property
    def buffer(self) -> "_WatchedStream":
        return _WatchedStream(self._stream.buffer, self._name)

    def write(self, data: str | bytes) -> Any:
        return self._attempt(self._stream.write, data)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, operation: Callable[..., Any], *arguments: object) -> Any:
        try:
            return operation(*arguments)
        except OSError as error:
            # Python flushes the stream again at exit, which would fail again on the unwritten text.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
            raise OutputLost(self._name, error) from None
