"""Run the checks of each claim in a worker process, so that a check that crashes or hangs does not
stop the others.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass

from pebble import ProcessExpired

from proofs_checks.catalogue import all_claims, judge_by_id, with_premises
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context, Profile
from proofs_checks.judge import HOLDS, confirm, confirm_use, lost
from proofs_checks.result import Result
from verify.workers import executor, jobs_that_fit

DEEP_BYTES = 3 * 10**9
"""The most memory, in bytes, that one worker process needs under ``--profile deep``."""


@dataclass(frozen=True)
class Verification:
    """The outcome of checking a set of claims: each claim with its verdict and evidence."""

    context: Context
    results: Sequence[tuple[Claim, Result]]
    seconds: float
    blocked: frozenset[str] = frozenset()
    """The ids of the claims whose own checks held, but whose proofs use a claim on which the
    checker failed.
    """

    @property
    def unjudged(self) -> list[str]:
        """The ids of the claims that were not judged in full because the checker itself failed.

        That is so if a check of the claim, of its correction or of a claim that its proof uses
        crashed, ran out of time, lost its worker process or gave the verdict ``error`` otherwise.
        """
        return [
            claim.id
            for claim, result in self.results
            if Verdict.ERROR in (result.verdict, result.correction_verdict)
            or claim.id in self.blocked
            or any(map(is_crash, result.problems))
        ]

    @property
    def unexpected(self) -> list[str]:
        """The ids of the claims that were judged in full and differ from what is on record."""
        unjudged = self.unjudged
        return [
            claim.id
            for claim, result in self.results
            if not result.passed and claim.id not in unjudged
        ]

    @property
    def passed(self) -> bool:
        return all(result.passed for _, result in self.results)

    @property
    def verdicts(self) -> Counter[Verdict]:
        return Counter(result.verdict for _, result in self.results)

    @property
    def groups(self) -> dict[str, list[tuple[Claim, Result]]]:
        """The claims with their outcomes, under the headings of the reports. The paper's numbered
        theorems, propositions and lemmas come first.
        """
        groups: dict[str, list[tuple[Claim, Result]]] = {}
        for claim, result in sorted(self.results, key=lambda pair: not pair[0].number):
            groups.setdefault(claim.group, []).append((claim, result))
        return groups

    @property
    def false_alarm(self) -> float:
        """An upper bound on the probability that any simulation in this verification rejects a true
        statement.
        """
        risks = (
            finding.evidence.details.get("false_alarm")
            for _, result in self.results
            for finding in result.findings
        )
        return sum(risk for risk in risks if isinstance(risk, float))


def is_crash(problem: str) -> bool:
    """Tell whether a message about a claim reports that one of its checks raised an exception."""
    return "a check crashed" in problem


def run_claims(
    claims: Sequence[Claim],
    context: Context,
    *,
    jobs: int,
    time_limit: float,
    scheduler: str | None = None,
    on_result: Callable[[Claim], None] = lambda claim: None,
    task: Callable[[str, Context], Result] = judge_by_id,
) -> Verification:
    """Check claims in worker processes, with ``time_limit`` seconds for each, and return the
    outcome.

    Two further kinds of claim are checked but left out of the returned results: those that the
    given claims' proofs use, and those that show whether a given claim's correction is enough.
    """
    if context.profile is Profile.DEEP and not scheduler:
        jobs = jobs_that_fit(jobs, DEEP_BYTES, "--profile deep")
    started = time.perf_counter()
    results: dict[str, Result] = {}
    users = [all_claims()[claim.used_by] for claim in claims if claim.used_by]
    needed, chosen = with_premises([*claims, *users]), {claim.id for claim in claims}
    waiting = sorted(needed, key=lambda claim: -claim.effort)
    running: dict[Future[Result], Claim] = {}
    freed: list[Claim] = []
    with executor(min(jobs, len(needed)), scheduler) as pool:
        while waiting or running:
            # With no more tasks than workers, a new one goes to the worker that has just finished.
            while waiting and (scheduler or len(running) < jobs):
                claim = _next_claim(waiting, running.values(), freed.pop() if freed else None)
                waiting.remove(claim)
                running[pool.submit(task, time_limit, claim.id, context)] = claim
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                freed.append(claim := running.pop(future))
                results[claim.id] = _result(claim, future, time_limit)
                if claim.id in chosen:
                    on_result(claim)
    blocked: set[str] = set()
    for claim in needed:
        if results[claim.id].standing in HOLDS and any(
            premise.id in blocked or results[premise.id].standing is Verdict.ERROR
            for premise in claim.premises
        ):
            blocked.add(claim.id)
        confirm(claim, results[claim.id], results)
    for claim in claims:
        confirm_use(claim, results[claim.id], results)
    ordered = [(claim, results[claim.id]) for claim in claims]
    return Verification(context, ordered, time.perf_counter() - started, frozenset(blocked))


def _next_claim(
    waiting: Sequence[Claim], running: Iterable[Claim], finished: Claim | None
) -> Claim:
    """Choose the claim to give to a worker process that has just become free.

    The first choice is a claim that shares a slow, cached computation with the claim which that
    worker finished. The second is a claim that shares none with the claims that are still running.
    """
    held, elsewhere = _shared([finished] if finished else []), _shared(running)
    return min(waiting, key=lambda claim: (claim.shares not in held, claim.shares in elsewhere))


def _shared(claims: Iterable[Claim]) -> set[str]:
    """Return the names of the slow, cached computations that the given claims use."""
    return {claim.shares for claim in claims if claim.shares}


def _result(claim: Claim, future: Future[Result], time_limit: float) -> Result:
    """Return what a worker process found for a claim, or the verdict ``error`` with the reason if
    the worker gave no answer.
    """
    if future.cancelled():
        return lost(claim, "the Dask cluster cancelled the checks of this claim")
    match future.exception():
        case None:
            return future.result()
        case TimeoutError():
            return lost(claim, f"the checks did not finish in the time limit of {time_limit:g} s")
        case ProcessExpired() as error:
            return lost(
                claim, f"the process that ran the checks died with exit code {error.exitcode}"
            )
        case error:
            return lost(
                claim,
                f"the process that ran the checks failed with {type(error).__name__}: {error}",
            )
