"""Each query of a run as a file of its own, for any SMT solver to answer again."""

from collections.abc import Iterator

from proofs_checks.claim import USE
from verify.audit.runner import Verification


def files(run: Verification) -> Iterator[tuple[str, str]]:
    """Names and texts. A control repeats its step's lemmas, and those are written once."""
    for claim, result in run.results:
        for step in (*result.steps, USE):
            found = [("", each.evidence) for each in result.findings if each.part == step]
            found += [(each.name, each.evidence) for each in result.controls if each.part == step]
            written: set[str] = set()
            for control, evidence in found:
                for query in (each for each in evidence.queries if each.text not in written):
                    written.add(query.text)
                    lines = [f"; Claim {claim.id}, step {step}: {query.purpose}"]
                    lines += [f"; Control: {control}"] * bool(control)
                    lines += [f"(set-info :status {query.answer})", query.text]
                    yield (
                        f"{claim.id}.{step.replace(' ', '-')}.{len(written):02}.smt2",
                        "\n".join(lines),
                    )
