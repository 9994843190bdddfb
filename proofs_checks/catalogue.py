"""Every claim, found by looking through the sub-packages for modules that define one."""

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
    """Each claim and its module."""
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
    """By id, in the order of the paper; results beyond the paper come last."""
    claims = sorted(
        (claim for claim, _ in _found().values()), key=lambda each: (each.line or math.inf, each.id)
    )
    return {claim.id: claim for claim in claims}


def source_file(claim: Claim) -> str:
    return _found()[claim.id][1].replace(".", "/") + ".py" if claim.id in _found() else ""


def foundations(claim: Claim) -> list[Claim]:
    """Every claim that its proof uses, directly or not, in the order of the paper."""
    claims, used, pending = all_claims(), set(), list(claim.rests_on)
    while pending:
        if (name := pending.pop()) not in used:
            used.add(name)
            pending += claims[name].rests_on
    return [each for each in claims.values() if each.id in used]


def judge_by_id(claim_id: str, context: Context) -> Result:
    """For worker processes: a claim holds functions, so its id travels in its place."""
    return judge(all_claims()[claim_id], context)


def with_premises(claims: Iterable[Claim]) -> list[Claim]:
    """These claims and those that their proofs use, each after its own premises."""
    found: dict[str, Claim] = {}
    for claim in claims:
        found |= {each.id: each for each in with_premises(claim.premises)} | {claim.id: claim}
    return list(found.values())
