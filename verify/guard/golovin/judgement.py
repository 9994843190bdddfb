"""The verdict on one result, on a refinement study, or on replicas."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from verify.errors import InputError
from verify.guard.baseline import Baseline, Results, growth
from verify.guard.convergence import ORDER_MARGIN, SAME_STEP, Convergence, Level, require_a_study
from verify.guard.files import Table
from verify.guard.golovin import allowances
from verify.guard.golovin.causes import find_cause, volume_balance
from verify.guard.golovin.replicas import Tests, run_tests
from verify.guard.golovin.results import Bins, Result, make_result
from verify.guard.golovin.setup import Setup
from verify.guard.golovin.spectrum import MEASURES, VOLUME, Spectrum, compare
from verify.guard.rows import SAME_TIME, own_time
from verify.guard.verdict import FEWEST_POINTS, LEAST_SHARE, Cause, Verdict

DEFAULT_TOL = 0.01
CLEAR_STEP = 1.8
"""Over a smaller refinement the order in volume is erratic."""
TOO_COARSE = 0.5
"""An error that says nothing of the limit, however it falls."""
TOO_NOISY = 0.2
"""An error in b·N0·V0·t that replicas must be able to notice."""
SIGMAS = 5
REPLICAS = "replicas of a random run (one file, with a column named replica)"


@dataclass(eq=False)
class Judgement(Verdict):
    setup: Setup
    tol: float | None
    spectra: list[Spectrum]
    """From the coarsest to the finest."""
    steps: list[float]
    tests: Tests | None = None

    @property
    def mode(self) -> Literal["one result", "study", "replicas"]:
        if self.spectra[-1].replicas > 1:
            return "replicas"
        return "study" if len(self.spectra) > 1 else "one result"

    def convergence(self, measure: int, *, clear: bool = False) -> Convergence:
        """With ``clear``, between results that are far enough apart."""
        levels = [
            Level(step, each.errors[measure], each.rounding)
            for step, each in zip(self.steps, self.spectra, strict=True)
        ]
        kept = levels[-1:]
        for level in reversed(levels[:-1]):
            if not clear or level.step >= CLEAR_STEP * kept[0].step:
                kept.insert(0, level)
        kept = [levels[0], levels[-1]] if len(kept) == 1 < len(levels) else kept
        return Convergence(f"error in {MEASURES[measure]}", kept)

    @property
    def hidden_bias(self) -> list[float]:
        """In each measure: a bound on the error that further refinement would leave."""
        bounds = []
        for measure in range(2):
            convergence = self.convergence(measure, clear=True)
            coarse, fine = convergence.levels[-2:]
            # A bias can cancel part of the error, so no order above the first is relied on.
            gain = (coarse.step / fine.step) ** min(1, max(convergence.orders[-1] or 1, 0.1))
            bound = (gain * fine.error + coarse.error) / (gain - 1)
            bounds.append(fine.error + fine.noise if convergence.at_noise else bound)
        return bounds

    @property
    def unnoticed_error_in_b(self) -> float | None:
        """Relative: for a study, what could hide; for replicas, the least that would not."""
        finest, time = self.spectra[-1], self.setup.scaled_time
        if not time or not finest.error < math.inf or self.mode == "one result":
            return None
        if self.mode == "replicas":
            return self.tests.noticed / time if self.tests else None
        return float((self.hidden_bias / abs(finest.slopes).sum(axis=1)).min() / time)

    @property
    def baseline(self) -> Baseline:
        numbers = {name: getattr(self.setup, name) for name in ("b", "n0", "v0", "time")}
        parameters = {name: float(f"{number:.6g}") for name, number in numbers.items()}
        named = parameters | {"mode": self.mode}
        if self.tests:
            return Baseline("golovin", named, self.tests.stored, self.tests.regressions)

        def regressions(stored: Results) -> list[str]:
            return [
                message
                for before, now in zip(stored, self.spectra, strict=True)
                for at, measure in enumerate(MEASURES)
                for message in growth(
                    f"error in {measure} of {now.result.name}",
                    before[measure],
                    now.errors[at],
                    now.rounding + allowances.randomness(now, at) * (self.mode == "one result"),
                )
            ]

        results = [dict(zip(MEASURES, each.errors, strict=True)) for each in self.spectra]
        return Baseline("golovin", named, results, regressions)


def judge_tables(
    tables: Sequence[Table], setup: Setup, has_time: bool, tol: float | None, order: float | None
) -> Judgement:
    notes = [note for table in tables for note in table.notes]
    if not has_time:
        if (time := own_time(tables, "time")) is None:
            raise InputError(f"{tables[0].name} does not say its time; give it with --time")
        setup = replace(setup, time=time)
        setup.require_in_reach()
    results = []
    for table in tables:
        times = np.unique(table.columns.get("time", []))
        if (
            has_time
            and len(times) == 1
            and not abs(times[0] - setup.time) <= SAME_TIME * setup.time
        ):
            notes.append(f"{table.name} gives its time as {times[0]:g}, not {setup.time:g}")
            results.append(make_result(table, replace(setup, time=times[0])))
        else:
            results.append(make_result(table, setup))
    judgement = judge(results, setup, tol, order)
    judgement.notes += notes
    return judgement


@np.errstate(all="ignore")  # a solver that blew up can overflow any sum
def judge(
    results: Sequence[Result], setup: Setup, tol: float | None, order: float | None
) -> Judgement:
    judgement = _compared(results, setup, tol)
    finest = judgement.spectra[-1]
    if judgement.mode == "replicas":
        judgement.tests = run_tests(finest, tol)
    for result in results:
        values = result.values if isinstance(result, Bins) else result.weights
        if values is not None and (count := int((~np.isfinite(values)).sum())):
            judgement.failures.append(f"{result.name} has {count} NaN or infinite values")
    if judgement.failures:
        return judgement

    _judge_the_reach(judgement)
    if min(finest.covered) < 1e-3 or len(finest.left) < FEWEST_POINTS:
        _try_other_options(judgement)
        return judgement
    if judgement.mode == "one result":
        _judge_one(judgement)
        return judgement
    if judgement.tests:
        _judge_replicas(judgement, judgement.tests)
    else:
        _judge_study(judgement, order)
    if judgement.failures:
        judgement.cause = find_cause(judgement.spectra, setup) or _imbalance(judgement)
    elif finest.error > TOO_COARSE:
        _try_other_options(judgement)
    elif imbalance := _imbalance(judgement):
        judgement.notes.append(f"{imbalance.message}, more than the bins or chance explain")
    return judgement


def _try_other_options(judgement: Judgement) -> None:
    """Where nothing can be judged as it stands, other options that fit still settle it."""
    cause = find_cause(judgement.spectra, judgement.setup)
    if cause and cause.id == "convention":
        judgement.cause = cause
        judgement.failures.append("read with these options, the result is far from the solution")


def _compared(results: Sequence[Result], setup: Setup, tol: float | None) -> Judgement:
    """The finest result decides how x is read, so that all are read alike."""
    offers = [[compare(it, setup) for it in each.readings(setup)] for each in results]
    finest = min(offers, key=lambda each: each[0].width)
    least = min(each.error for each in finest)
    reading = next(each for each in finest if each.error <= 1.2 * least).result.reading
    spectra = [
        next((it for it in each if it.result.reading == reading), each[0]) for each in offers
    ]
    if len(spectra) > 1 and any(it.replicas > 1 or setup.of_particles for it in spectra):
        raise InputError(
            "several files are a refinement study, which random runs are not; put independent "
            "runs into one file, with a column named replica"
        )
    steps = [each.width for each in spectra]
    if min(each.covered[VOLUME] for each in spectra) < 0.5:  # the sizes may be misread
        steps = [1 / len(each.left) for each in spectra]
    if max(steps) < SAME_STEP * min(steps) and all(each.step for each in results):
        steps = [each.step or 0 for each in results]
    ranked = sorted(zip(steps, spectra, strict=True), key=lambda each: -each[0])
    advice = " Random runs go into one file, with a column named replica."
    require_a_study([(each.result.name, step) for step, each in ranked], advice)
    return Judgement(setup, tol, [each for _, each in ranked], [step for step, _ in ranked])


def _judge_the_reach(judgement: Judgement) -> None:
    finest = judgement.spectra[-1]
    needed = LEAST_SHARE, 1 - min(max(judgement.tol or 0, DEFAULT_TOL), 1 - LEAST_SHARE)
    for measure, share, least in zip(MEASURES, finest.covered, needed, strict=True):
        if share < least:
            judgement.doubts.append(
                f"the bins reach {share:.1%} of the exact {measure}, and {least:.0%} are needed; "
                "extend them"
            )
    # A bin that holds much of a measure shows nothing of its shape.
    hidden = np.where(finest.contents > 1 / 3, finest.contents, 0).sum(axis=1).max()
    if len(finest.left) < FEWEST_POINTS or hidden > 1 - LEAST_SHARE:
        judgement.doubts.append(
            f"the {len(finest.left)} bins are too few or too wide to show the spectrum's shape"
        )


def _above(spectrum: Spectrum, tol: float) -> list[str]:
    return [
        f"the error in {measure}, {error:.3g}, is above the tolerance {tol:g}"
        for measure, error in zip(MEASURES, spectrum.errors, strict=True)
        if not error <= tol
    ]


def _judge_one(judgement: Judgement) -> None:
    [spectrum], setup = judgement.spectra, judgement.setup
    if not (above := _above(spectrum, judgement.tol or DEFAULT_TOL)):
        return
    judgement.cause = find_cause([spectrum], setup) or _imbalance(judgement)
    if judgement.tol or judgement.cause or spectrum.error > allowances.shape_error(spectrum, setup):
        judgement.failures += above
        return
    if abs(spectrum.volume_excess) > DEFAULT_TOL + allowances.volume_blur(spectrum, setup):
        judgement.doubts.append(
            f"{volume_balance(spectrum)}; merging conserves it, so only random sampling can "
            "excuse that"
        )
    study = "a refinement study (two or more files, with the bins halved), or "
    remedy = REPLICAS if setup.of_particles else study + REPLICAS
    cause = "noise" if setup.of_particles else "coarseness or noise"
    judgement.doubts.append(f"{above[-1]}, which {cause} could explain. Supply {remedy}")


def _judge_study(judgement: Judgement, required: float | None) -> None:
    finest = judgement.spectra[-1]
    judgement.failures += _above(finest, judgement.tol) if judgement.tol else []
    for measure, name in enumerate(MEASURES):
        convergence = judgement.convergence(measure, clear=True)
        coarser, error = (level.error for level in convergence.levels[-2:])
        # The volume lies in the tail, which reaches its order later.
        if failure := convergence.failure(required, ORDER_MARGIN * (1 + measure)):
            if measure == VOLUME and judgement.steps[0] < CLEAR_STEP * judgement.steps[-1]:
                judgement.doubts.append(f"{failure}; but refine by a factor of 2 to be sure")
            elif convergence.stalls and allowances.looks_random(finest):
                judgement.doubts.append(f"{failure}; but it looks like noise. Supply {REPLICAS}")
            else:
                judgement.failures.append(failure)
        elif error > DEFAULT_TOL and convergence.at_noise:
            judgement.doubts.append(f"too few digits were saved to judge the error in {name}")
        elif error > TOO_COARSE or (error > DEFAULT_TOL and coarser > 2 * TOO_COARSE):
            judgement.doubts.append(
                f"the last errors in {name} are still {coarser:.2g} and {error:.2g}; refine further"
            )


def _judge_replicas(judgement: Judgement, tests: Tests) -> None:
    finest, at = judgement.spectra[-1], tests.worst
    if (finest.runs == finest.runs[:, :1]).all():
        judgement.doubts.append("all replicas are the same; give each a seed of its own")
    elif not tests.excess <= 1:
        judgement.failures.append(
            f"{tests.names[at]} is off by {100 * tests.bias[at]:+.3g}% of the whole, where "
            f"{tests.replicas} replicas allow ±{100 * tests.margins[at]:.3g}%"
        )
    elif tests.noticed > TOO_NOISY:
        judgement.doubts.append(
            f"{tests.replicas} replicas with this scatter would miss a number that is "
            f"{TOO_NOISY:.0%} off; supply more replicas, or more particles in each"
        )


def _imbalance(judgement: Judgement) -> Cause | None:
    """Volume lost or gained, beyond what the bins, the scheme's order and chance can do."""
    finest, setup = judgement.spectra[-1], judgement.setup
    if judgement.tests:
        allowed = float(judgement.tests.margins[VOLUME]) + allowances.outflow(finest)
    elif judgement.mode == "study":
        change = abs(judgement.spectra[-2].volume_excess - finest.volume_excess)
        allowed = 2 * change + allowances.outflow(finest) + finest.errors[VOLUME] / 10
    else:
        chance = SIGMAS * allowances.volume_noise(finest, setup)
        allowed = DEFAULT_TOL + allowances.volume_blur(finest, setup) + chance
    if not min(allowed, 0.99) < abs(finest.volume_excess) < math.inf:
        return None
    kind = "lost-volume" if finest.volume_excess < 0 else "gained-volume"
    return Cause(kind, volume_balance(finest))
