"""Write the report of ``geomatch verify --json``, which holds every verdict with its evidence."""

import json
import math
from collections.abc import Iterable
from dataclasses import asdict, replace

from proofs_checks import places
from proofs_checks.claim import Claim
from proofs_checks.paper.former_errata import fates
from proofs_checks.paper.repairs import Edit, all_repairs, all_slips, edits_for
from proofs_checks.result import Finding, Result
from verify.audit.errata import by_cause, by_consequence
from verify.audit.proofs import bases_at_any_depth, checked_steps, slacks
from verify.audit.provenance import versions
from verify.audit.runner import Verification
from verify.audit.standing import Standing, standings

FORMAT = 1
"""The version of the JSON report's layout. Within one version keys may be added, but none is
removed or changes its meaning.
"""


def render(verification: Verification) -> str:
    report = {
        "format": FORMAT,
        "seed": verification.context.seed,
        "profile": verification.context.profile,
        "passed": verification.passed,
        "false_alarm": verification.false_alarm,
        "paper": {"arxiv": places.ARXIV, "sha256": places.SHA256, "note": places.CAVEAT},
        "versions": versions(),
        "seconds": round(verification.seconds, 2),
        "main_theorems": [_standing(standing) for standing in standings(verification)],
        "errata": {
            kind: [erratum.claim.id for erratum in errata]
            for kind, errata in by_consequence(verification).items()
        },
        "causes": [
            {
                "id": cause.id,
                "title": cause.title,
                "new_argument": cause.repair or None,
                "claims": [erratum.claim.id for erratum in errata],
            }
            for cause, errata in by_cause(verification)
        ],
        "former_errata": fates(claim for claim, _ in verification.results),
        "slips": [
            {"line": slip.line, "place": slip.place, "text": slip.text, "edits": _edits(slip.edits)}
            for slip in all_slips()
        ],
        "claims": [_claim(claim, result) for claim, result in verification.results],
    }
    return json.dumps(report, indent=2, allow_nan=False) + "\n"


def _standing(standing: Standing) -> dict[str, object]:
    groups = ("corrected", "untried", "unrepaired", "unchecked")
    return {
        "id": standing.theorem.id,
        "verdict": standing.verdict,
        "steps": bases_at_any_depth([standing.theorem]),
        "paper_proof": standing.paper_proof,
        **{name: [claim.id for claim in getattr(standing, name)] for name in groups},
    }


def _claim(claim: Claim, result: Result) -> dict[str, object]:
    counterexamples = (
        {"part": part, **asdict(found)} for part, found in result.counterexamples.items()
    )
    return {
        "id": claim.id,
        "label": claim.label,
        "number": claim.number,
        "restated_by": list(claim.restated_by),
        "place": claim.place or None,
        "line": claim.line,
        "former_ids": list(claim.former_ids),
        "title": claim.title,
        "statement": claim.statement,
        "wording": claim.wording or None,
        "slack": {
            part: None if math.isinf(slack) else slack for part, slack in slacks(claim).items()
        },
        "assumptions": list(claim.assumptions),
        "reach": claim.reach,
        "rests_on": list(claim.rests_on),
        "verdict": result.verdict,
        "expected": claim.expected,
        "passed": result.passed,
        "problems": result.problems,
        "evidence": [_evidence(finding) for finding in result.findings if not finding.corrected],
        "controls": {
            "planted": len(result.controls),
            "caught": result.caught,
            "each": [
                {
                    "part": control.part,
                    "name": control.name,
                    "kind": control.evidence.kind,
                    "caught": control.caught,
                }
                for control in result.controls
            ],
        },
        "counterexample": next(counterexamples, None),
        "proof": None if claim.correction else _proof(claim, result),
        "correction": claim.correction
        and {
            "statement": claim.correction.statement,
            "change": claim.correction.change,
            "severity": claim.correction.severity,
            "repairs_the_proof": result.suffices,
            "part_of": claim.correction.part_of,
            "edits": _edits(edits_for(claim.id, all_repairs())),
            "holds_for": claim.correction.holds_for,
            "use": claim.correction.use and claim.correction.use.needs,
            "verdict": result.correction_verdict,
            "expected": claim.correction.expected,
            "evidence": [_evidence(finding) for finding in result.findings if finding.corrected],
            "proof": _proof(claim, result),
        },
        "seconds": round(result.seconds, 2),
    }


def _edits(edits: Iterable[Edit]) -> list[dict[str, object]]:
    spans = sorted({(edit.line, edit.lines[-1]) for edit in edits})
    return [
        {"place": places.place_around(line), "line": line, "last": last} for line, last in spans
    ]


def _proof(claim: Claim, result: Result) -> dict[str, object] | None:
    steps = [
        {
            "id": checked.step.id,
            "setting": checked.step.setting,
            "statement": checked.step.statement,
            "basis": checked.step.basis,
            "cites": checked.step.theorem,
            "needs": checked.step.needed_texts,
            "auxiliary": checked.step.auxiliary or None,
            "because": checked.step.because or None,
            "uses": [premise.id for premise in checked.step.uses],
            "holds": checked.holds,
            "takes_for_granted": checked.finding.assumed if checked.finding else [],
            "seconds": round(result.step_seconds.get(checked.step.id, 0), 3),
        }
        for checked in checked_steps(claim, result)
    ]
    return {"steps": steps} if steps else None


def _evidence(finding: Finding) -> dict[str, object]:
    fields = asdict(replace(finding.evidence, queries=()))
    del fields["queries"]  # The z3 queries are long, and --smtlib writes them to files instead.
    return {"part": finding.part, **fields}
