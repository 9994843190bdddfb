"""Find claims by id, LaTeX label or the paper's number."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from fnmatch import fnmatchcase

from proofs_checks.claim import Claim
from verify.errors import InputError


def select(claims: Iterable[Claim], patterns: Sequence[str]) -> list[Claim]:
    """The claims that any pattern matches, in their own order; all of them if there is none."""
    claims = list(claims)
    chosen: set[str] = set()
    for pattern in patterns or ["*"]:
        matches = {
            claim.id
            for claim in claims
            if any(fnmatchcase(_folded(name), _folded(pattern)) for name in _names(claim))
        }
        if not matches:
            raise InputError(f"no claim matches {pattern!r}. {_suggestion(claims, pattern)}")
        chosen |= matches
    return [claim for claim in claims if claim.id in chosen]


def _names(claim: Claim) -> list[str]:
    return [name for name in (claim.id, claim.label, claim.number, *claim.restated_by) if name]


def _folded(name: str) -> str:
    return "".join(name.casefold().split())


def _suggestion(claims: Sequence[Claim], pattern: str) -> str:
    owners = {_folded(name): claim for claim in reversed(claims) for name in _names(claim)}
    wanted = _folded(pattern).strip("*")
    containing = [name for name in reversed(owners) if wanted and wanted in name]
    similar = get_close_matches(wanted, owners, cutoff=0.6) or get_close_matches(
        wanted, owners, cutoff=0
    )
    near = {owners[name].id: owners[name] for name in [*containing, *similar]}
    shown = [f"{claim.id} ({claim.label})" if claim.label else claim.id for claim in near.values()]
    return f"Nearest ids: {', '.join(shown[:4])}."
