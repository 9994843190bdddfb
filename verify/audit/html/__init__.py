"""The run as one self-contained page."""

from functools import partial
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from proofs_checks import places
from proofs_checks.catalogue import all_claims, source_file
from proofs_checks.claim import MEANINGS, Verdict
from proofs_checks.paper.former_errata import fates
from proofs_checks.paper.repairs import all_slips
from proofs_checks.step import BASES, Basis
from verify.audit.errata import by_cause, counts, places_to_edit, refuted
from verify.audit.html.figures import pictures
from verify.audit.html.graph import graphs, our_graphs, step_graph
from verify.audit.html.typesetting import quoted, subscripted, typeset
from verify.audit.proofs import checked_steps, proof_kind, proof_summary, slack_note
from verify.audit.provenance import versions
from verify.audit.runner import Verification
from verify.audit.standing import headline, standings

__all__ = ["render"]

SIGNS = {
    Verdict.PROVED: "■",
    Verdict.SUPPORTED: "✓",
    Verdict.UNDECIDED: "?",
    Verdict.REFUTED: "✗",
    Verdict.ERROR: "!",
    Basis.MACHINE: "M",
    Basis.CITED: "C",
    Basis.ARGUED: "A",
}
"""So that colour is never the only signal."""


def render(run: Verification) -> str:
    pages = Environment(
        loader=PackageLoader(__name__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
    )
    pages.filters |= {"typeset": typeset, "subscripted": subscripted, "quoted": quoted}
    pages.globals |= {
        "signs": SIGNS,
        "source_file": source_file,
        "checked_steps": checked_steps,
        "proof_summary": proof_summary,
        "proof_kind": proof_kind,
        "slack_note": slack_note,
        "step_graph": partial(step_graph, run),
        "places_to_edit": places_to_edit,
        "fates": fates,
        "erratum_of": {each.claim.id: each for each in refuted(run)},
        "bases": BASES,
        "in_run": {claim.id for claim, _ in run.results},
    }
    assets = files(__name__) / "templates"
    return pages.get_template("report.html").render(
        run=run,
        paper=places,
        meanings=MEANINGS,
        causes=by_cause(run),
        headline=headline(run),
        counts=counts(run),
        slips=all_slips(),
        standings=standings(run),
        figures=list(pictures(run)),
        is_partial=len(run.results) < len(all_claims()),
        graphs=list(graphs(run)),
        our_graphs=list(our_graphs(run)),
        versions=versions(),
        style=Markup((assets / "report.css").read_text(encoding="utf-8")),
        script=Markup((assets / "report.js").read_text(encoding="utf-8")),
    )
