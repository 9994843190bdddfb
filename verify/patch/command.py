"""``geomatch patch``."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from verify import installation
from verify.errors import ExitStatus, InputError
from verify.output import require_writable, write

_PAPER_SUFFIXES = ".tex .ltx .sty .cls .tikz .bib .bbl .bst .pdf .eps .png .jpg .jpeg"


def patch(
    paper: Annotated[
        Path,
        typer.Argument(
            metavar="SOURCE", help="The main LaTeX file, its folder, or a zip or tarball."
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the diff here, and not to standard output."),
    ] = None,
) -> None:
    """Print a diff that applies our corrections to your copy of the paper, which it only reads."""
    from proofs_checks.places import TITLE
    from verify.latex.project import open_project
    from verify.locating.fingerprints import audited
    from verify.locating.survey import survey
    from verify.patch import diff, report

    require_writable({"--output": output}, [paper])
    project, known = open_project(paper), audited()
    if not (project.is_archive or Path(project.main).is_file()):
        raise InputError(f"{paper} is not a file on disk, and a diff has to name one")
    found = survey(project, known)
    if output:
        _protect(output, [] if project.is_archive else map(Path, found.source.texts))
    changes = [it.change for it in found.findings if it.change]
    items = {it.fingerprint for it in (*known.blocks, *known.patched) if it.is_item}
    if not (changes or found.in_place or any(it.fingerprint in items for it in found.blocks)):
        raise InputError(
            f"{paper} does not seem to be a source of “{TITLE}”: it has none of that paper's "
            "statements, and none of the lines that we edit"
        )
    is_whole = not any(it.obstacle for it in found.findings)
    if not is_whole:
        installation.require_modules(
            "listing the edits that do not fit this copy", installation.FOR_LOADING_CLAIMS
        )
    # Neither tool follows a symbolic link or "..", so names start from a folder above all files.
    paths = {
        file: Path(file if project.is_archive else os.path.realpath(file))
        for file in dict.fromkeys(change.file for change in changes)
    }
    home = Path(project.main).parent if project.is_archive else Path(project.main).parent.resolve()
    folder, text = Path(os.path.commonpath([home, *paths.values()])), b""
    for file, path in paths.items():
        old = project.read(file) or b""
        new = diff.patched(old, [change for change in changes if change.file == file])
        text += diff.unified(path.relative_to(folder).as_posix(), old, new)
    if output:
        write(output, text)
    else:
        sys.stdout.buffer.write(text)
        sys.stdout.buffer.flush()  # the summary must not promise a diff that was not written
    names = [path.relative_to(folder).as_posix() for path in paths.values()]
    target = report.Target(folder, names, paper if project.is_archive else None, output)
    report.show(found, known.repairs, target)
    raise typer.Exit(ExitStatus.PASSED if is_whole else ExitStatus.FAILED)


def _protect(output: Path, read: Iterable[Path]) -> None:
    """Refuse the files that were read, and those such as figures which only LaTeX would read."""
    require_writable({"--output": output}, read)
    if output.is_file() and output.resolve().suffix.lower() in _PAPER_SUFFIXES.split():
        raise InputError(
            f"--output {output} would replace what may be a file of the paper. The output is a "
            "diff: give it a name such as corrections.diff."
        )
