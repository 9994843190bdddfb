"""Exhaustive evidence: every instance up to a size, smallest first."""

from collections.abc import Iterable

from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome, refutation


def exhaust(reach: str, batches: Iterable[int | Counterexample]) -> Evidence:
    """Each batch gives the number of instances that passed, or a counterexample."""
    count = 0
    for batch in batches:
        if isinstance(batch, Counterexample):
            return refutation(Kind.EXHAUSTIVE, batch, size=reach, count=count)
        count += batch
    if count == 0:
        return Evidence(Kind.EXHAUSTIVE, Outcome.UNDECIDED, "no instance meets the hypotheses")
    summary = f"holds on all {count:,} {reach}"
    return Evidence(Kind.EXHAUSTIVE, Outcome.SUPPORTS, summary, {"size": reach, "count": count})
