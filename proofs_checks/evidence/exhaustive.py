"""Exhaustive evidence: every instance up to a size, smallest first."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from proofs_checks.claim import Check, Part
from proofs_checks.context import Context
from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome, refutation

Function = Callable[..., Any]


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


def by_definition(
    name: str,
    function: Function,
    definition: Function,
    cases: Callable[[], Iterable[tuple[Any, ...]]],
    controls: Mapping[str, Function],
) -> Part[Function]:
    """A function of the library against a plain restatement, on each tuple of arguments."""

    def outcomes(tried: Function) -> Iterator[int | Counterexample]:
        for case in cases():
            found, expected = _plain(tried(*case)), _plain(definition(*case))
            if found != expected:
                summary = f"on {_plain(case)}, {name} gives {found!r:.80}, not {expected!r:.80}"
                yield Counterexample(summary, {"arguments": str(_plain(case))})
            yield 1

    def run(tried: Function, _: Context) -> Evidence:
        return exhaust("small cases, against the definition", outcomes(tried))

    return Part(name, function, [Check(run, controls)])


def _plain(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    return value.tolist() if hasattr(value, "tolist") else value
