"""A sampler against its law, by the Dvoretzky–Kiefer–Wolfowitz inequality."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from proofs_checks.claim import Check, Part
from proofs_checks.context import Context
from proofs_checks.evidence.statistical import FALSE_ALARM
from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome, refutation

Model = TypeVar("Model")


def law(
    name: str,
    model: Model,
    draw: Callable[[Model, np.random.Generator], Any],
    distribution: Callable[[Any], Any],
    controls: Mapping[str, Model],
) -> Part[Model]:
    """``draw`` gives independent values, which must have this distribution function."""

    def run(tried: Model, context: Context) -> Evidence:
        values = np.sort(draw(tried, context.rng("law", name)))
        count, just_below = len(values), np.nextafter(values.astype(float), -math.inf)
        ranks = np.arange(count) / count
        gaps = np.maximum(
            ranks + 1 / count - distribution(values), distribution(just_below) - ranks
        )
        allowed, at = math.sqrt(math.log(2 / FALSE_ALARM) / (2 * count)), int(gaps.argmax())
        if not gaps[at] <= allowed:
            summary = (
                f"at {values[at]:.4g}, the distribution function of {name} is off by "
                f"{gaps[at]:.2g}, where chance allows {allowed:.2g}"
            )
            found = Counterexample(summary, {"at": float(values[at])})
            return refutation(Kind.STATISTICAL, found, false_alarm=FALSE_ALARM)
        summary = f"{count:,} draws follow the distribution function to within {allowed:.2g}"
        details = {"count": count, "false_alarm": FALSE_ALARM}
        return Evidence(Kind.STATISTICAL, Outcome.SUPPORTS, summary, details)

    return Part(name, model, [Check(run, controls)])
