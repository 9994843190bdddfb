"""Test a user's matching algorithm against brute-force references, on all small instances."""

import operator
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from geomatch.arguments import Indices
from proofs_checks.evidence.matchings import Batch, Universe, first_true
from proofs_checks.evidence.oracles import closest_by_scanning, invalid_matching, not_maximum
from proofs_checks.findings import Counterexample


def smallest_failure(
    matcher: Callable[..., Any], is_closest: bool, universe: Universe
) -> str | None:
    """Describe a smallest instance on which a user's matcher is wrong, or return None if it is
    right on every instance in ``universe``.

    With ``is_closest``, the matcher must give each arrival the nearest free vertex within the
    radius. Without it, any matching of maximum size is right.
    """
    for batch in universe.batches():
        partners = _partners(matcher, batch)
        failure = (
            partners
            if isinstance(partners, Counterexample)
            else _judge(batch, partners, is_closest)
        )
        if failure and batch.circle:
            return (
                f"{failure.summary} (the matcher was given these positions and this radius "
                f"divided by {batch.cells}, for a circle of length 1)"
            )
        if failure:
            return failure.summary
    return None


def _partners(matcher: Callable[..., Any], batch: Batch) -> Indices | Counterexample:
    """Run a user's matcher on each instance of a batch, and return the index of the offline vertex
    that each arrival got, or −1 for none.

    Return a counterexample instead if the matcher raises an exception or gives a malformed answer.
    """
    unit, options = (batch.cells, {"circle": True}) if batch.circle else (1, {})
    partners = np.empty((len(batch.offline), *batch.online.shape), np.int64)
    for i, j in product(*map(range, partners.shape[:2])):
        try:
            result = matcher(
                batch.offline[i] / unit, batch.online[j] / unit, batch.radius / unit, **options
            )
        except Exception as error:
            return batch.only(i, j).counterexample(
                f"the matcher raised {type(error).__name__}: {error}"
            )
        try:
            chosen = [
                -1 if partner is None else operator.index(partner)
                for partner in getattr(result, "partner", result)
            ]
            partners[i, j] = np.array(chosen, np.int64).reshape(partners.shape[2])
        except (TypeError, ValueError, OverflowError):
            return batch.only(i, j).counterexample(
                f"expected one index for each arrival, got {result!r:.60}"
            )
    return partners


def _judge(batch: Batch, partners: Indices, is_closest: bool) -> Counterexample | None:
    """Return a counterexample if a matcher's answer is wrong on an instance of a batch, or None."""
    if invalid := invalid_matching(batch, partners):
        return invalid
    if not is_closest:
        return not_maximum(batch, (partners >= 0).sum(axis=-1))
    expected = closest_by_scanning(batch)
    if at := first_true((batch.places(partners) != batch.places(expected)).any(axis=-1)):
        return batch.only(*at).counterexample(
            f"the partners are {partners[at].tolist()}, and CLOSEST's are {expected[at].tolist()}"
        )
    return None
