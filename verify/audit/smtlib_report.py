"""Write each question that the proofs put to z3 as an SMT-LIB file, so that another SMT solver can
answer it independently.
"""

from collections.abc import Iterator

from proofs_checks.claim import USE
from verify.audit.runner import Verification


def files(verification: Verification) -> Iterator[tuple[str, str]]:
    """Yield the file name and the SMT-LIB text of each z3 query of a verification.

    The check of a deliberately false variant of a step repeats some of that step's queries, and
    those are yielded only once.
    """
    for claim, result in verification.results:
        for step in (*result.steps, USE):
            found = [("", finding.evidence) for finding in result.findings if finding.part == step]
            found += [
                (control.name, control.evidence)
                for control in result.controls
                if control.part == step
            ]
            written: set[str] = set()
            for control, evidence in found:
                for query in (query for query in evidence.queries if query.text not in written):
                    written.add(query.text)
                    lines = [f"; Claim {claim.id}, step {step}: {query.purpose}"]
                    if control:
                        lines.append(f"; Control, a deliberately false variant: {control}")
                    lines += [f"(set-info :status {query.answer})", query.text]
                    yield (
                        f"{claim.id}.{step.replace(' ', '-')}.{len(written):02}.smt2",
                        "\n".join(lines),
                    )
