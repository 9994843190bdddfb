"""The run as JSON. Keys may be added within a format; none is removed or changes its meaning."""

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


def render(run: Verification) -> str:
    report = {
        "format": FORMAT,
        "seed": run.context.seed,
        "profile": run.context.profile,
        "passed": run.passed,
        "false_alarm": run.false_alarm,
        "paper": {"arxiv": places.ARXIV, "sha256": places.SHA256, "note": places.CAVEAT},
        "versions": versions(),
        "seconds": round(run.seconds, 2),
        "main_theorems": [_standing(each) for each in standings(run)],
        "errata": {
            kind: [it.claim.id for it in these] for kind, these in by_consequence(run).items()
        },
        "causes": [
            {
                "id": cause.id,
                "title": cause.title,
                "new_argument": cause.repair or None,
                "claims": [erratum.claim.id for erratum in these],
            }
            for cause, these in by_cause(run)
        ],
        "former_errata": fates(claim for claim, _ in run.results),
        "slips": [
            {"line": it.line, "place": it.place, "text": it.text, "edits": _edits(it.edits)}
            for it in all_slips()
        ],
        "claims": [_claim(claim, result) for claim, result in run.results],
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
        "slack": {part: None if math.isinf(it) else it for part, it in slacks(claim).items()},
        "assumptions": list(claim.assumptions),
        "reach": claim.reach,
        "rests_on": list(claim.rests_on),
        "verdict": result.verdict,
        "expected": claim.expected,
        "passed": result.passed,
        "problems": result.problems,
        "evidence": [_evidence(each) for each in result.findings if not each.corrected],
        "controls": {
            "planted": len(result.controls),
            "caught": result.caught,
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
            "evidence": [_evidence(each) for each in result.findings if each.corrected],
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
            "id": each.step.id,
            "setting": each.step.setting,
            "statement": each.step.statement,
            "basis": each.step.basis,
            "cites": each.step.theorem,
            "needs": each.step.needed_texts,
            "auxiliary": each.step.auxiliary or None,
            "because": each.step.because or None,
            "uses": [premise.id for premise in each.step.uses],
            "holds": each.holds,
            "takes_for_granted": each.finding.assumed if each.finding else [],
            "seconds": round(result.step_seconds.get(each.step.id, 0), 3),
        }
        for each in checked_steps(claim, result)
    ]
    return {"steps": steps} if steps else None


def _evidence(finding: Finding) -> dict[str, object]:
    fields = asdict(replace(finding.evidence, queries=()))
    del fields["queries"]  # --smtlib writes them
    return {"part": finding.part, **fields}
