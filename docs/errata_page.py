"""Generate docs/errata.md, the list of errata that the paper's authors read beside their PDF."""

from docs.markdown import NOTICE, anchor, markdown, table
from proofs_checks.claim import Verdict
from proofs_checks.findings import Kind, describe
from proofs_checks.paper.former_errata import fates
from proofs_checks.paper.repairs import all_slips
from verify.audit.errata import by_cause, counts, places_to_edit
from verify.audit.standing import headline, standings

REPAIR_PROOFS = [
    "walk-tail",
    "walk-share-range",
    "short-edges",
    "total-length",
    "mass-bounds",
    "wormald",
]
"""The ids of the claims whose corrections have a proof in the last section of docs/proofs.md, in
the order of that section.
"""


def counterexamples(result):
    """Yield a description of each counterexample to a claim, with no digits that depend on the
    machine.
    """
    for part, found in result.counterexamples.items():
        evidence = next(
            finding.evidence
            for finding in result.findings
            if finding.evidence.counterexample == found
        )
        if evidence.kind is not Kind.STATISTICAL:
            yield found.summary
        elif "claimed" in found.values:  # Two digits only: later ones depend on NumPy's version.
            measured = sum(found.values["interval"]) / 2
            yield (
                f"at {describe(found.values['where'])}, {part} is about {measured:.2g} in "
                f"simulation, not {found.values['claimed']:.3g}"
            )
        else:
            where = describe(found.values["where"])
            yield f"at {where}, simulation rejects what the printed statement says of {part}"


def section(erratum):
    """Return the Markdown paragraphs on one erratum: what to change, both statements, and the
    evidence.
    """
    claim, correction, result = erratum.claim, erratum.correction, erratum.result
    sides = erratum.sides
    kind = correction.severity.capitalize()
    if correction.part_of:
        kind = f"This repeats the fault of `{correction.part_of}`, and is counted with it"
    evidence = "is proved" if result.correction_verdict is Verdict.PROVED else "passes our tests"
    if claim.id in REPAIR_PROOFS:
        evidence += " and has [a written proof](proofs.md#repairs-of-the-papers-proofs)"
    elif claim.steps and result.correction_verdict is Verdict.SUPPORTED:
        evidence += f" and has a written proof, which `geomatch explain {claim.id}` shows"
    rows = [
        *([f"**Both versions begin:** {markdown(sides.shared)}"] if sides.shared else []),
        f"**As printed:** {markdown(sides.printed)}",
        f"**Corrected:** {markdown(sides.corrected)}",
        *(f"**Counterexample:** {markdown(found)}." for found in counterexamples(result)),
        f"**Where to edit:** {places_to_edit(erratum.edits)}.",
        f"**The correction** is stated for {markdown(correction.holds_for)}. It {evidence}.",
        f"**Later use:** {markdown(erratum.use)}",
    ]
    if claim.assumptions:
        rows.append(f"**How we read it:** {markdown(' '.join(claim.assumptions))}")
    return [
        f"### {claim.place}: {markdown(claim.title)}",
        f"{markdown(correction.change)} *{kind}. The id of this claim is `{claim.id}`.*",
        "\n".join(f"- {row}" for row in rows),
    ]


def opening(verification):
    """Return the paragraphs that open the errata page: what stands, and what an author must do."""
    causes = [cause for cause, _ in by_cause(verification) if cause.repair]
    return [
        f"**{headline(verification)}**",
        "This page lists each [erratum](glossary.md#erratum) in the paper: a statement that is "
        "false as printed, with a counterexample and a correction. The table gives our "
        "[verdict](glossary.md#verdict) on each main theorem. It is *proved* if every "
        "[step](glossary.md#step) of our own proof is derived by machine or applies a cited "
        "textbook theorem, and *supported* if some steps are only argued in words and tested.",
        table(
            ["", "Is it true?", "The paper's own proof"],
            [
                [
                    standing.theorem.number,
                    f"{standing.verdict}, by [{standing.truth}](proofs.md)",
                    standing.of_the_paper,
                ]
                for standing in standings(verification)
            ],
        ),
        f"**{len(causes)} faults need a new argument, and so need your thought.** Our patch to "
        "the paper's LaTeX supplies an argument for each. A language model wrote that text and no "
        "person has reviewed it, so please read it as a proposal.",
        "\n".join(
            f"{number}. [{cause.title}](#{anchor(cause.title)}). {markdown(cause.repair)}"
            for number, cause in enumerate(causes, 1)
        ),
        "**The other faults need only local edits, and the patch makes those too.** To apply the "
        "patch, run these commands in the folder of your LaTeX source. Every theorem, lemma and "
        "equation keeps its number.",
        "```text\ngeomatch patch paper.tex --output errata.diff\npatch -p1 < errata.diff\n```",
        f"There are {counts(verification)} [Verdicts](verdicts.md#errata) defines these kinds. "
        "The errata follow, grouped by cause. After them comes a [table](#slips-of-the-pen) of "
        "[slips of the pen](glossary.md#slip), which are lesser faults with no counterexample.",
        "Places such as “Lemma 9” are those of the PDF, and line numbers are those of the LaTeX "
        "source that we audited. Each statement is our transcription, exactly as the checks read "
        "it, and not a quotation. A statement together with its checks is called a "
        "[claim](glossary.md#claim), and `geomatch explain ID` computes the counterexample to the "
        "claim with that id again.",
    ]


def errata_page(verification):
    lines = [NOTICE, "# Errata", *opening(verification)]
    for cause, members in by_cause(verification):
        lines += [f"## {cause.title}", *(line for erratum in members for line in section(erratum))]
    slips = [[slip.place, markdown(slip.text), places_to_edit(slip.edits)] for slip in all_slips()]
    lines += [
        "## Slips of the pen",
        f"These {len(slips)} slips were found by reading alone. They have no counterexample, and "
        "are not counted among the errata. Each is wrong notation, a step that is left out, or a "
        "formula that is true but not what is meant. The patch mends them too.",
        table(["Place", "Slip", "Where to edit"], slips),
        "## Merged and withdrawn ids",
        "These ids name errata that we have withdrawn, or that we count with another erratum. The "
        "commands still accept them.",
        "\n".join(
            f"- {fate}" for fate in fates(claim for claim, _ in verification.results).values()
        ),
    ]
    return "\n\n".join(lines) + "\n"
