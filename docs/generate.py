"""Generate claims.md, errata.md, proofs.md and ratio.svg in docs/, from a verification of all
claims in the standard profile.
"""

import argparse
from functools import partial
from pathlib import Path

from docs.errata_page import REPAIR_PROOFS, errata_page
from docs.markdown import NOTICE, markdown, table
from proofs_checks.catalogue import all_claims, source_file
from proofs_checks.context import Context, Profile
from proofs_checks.findings import counted
from proofs_checks.proving.reading import shown as joined
from proofs_checks.proving.reading import split
from verify.audit.html import figures, plots
from verify.audit.legend import EVIDENCE_KINDS
from verify.audit.proofs import (
    BASIS_WORDS,
    SAME_SETTING,
    evidence_kinds,
    proof_summary,
    shown_settings,
)
from verify.audit.runner import run_claims

DOCS = Path(__file__).parent
CONTEXT = Context(Profile.STANDARD, seed=0)
PROOFS = {
    "Lemmas": ["two-runs", "stability", "fixed-counts", "shielding", "survivor"],
    "The maximum matching": ["offline-rate", "maximum-matching", "offline-variance"],
    "The cost of CLOSEST": ["gap-moments", "expected-cost", "cost-rate", "online-cost"],
    "The size of CLOSEST's matching": [
        "causal-equation",
        "f-closed-form",
        "size-rate",
        "online-matching",
        "expected-size",
    ],
    "The competitive ratio": ["ratio-bound", "ratio-ends"],
}
"""For each section of docs/proofs.md on our own proofs, the ids of the claims that it proves, in
order.
"""
AS_STATED = "The definitions and hypotheses are those of the statement just above."
REPAIRS = "Repairs of the paper's proofs"
IDEAS = {
    REPAIRS: (
        "The proofs in this section follow the paper's own route, and prove corrected versions of "
        "statements that are false as printed. `geomatch patch` writes these arguments into the "
        "paper. [Errata](errata.md) gives the printed statements and their counterexamples."
    ),
    "Lemmas": (
        "Adding one vertex changes the size of a matching by at most 1. So the size concentrates, "
        "and the numbers of vertices may be replaced by Poisson variables. Between two free "
        "vertices CLOSEST is not affected by anything outside, which makes different gaps "
        "independent."
    ),
    "The maximum matching": (
        "SMALL-FIRST finds a maximum matching, and drives a random walk ψ. Huber's function, which "
        "is quadratic near 0 and linear beyond, solves the Poisson equation of that walk once a "
        "jump is added at ±c. Dynkin's formula then gives the mean number of matches, with no need "
        "for a stationary law or a spectral gap."
    ),
    "The cost of CLOSEST": (
        "The cost is the total length of the matched edges. On the circle, the gaps between free "
        "vertices have an exact law, in terms of the Catalan numbers. That law gives the mean "
        "cost and bounds its variance. CLOSEST on the segment differs from CLOSEST on the circle "
        "only in the gaps at the segment's ends."
    ),
    "The size of CLOSEST's matching": (
        "Put Poisson numbers of vertices on a circle. The probability that a given vertex stays "
        "free then solves a linear equation, which expresses it through the same probability on "
        "shorter circles. The total mass of the paper's density f solves that equation too."
    ),
    "The competitive ratio": (
        "The competitive ratio is the limit of the size of CLOSEST's matching divided by that of a "
        "maximum matching. We find the sign of its derivative in c on four ranges of c: on two by "
        "inequalities, and on two by ball arithmetic, which is a form of interval arithmetic."
    ),
}
"""For each section of docs/proofs.md, the opening paragraph, which gives the idea of its proofs."""


def verdict_cell(claim, result):
    """Return a claim's verdict as Markdown, with a star if only part of the claim is checked."""
    if claim.correction:
        return f"refuted; as corrected, {result.correction_verdict}"
    return f"{result.verdict}\\*" if claim.reach else result.verdict


def claims_page(verification):
    shown = {kind for pair in verification.results for kind in evidence_kinds(*pair)}
    lines = [
        NOTICE,
        "# Claims",
        "A [claim](glossary.md#claim) is one statement together with the checks that test or prove "
        "it. This page gives the [verdict](glossary.md#verdict) on each: *proved*, *supported* "
        "(it passed tests that could have refuted it, which is not a proof) or *refuted* (it is "
        "false as printed). A refuted claim is an [erratum](glossary.md#erratum), or "
        "repeats one, and its correction has a verdict of its own. A `*` marks a claim of "
        "which only a part is checked.",
        "Each id links to the code of the checks, and `geomatch explain ID` shows the claim in "
        "full. A proof is a list of [steps](glossary.md#step). The last column of the tables names "
        "these kinds of evidence, which [Verdicts](verdicts.md) describes further:",
        table(
            ["Evidence", "Meaning"],
            [[kind, meaning] for kind, meaning in EVIDENCE_KINDS.items() if kind in shown],
        ),
    ]
    for group, results in verification.groups.items():
        rows = [
            [
                claim.place,
                ", ".join(f"`{label}`" for label in [claim.label, *claim.restated_by] if label),
                markdown(claim.title),
                f"[`{claim.id}`](../{source_file(claim)})",
                verdict_cell(claim, result),
                ", ".join(evidence_kinds(claim, result)),
            ]
            for claim, result in results
        ]
        heads = ["Place in the PDF", "LaTeX label", "Claim", "Id", "Verdict", "Evidence"]
        lines += [f"## {group}", table(heads, rows)]
    return "\n\n".join(lines) + "\n"


