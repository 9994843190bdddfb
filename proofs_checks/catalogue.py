"""Find every claim, by importing each module of ``proofs_checks`` and reading its top level."""

import math
import pkgutil
from collections.abc import Iterable
from functools import cache
from importlib import import_module

import proofs_checks
from proofs_checks.claim import Claim
from proofs_checks.context import Context
from proofs_checks.judge import judge
from proofs_checks.result import Result


@cache
def _found() -> dict[str, tuple[Claim, str]]:
    """Map the id of each claim to the claim and the name of the module that defines it."""
    found: dict[str, tuple[Claim, str]] = {}
    for module in pkgutil.walk_packages(proofs_checks.__path__, "proofs_checks."):
        for value in vars(import_module(module.name)).values():
            if (
                isinstance(value, Claim)
                and found.setdefault(value.id, (value, module.name))[0] is not value
            ):
                raise ValueError(f"two claims have the id {value.id}")
    return found


@cache
def all_claims() -> dict[str, Claim]:
    """Return every claim by its id, in the order of the paper. Our own theorems come last."""
    claims = sorted(
        (claim for claim, _ in _found().values()),
        key=lambda claim: (claim.line or math.inf, claim.id),
    )
    return {claim.id: claim for claim in claims}


def source_file(claim: Claim) -> str:
    """Return the path of a claim's module within the repository, or "" for an unknown claim."""
    return _found()[claim.id][1].replace(".", "/") + ".py" if claim.id in _found() else ""


def foundations(claim: Claim) -> list[Claim]:
    """List the claims on which the paper's proof of a claim rests at any depth, in its order."""
    claims, used, pending = all_claims(), set(), list(claim.rests_on)
    while pending:
        if (name := pending.pop()) not in used:
            used.add(name)
            pending += claims[name].rests_on
    return [other for other in claims.values() if other.id in used]


def judge_by_id(claim_id: str, context: Context) -> Result:
    """Judge the claim that has this id.

    Worker processes are sent ids, because a claim holds functions that cannot be pickled.
    """
    return judge(all_claims()[claim_id], context)


def with_premises(claims: Iterable[Claim]) -> list[Claim]:
    """List the given claims and all claims that their proofs use, each after the ones it uses."""
    found: dict[str, Claim] = {}
    for claim in claims:
        found |= {needed.id: needed for needed in with_premises(claim.premises)} | {claim.id: claim}
    return list(found.values())
