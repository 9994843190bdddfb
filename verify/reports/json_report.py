"""The run as JSON. Keys may be added within a format; none is removed or changes its meaning."""

import json
from dataclasses import asdict

from proofs_checks import paper
from proofs_checks.claim import Claim
from proofs_checks.judge import Finding, Result
from verify.reports.provenance import versions
from verify.runner import Run

FORMAT = 1


def render(run: Run) -> str:
    report = {
        "format": FORMAT,
        "seed": run.context.seed,
        "profile": run.context.profile,
        "passed": run.passed,
        "false_alarm": run.false_alarm,
        "paper": {"arxiv": paper.ARXIV, "sha256": paper.SHA256, "note": paper.CAVEAT},
        "versions": versions(),
        "seconds": round(run.seconds, 2),
        "claims": [_claim(claim, result) for claim, result in run.results],
    }
    return json.dumps(report, indent=2, allow_nan=False) + "\n"


def _claim(claim: Claim, result: Result) -> dict[str, object]:
    counterexamples = (
        {"part": part, **asdict(found)} for part, found in result.counterexamples.items()
    )
    return {
        "id": claim.id,
        "label": claim.label,
        "number": claim.number,
        "line": claim.line,
        "title": claim.title,
        "statement": claim.statement,
        "assumptions": list(claim.assumptions),
        "rests_on": list(claim.rests_on),
        "verdict": result.verdict,
        "expected": claim.expected,
        "passed": result.passed,
        "problems": result.problems,
        "evidence": [_evidence(each) for each in result.findings if not each.corrected],
        "controls": {
            "planted": len(result.controls),
            "caught": sum(control.caught for control in result.controls),
            "each": [
                {
                    "part": each.part,
                    "name": each.name,
                    "kind": each.evidence.kind,
                    "caught": each.caught,
                }
                for each in result.controls
            ],
        },
        "counterexample": next(counterexamples, None),
        "correction": claim.correction
        and {
            "statement": claim.correction.statement,
            "change": claim.correction.change,
            "severity": claim.correction.severity,
            "verdict": result.correction_verdict,
            "expected": claim.correction.expected,
            "evidence": [_evidence(each) for each in result.findings if each.corrected],
        },
        "seconds": round(result.seconds, 2),
    }


def _evidence(finding: Finding) -> dict[str, object]:
    return {"part": finding.part, **asdict(finding.evidence)}