def proof_section(claim, result, shown):
    """Return the Markdown paragraphs for one claim and the steps of its proof.

    ``shown`` maps each step that the page has given already to the id of the claim under which it
    stands. Those steps are not repeated, and this claim's other steps are added to ``shown``.
    """
    statement = (claim.correction or claim).statement
    place = f"{claim.place}, corrected" if claim.correction else claim.number
    lines = [f"### {place + ': ' if place else ''}{markdown(claim.title)}", markdown(statement)]
    if claim.wording:
        lines.append(f"*As a limit:* {markdown(claim.wording)}")
    subject = "The corrected claim" if claim.correction else "The claim"
    summary = (
        f"{subject} [`{claim.id}`](../{source_file(claim)}) is **{result.standing}**. "
        f"Here is a {proof_summary(claim, result)}."
    )
    steps = [step for step in claim.steps if step not in shown]
    if earlier := len(claim.steps) - len(steps):
        summary += f" We leave out {counted(earlier, 'step')} that it shares with the proofs above."
    lines.append(summary)
    shown.update(dict.fromkeys(steps, claim.id))
    settings = list(shown_settings(steps))
    if steps and steps[0].setting == split(statement)[0] and len(settings[0]) > len(AS_STATED):
        settings[0] = AS_STATED
    for step, setting in zip(steps, settings, strict=True):
        lines += step_paragraphs(step, setting, claim, shown)
    return lines


def reference(premise, claim, shown):
    """Name a step or a claim that a proof uses. For a step of another proof, say which."""
    if premise not in claim.steps:
        return f"`{premise.id}`"
    if shown[premise] == claim.id:
        return f"“{premise.id}”"
    return f"“{premise.id}” in the proof of `{shown[premise]}`"


def step_paragraphs(step, setting, claim, shown):
    """Return the Markdown paragraphs for one proof step: its setting, conclusion and grounds."""
    grounds = BASIS_WORDS[step.basis]
    if step.uses:
        grounds += ", from " + "; ".join(reference(premise, claim, shown) for premise in step.uses)
    title = f"**Step “{step.id}”** ({grounds})."
    if setting in ("", SAME_SETTING, AS_STATED):
        lines = [f"{title} {markdown(joined(setting, step.statement))}"]
    else:
        conclusion = joined(setting, step.statement).removeprefix(setting).strip()
        lines = [title, f"> {markdown(setting)}", markdown(conclusion)]
    notes = {
        "Notation for this step's derivation only": step.auxiliary,
        "Cited theorem": step.cites and f"{step.cites}.",
        "Why": step.because,
    }
    return lines + [f"*{name}:* {markdown(text)}" for name, text in notes.items() if text]


def proofs_page(verification):
    results, shown = {claim.id: result for claim, result in verification.results}, {}
    lines = [
        NOTICE,
        "# Proofs",
        "This page first gives our own proofs of the paper's main theorems. They replace "
        "the paper's proofs, and use none of its statements that are false as printed. The "
        "[last section](#repairs-of-the-papers-proofs) repairs the paper's own proofs. A language "
        "model wrote all of them, no person has reviewed them, and we do not assert that the "
        "results are new.",
        "Each subsection states one [claim](glossary.md#claim), gives its "
        "[verdict](glossary.md#verdict), and proves it in named [steps](glossary.md#step). A step "
        "begins with its [setting](glossary.md#setting), which is its definitions and hypotheses, "
        "and a program checks exactly the formulas that are shown. A step is "
        "[justified](verdicts.md#proofs) in one of three ways:",
        "- *by machine*: z3, SymPy or interval arithmetic derives it for all values of the "
        "parameters;\n"
        "- *by a cited theorem*: it is one application of a named textbook theorem, and is tested "
        "on examples;\n"
        "- *argued in words*: it has a written argument, and is only tested on examples.",
        "A claim is *proved* if it rests on no step of the third kind. Otherwise it has a *written "
        "proof*, and is only *supported*. A step lists what it follows from: earlier steps “in "
        "quotes”, and other claims by their `id`. `geomatch explain ID` also shows what the check "
        "of each step found.",
        "Unless a setting says otherwise, there are n offline vertices and t = τn arrivals, all "
        "independent and uniform, so ties have the probability 0.",
    ]
    for heading, names in (PROOFS | {REPAIRS: REPAIR_PROOFS}).items():
        lines += [f"## {heading}", IDEAS[heading]]
        for name in names:
            lines += proof_section(all_claims()[name], results[name], shown)
    return "\n\n".join(lines) + "\n"


def pages(verification):
    """Return the text of each generated page of the manual, by the path of its file."""
    written = {"errata.md": errata_page, "claims.md": claims_page, "proofs.md": proofs_page}
    return {DOCS / name: page(verification) for name, page in written.items()}


def whole_verification(context=CONTEXT):
    """Check all claims, by default as ``geomatch verify`` does: in the standard profile, with the
    seed 0.
    """
    return run_claims(list(all_claims().values()), context, jobs=2, time_limit=900)


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    verification = whole_verification()
    if not verification.passed:
        raise SystemExit(
            "No page was written, because some claims did not come out as expected. Run "
            "`geomatch verify` to see which."
        )
    for path, text in pages(verification).items():
        path.write_text(text, encoding="utf-8")
    (DOCS / "ratio.svg").write_bytes(
        figures.as_svg(partial(plots.ratio, context=CONTEXT, result=None))
    )
