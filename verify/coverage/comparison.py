"""Which items of a source the claims cover.

``python -m verify.coverage.comparison PAPER.tex`` prints the fingerprints of a newly audited
source.
"""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from importlib.resources import files
from pathlib import Path

from proofs_checks.claim import Claim
from verify.coverage.items import Item, read_items

Fingerprints = Mapping[str, Sequence[str]]
"""By label. A label that the source uses twice has two."""

UNLABELLED = "gronwall"
"""Our name for the audited source's one statement without a label."""


class Status(StrEnum):
    COVERED = "covered"
    REWORDED = "reworded"
    MISSING = "missing"


@dataclass(frozen=True)
class Row:
    item: Item
    name: str | None
    """The label under which it was audited, if it was."""
    status: Status
    claims: Sequence[Claim]


def audited() -> Fingerprints:
    found: Fingerprints = json.loads(
        files("proofs_checks").joinpath("fingerprints.json").read_text()
    )
    return found


def compare(items: Sequence[Item], known: Fingerprints, claims: Iterable[Claim]) -> list[Row]:
    by_label: dict[str | None, list[Claim]] = {}
    for claim in claims:
        for label in filter(None, [claim.label, *claim.restated_by]):
            by_label.setdefault(label, []).append(claim)
    by_text = {fingerprint: label for label, prints in known.items() for fingerprint in prints}
    # An item keeps its audit when only its label has changed.
    names = [item.label if item.label in known else by_text.get(item.fingerprint) for item in items]
    strangers = [at for at, item in enumerate(items) if item.label is None and names[at] is None]
    if UNLABELLED in known and UNLABELLED not in names and len(strangers) == 1:
        names[strangers[0]] = UNLABELLED

    def status(item: Item, name: str | None) -> Status:
        if name is None or name not in by_label:
            return Status.MISSING
        return Status.COVERED if item.fingerprint in known[name] else Status.REWORDED

    return [
        Row(item, name, status(item, name), by_label.get(name, []))
        for item, name in zip(items, names, strict=True)
    ]


def fingerprints(items: Iterable[Item]) -> Fingerprints:
    found: dict[str, list[str]] = {}
    for item in items:
        found.setdefault(item.label or UNLABELLED, []).append(item.fingerprint)
    return found


if __name__ == "__main__":
    entries = fingerprints(read_items(Path(sys.argv[1]))).items()
    print("{\n" + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries) + "\n}")
