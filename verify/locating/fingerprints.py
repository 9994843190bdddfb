"""Load and save the hashes that identify the audited LaTeX source of the paper, before and after
our corrections. The paper's text itself is not stored.
"""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass
from importlib.resources import files
from typing import Any

from proofs_checks.paper.repairs import Edit, Repair, all_repairs
from verify.errors import InputError
from verify.latex.blocks import Block
from verify.locating.sites import Site, edits_by_site

REGENERATE = (
    "python -m verify.coverage.fingerprints PAPER.tex > proofs_checks/paper/fingerprints.json"
)


@dataclass(frozen=True)
class Audited:
    """What is known of the audited LaTeX source of the paper: its macros' names, the hashes of its
    text before and after our corrections, and the places of those corrections.
    """

    macros: list[str]
    blocks: list[Block]
    lines: list[str]
    """The hash of each line of the audited LaTeX source, in order. A blank line has the empty
    string.
    """
    patched: list[Block]
    """The statements, displayed equations and sentences of the paper after all our corrections.
    Their line numbers are those of the uncorrected source.
    """
    sites: list[Site]
    repairs: Sequence[Repair]


def audited() -> Audited:
    """Load the stored hashes of the audited LaTeX source of the paper.

    Raise InputError if our corrections have changed since the hashes were computed.
    """
    stored = files("proofs_checks.paper").joinpath("fingerprints.json")
    return from_json(stored.read_text(encoding="utf-8"), all_repairs())


def from_json(text: str, repairs: Sequence[Repair]) -> Audited:
    stored, groups = json.loads(text), edits_by_site(repairs)
    if stored["edits"] != _digest(groups):
        raise InputError(
            "our edits have changed since the hashes that locate them in the paper were stored. "
            f"Store the hashes again by running: {REGENERATE}"
        )
    sites = [
        Site(
            edits,
            {tuple(hashes.split()): held for hashes, held in versions.items()},
            range(*before),
            range(*after),
        )
        for edits, (before, after, versions) in zip(groups, stored["sites"], strict=True)
    ]
    blocks, patched = (list(map(_block, stored[key])) for key in ("blocks", "patched"))
    return Audited(stored["macros"], blocks, stored["lines"], patched, sites, repairs)


def to_json(known: Audited) -> str:
    """Return the hashes of the audited paper as JSON.

    Each statement, equation, sentence and edited place has a line of its own, so that a diff of two
    versions is readable.
    """
    sites = (
        [
            *([span.start, span.stop] for span in (site.audited_blocks, site.patched_blocks)),
            {" ".join(hashes): held for hashes, held in site.versions.items()},
        ]
        for site in known.sites
    )
    parts = {
        "macros": json.dumps(known.macros),
        "blocks": _rows(map(_block_row, known.blocks)),
        "lines": json.dumps(known.lines),
        "edits": json.dumps(_digest(site.edits for site in known.sites)),
        "sites": _rows(sites),
        "patched": _rows(map(_block_row, known.patched)),
    }
    return "{" + ",\n".join(f'"{key}": {value}' for key, value in parts.items()) + "}"


def _block(row: Sequence[Any]) -> Block:
    fields: list[Any] = [*row[:4], *map(tuple, row[4:])]
    return Block(*fields)


def _block_row(block: Block) -> Sequence[Any]:
    row = block.kind, block.fingerprint, block.first, block.last
    return (*row, block.labels, block.references) if block.labels or block.references else row


def _rows(rows: Iterable[Sequence[Any]]) -> str:
    return "[\n" + ",\n".join(map(json.dumps, rows)) + "\n]"


def _digest(groups: Iterable[Sequence[Edit]]) -> str:
    edits = [astuple(edit) for group in groups for edit in group]
    return hashlib.sha256(json.dumps(edits).encode()).hexdigest()
