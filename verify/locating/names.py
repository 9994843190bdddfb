"""Check the LaTeX labels and packages on which our corrections rely, since a user's copy of the
paper may have renamed or dropped them.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from verify.latex.blocks import Block

PACKAGES = {r"\mathds": "dsfont", r"\cref": "cleveref", r"\Cref": "cleveref"}
"""The LaTeX commands in our corrections that neither LaTeX nor the AMS packages define, each with
the package that does.
"""


def broken_labels(before: Sequence[Block], after: Sequence[Block]) -> set[str]:
    """Return the LaTeX labels that a change to a source has broken: those that are referred to but
    undefined, or defined twice, after the change and were not before it.
    """
    return _faulty_labels(after) - _faulty_labels(before)


def _faulty_labels(blocks: Sequence[Block]) -> set[str]:
    labels = Counter(label for block in blocks for label in block.labels)
    undefined = {name for block in blocks for name in block.references if name not in labels}
    return undefined | {label for label, count in labels.items() if count > 1}


def names_in(text: str) -> set[str]:
    """Return every piece of LaTeX text that braces or commas delimit, which includes all the labels
    that the text defines or refers to.
    """
    return {piece.strip() for piece in re.split(r"[{},]", text)}


def missing_commands(texts: Iterable[str]) -> set[str]:
    """Return the LaTeX commands that our corrections need and that a source may not define, because
    its files, ``texts``, neither use the command nor mention its package.
    """
    whole = re.sub(r"(?<!\\)%.*", "", "\n".join(texts))
    return {
        command
        for command, package in PACKAGES.items()
        if package not in whole and command.lower() not in whole.lower()
    }


def renamed_labels(blocks: Sequence[Block], known: Sequence[Block]) -> dict[str, str]:
    """Map each LaTeX label that a user's copy of the paper has renamed to its name in the audited
    source. A label is recognised by the text of the statement, equation or sentence that holds it.
    """
    holders = {(block.fingerprint, block.labels) for block in known if block.labels}
    count = Counter(fingerprint for fingerprint, _ in holders)
    labels_of = {fingerprint: labels for fingerprint, labels in holders if count[fingerprint] == 1}
    return {
        label: audited
        for block in blocks
        for label, audited in zip(block.labels, labels_of.get(block.fingerprint, ()), strict=False)
        if label != audited
    }


def relabelled(blocks: Sequence[Block], names: Mapping[str, str]) -> list[Block]:
    """Return a LaTeX source's blocks with their labels and references renamed according to
    ``names``.
    """
    return [
        replace(
            block,
            labels=tuple(names.get(name, name) for name in block.labels),
            references=tuple(names.get(name, name) for name in block.references),
        )
        for block in blocks
    ]
