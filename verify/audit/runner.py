"""Judge claims in worker processes, so that one that crashes or hangs costs only itself."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass

from pebble import ProcessExpired

from proofs_checks.catalogue import all_claims, judge_by_id, with_premises
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context, Profile
from proofs_checks.judge import confirm, confirm_use, lost
from proofs_checks.result import Result
from verify.workers import executor, jobs_that_fit

DEEP_BYTES = 3 * 10**9
"""The most that one worker needs in the deep profile."""


@dataclass(frozen=True)
class Verification:
    context: Context
    results: Sequence[tuple[Claim, Result]]
    seconds: float

    @property
    def passed(self) -> bool:
        return all(result.passed for _, result in self.results)

    @property
    def verdicts(self) -> Counter[Verdict]:
        return Counter(result.verdict for _, result in self.results)

    @property
    def groups(self) -> dict[str, list[tuple[Claim, Result]]]:
        """The numbered statements first."""
        groups: dict[str, list[tuple[Claim, Result]]] = {}
        for claim, result in sorted(self.results, key=lambda pair: not pair[0].number):
            groups.setdefault(claim.group, []).append((claim, result))
        return groups

    @property
    def false_alarm(self) -> float:
        """A bound on the probability that simulation rejects some true statement."""
        risks = (
            finding.evidence.details.get("false_alarm")
            for _, result in self.results
            for finding in result.findings
        )
        return sum(risk for risk in risks if isinstance(risk, float))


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
    """Claims that their proofs use, or that use their corrections, are judged but not shown."""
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
    for claim in needed:
        confirm(claim, results[claim.id], results)
    for claim in claims:
        confirm_use(claim, results[claim.id], results)
    ordered = [(claim, results[claim.id]) for claim in claims]
    return Verification(context, ordered, time.perf_counter() - started)


def _next_claim(
    waiting: Sequence[Claim], running: Iterable[Claim], finished: Claim | None
) -> Claim:
    """One that reuses what the free worker holds, else one that repeats no other's work."""
    held, elsewhere = _shared([finished] if finished else []), _shared(running)
    return min(waiting, key=lambda claim: (claim.shares not in held, claim.shares in elsewhere))


def _shared(claims: Iterable[Claim]) -> set[str]:
    return {claim.shares for claim in claims if claim.shares}


def _result(claim: Claim, future: Future[Result], time_limit: float) -> Result:
    if future.cancelled():
        return lost(claim, "the cluster cancelled it")
    match future.exception():
        case None:
            return future.result()
        case TimeoutError():
            return lost(claim, f"its checks passed the time limit of {time_limit:g} s")
        case ProcessExpired() as error:
            return lost(claim, f"its worker died with exit code {error.exitcode}")
        case error:
            return lost(claim, f"its worker failed with {type(error).__name__}: {error}")
