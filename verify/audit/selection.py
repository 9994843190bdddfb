"""Find claims by id, LaTeX label, or their place in the PDF."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from fnmatch import fnmatchcase

from proofs_checks.claim import Claim
from proofs_checks.paper.former_errata import fates
from verify.errors import InputError

_KINDS = {"th": "theorem", "prop": "proposition", "lem": "lemma", "eq": "equation"}
_KIND = r"(th(?:eorem|m)?|prop(?:osition)?|lem(?:ma)?|eq(?:uation|n)?)\.?"
_NUMBER = r"\(?(\d+|[a-d]['′]?)\)?"


def select(claims: Iterable[Claim], words: Sequence[str]) -> list[Claim]:
    """Return the claims that match any pattern among the command-line words, or all claims if there
    are no words.

    The claims keep their order. Raises ``InputError``, with a suggestion, for a pattern that
    matches none.
    """
    claims = list(claims)
    chosen: set[str] = set()
    for pattern in list(patterns(words)) or ["*"]:
        matches = {
            claim.id
            for claim in claims
            if any(fnmatchcase(_folded(name), _folded(pattern)) for name in _names(claim))
        }
        if not matches:
            raise InputError(f"no claim matches {pattern!r}. {_suggestion(claims, pattern)}")
        chosen |= matches
    return [claim for claim in claims if claim.id in chosen]


def announce_fates(claims: Iterable[Claim], words: Sequence[str]) -> None:
    """Print a note on standard error for each id that the user named and whose erratum was
    withdrawn or is counted with another.
    """
    named = {_folded(pattern) for pattern in patterns(words)}
    for name, fate in fates(claims).items():
        if name in named:
            print(f"Note: {fate}", file=sys.stderr)


def patterns(words: Sequence[str]) -> Iterator[str]:
    """Yield the patterns among command-line words, rejoining a place that the shell split in two.

    >>> list(patterns(["Lemma", "18", "add-vertex"]))
    ['Lemma 18', 'add-vertex']
    """
    rest = iter(words)
    for word in rest:
        yield (
            f"{word} {next(rest, '')}".strip() if re.fullmatch(_KIND, word, re.IGNORECASE) else word
        )


def _names(claim: Claim) -> list[str]:
    """List every name by which a user can select a claim: ids, LaTeX labels and PDF places."""
    ours = re.match(r"Theorem [A-D]′?(?=:)", claim.title)
    names = (claim.id, claim.label, claim.place, claim.place.split(",")[0], ours and ours[0])
    return [
        name
        for name in (*names, *claim.restated_by, *claim.other_places, *claim.former_ids)
        if name
    ]


def _folded(name: str) -> str:
    """Return a claim's name in a standard form, so that different spellings of it compare equal.

    >>> _folded("Eq. (34)"), _folded("(34)"), _folded("Thm 1")
    ('equation34', 'equation34', 'theorem1')
    """
    name = "".join(name.casefold().replace("~", "").split()).replace("'", "′")
    if found := re.fullmatch(rf"{_KIND}{_NUMBER}|\(()(?=\d+\)){_NUMBER}", name):
        kind = next(
            whole for start, whole in _KINDS.items() if (found[1] or "eq").startswith(start)
        )
        return kind + (found[2] or found[4])
    return name


def _suggestion(claims: Sequence[Claim], pattern: str) -> str:
    """Return a sentence of advice for a pattern that matches no claim: the range of numbers in the
    paper, or the most similar ids.
    """
    owners = {_folded(name): claim for claim in reversed(claims) for name in _names(claim)}
    wanted = _folded(pattern).strip("*")
    if numbered := re.fullmatch(rf"({'|'.join(_KINDS.values())})\d*", wanted):
        numbers = (name.removeprefix(numbered[1]) for name in owners)
        last = max((int(number) for number in numbers if number.isdecimal()), default=0)
        return f"The paper's {numbered[1]}s are numbered from 1 to {last}."
    containing = [name for name in reversed(owners) if wanted and wanted in name]
    similar = get_close_matches(wanted, owners, cutoff=0.6) or get_close_matches(
        wanted, owners, cutoff=0
    )
    near = {owners[name].id: owners[name] for name in [*containing, *similar]}
    shown = [f"{claim.id} ({claim.place})" if claim.place else claim.id for claim in near.values()]
    return f"Give a place such as Lemma 3 or Eq. 34, or an id. Nearest ids: {', '.join(shown[:4])}."
