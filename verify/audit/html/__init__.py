"""Write the report of ``geomatch verify --html``, as one web page that needs no other file."""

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
from verify.audit.legend import CHECKER_FAILURE, EVIDENCE_KINDS
from verify.audit.proofs import BASIS_WORDS, checked_steps, proof_kind, proof_summary, slack_note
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
"""A symbol for each verdict and each kind of proof step, so that the page never relies on colour
alone.
"""


def render(run: Verification) -> str:
    """Return the report on a finished verification as one self-contained HTML page.

    A claim whose checks failed is shown as such, and raises nothing.

    >>> from proofs_checks.context import Context, Profile
    >>> "<title>" in render(Verification(Context(Profile.QUICK, seed=0), results=[], seconds=0))
    True
    """
    verification = run  # the argument's name is public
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
        "step_graph": partial(step_graph, verification),
        "places_to_edit": places_to_edit,
        "fates": fates,
        "erratum_of": {erratum.claim.id: erratum for erratum in refuted(verification)},
        "bases": BASES,
        "basis_words": BASIS_WORDS,
        "checker_failure": CHECKER_FAILURE,
        "unjudged": verification.unjudged,
        "in_run": {claim.id for claim, _ in verification.results},
    }
    assets = files(__name__) / "templates"
    return pages.get_template("report.html").render(
        verification=verification,
        evidence_kinds=EVIDENCE_KINDS,
        paper=places,
        meanings=MEANINGS,
        causes=by_cause(verification),
        headline=headline(verification),
        counts=counts(verification),
        slips=all_slips(),
        standings=standings(verification),
        figures=list(pictures(verification)),
        is_partial=len(verification.results) < len(all_claims()),
        graphs=list(graphs(verification)),
        our_graphs=list(our_graphs(verification)),
        versions=versions(),
        style=Markup((assets / "report.css").read_text(encoding="utf-8")),
        script=Markup((assets / "report.js").read_text(encoding="utf-8")),
    )
