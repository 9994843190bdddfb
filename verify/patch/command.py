"""Define the command ``geomatch patch``, which prints a diff that corrects a user's LaTeX source of
the paper.
"""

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
            metavar="SOURCE",
            help="Your LaTeX source of the paper: the main .tex file, its folder, or a zip or "
            "tarball such as Overleaf and arXiv give.",
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write the diff to this file instead of standard output."
        ),
    ] = None,
) -> None:
    """Print a diff that corrects the paper's errors in your copy of its LaTeX source.

    The command changes none of the source's files: apply the diff with `git
    apply` or `patch -p1`. A correction that does not fit your copy is skipped and
    listed, and the exit status is then 1.

    Example: geomatch patch paper.tex --output corrections.diff
    """
    from proofs_checks.places import TITLE
    from verify.latex.project import open_project
    from verify.locating.fingerprints import audited
    from verify.locating.survey import survey
    from verify.patch import diff, report

    require_writable({"--output": output}, [paper])
    project, known = open_project(paper), audited()
    if not (project.is_archive or Path(project.main).is_file()):
        raise InputError(
            f"{paper} is not a file on disk, and a diff has to name one. Save the source as a "
            "file, and give its path"
        )
    found = survey(project, known)
    if output:
        _protect(output, [] if project.is_archive else map(Path, found.source.texts))
    changes = [state.change for state in found.states if state.change]
    items = {block.fingerprint for block in (*known.blocks, *known.patched) if block.is_item}
    if not (changes or found.in_place or any(block.fingerprint in items for block in found.blocks)):
        raise InputError(
            f"{paper} does not seem to be a source of “{TITLE}”: it has none of that paper's "
            "statements, and none of the lines that we edit. Give that paper's main LaTeX file"
        )
    is_whole = not any(state.obstacle for state in found.states)
    if not is_whole:
        installation.require_modules(
            "listing the edits that do not fit this copy", installation.FOR_LOADING_CLAIMS
        )
    # `git apply` and `patch` follow neither a symbolic link nor "..", so the names in the diff
    # start from a folder above all the files.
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
    """Raise InputError if writing the diff to ``output`` would overwrite a file of the paper: one
    of the files that were ``read``, or an existing file with a suffix such as .tex, .bib or .pdf.
    """
    require_writable({"--output": output}, read)
    if output.is_file() and output.resolve().suffix.lower() in _PAPER_SUFFIXES.split():
        raise InputError(
            f"--output {output} would replace what may be a file of the paper. The output is a "
            "diff: give it a name such as corrections.diff."
        )
