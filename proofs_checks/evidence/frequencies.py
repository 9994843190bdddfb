"""A bound on the probability of a large deviation, against its frequency in simulation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy

from geomatch.arguments import Floats
from proofs_checks.claim import Check, Part
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases, shown
from proofs_checks.evidence.statistical import FALSE_ALARM
from proofs_checks.evidence.tails import binomial
from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome, describe, refutation


@dataclass(frozen=True)
class Rarely:
    """P(|deviation| > threshold) ≤ probability."""

    deviations: Callable[[Case, Context], Floats]
    threshold: Callable[[Case], float]
    probability: Callable[[Case], float]

    def within(self, threshold: Callable[[Case], float]) -> "Rarely":
        return replace(self, threshold=threshold)


def frequency(
    name: str,
    printed: Rarely,
    cases: Cases,
    controls: Mapping[str, Rarely],
    corrected: Rarely | None = None,
    note: Callable[[], str] | None = None,
) -> Part[Rarely]:
    def run(claim: Rarely, context: Context) -> Evidence:
        records, closest, resolution = [], 0.0, 0.0
        for case in cases(context):
            sizes, threshold = abs(claim.deviations(case, context)), claim.threshold(case)
            bound, runs = claim.probability(case), len(sizes)
            if bound >= 1:
                continue
            count = int(np.count_nonzero(~(sizes <= threshold)))
            record = {"where": shown(case), "replicas": runs, "exceeded": count, "bound": bound}
            if binomial(runs, bound).at_least(count) <= FALSE_ALARM:
                summary = (
                    f"at {describe(shown(case))}, {name} exceeds {threshold:.4g} in {count} of "
                    f"{runs} runs, against a claimed probability of {bound:.2g}"
                )
                return refutation(Kind.STATISTICAL, Counterexample(summary, record))
            records.append(record)
            closest = max(closest, float(sizes.max()) / max(threshold, 1e-300))
            resolution = max(resolution, float(scipy.stats.beta.ppf(0.95, count + 1, runs - count)))
        if not records:
            return Evidence(
                Kind.STATISTICAL, Outcome.UNDECIDED, "the bound is 1 or more throughout"
            )
        summary = (
            f"in simulation {name} reaches {closest:.2g} of its threshold; so few runs only show "
            f"that the probability is below {resolution:.2g} (95%){f'. {note()}' if note else ''}"
        )
        details = {"runs": records, "closest": closest, "false_alarm": FALSE_ALARM * len(records)}
        return Evidence(Kind.STATISTICAL, Outcome.SUPPORTS, summary, details)

    return Part(name, printed, [Check(run, controls)], corrected)
