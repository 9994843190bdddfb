"""Turn every way in which a command can go wrong into one message and an honest exit status.

Python exits with 1 after an uncaught exception, and a CI job would read that as a failed solver or
a refuted claim. So whatever stops a command before it has an answer ends in the status 2.
"""

import io
import os
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path

from verify.errors import ExitStatus, InputError
from verify.installation import how_to_install, is_dependency
from verify.printing import print_error, printable_lines
from verify.streams import OutputLost, watched_streams, why_unwritable

BUG = "geomatch itself has failed"
"""The start of the error message for an unforeseen exception, which is a bug in geomatch."""


@contextmanager
def honest_exit() -> Iterator[None]:
    """Run a command so that any exception ends in an error message and the exit status 2.

    The statuses 0 (passed), 1 (failed) and 3 (inconclusive) can then only be the command's own
    answer. A closed output pipe ends the command silently with 141, and SIGTERM with 143.
    """
    # SIGTERM unwinds as Ctrl-C does, so that workers stop and no file is left half written.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        with watched_streams():
            yield
    except (Exception, OutputLost) as error:
        if isinstance(error, OutputLost) and error.is_closed_pipe:
            sys.exit(ExitStatus.CLOSED_PIPE)
        with suppress(OutputLost), redirect_stdout(io.StringIO()), watched_streams():
            if os.environ.get("GEOMATCH_TRACEBACK"):
                lines = "".join(traceback.format_exception(error)).splitlines()
                print(printable_lines(lines), file=sys.stderr)
            print_error(_message(error))
            if isinstance(error, InputError) and error.details:
                print(printable_lines(error.details.splitlines()), file=sys.stderr)
        sys.exit(ExitStatus.NO_ANSWER)


def _message(error: BaseException) -> str:
    """Return the one-line message that tells the user why an exception stopped the command."""
    match error:
        case InputError() | OutputLost():
            return str(error)
        case ModuleNotFoundError(name=str(name)) if is_dependency(name):
            return how_to_install("this command", [name])
        case MemoryError():
            return "the memory ran out before there was an answer: free some, or ask for less"
        case OSError(errno=int()):
            subject = f"{error.filename}: " if error.filename else ""
            return f"the system refused an operation: {subject}{why_unwritable(error)}"
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"{BUG}, which says nothing about your solver or the paper: {type(error).__name__} at "
        f"{Path(frame.filename).name}:{frame.lineno}: {error}. Please report it, with what the "
        "command prints under GEOMATCH_TRACEBACK=1"
    )
