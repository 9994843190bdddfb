"""The run as JUnit XML: a test case for each claim, which passes on the expected verdict."""

import re
from xml.etree import ElementTree

from proofs_checks.claim import Verdict
from verify.audit.errata import counts
from verify.audit.runner import Verification

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def render(run: Verification) -> str:
    errors = run.verdicts[Verdict.ERROR]
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        root,
        "testsuite",
        name="geomatch verify",
        tests=str(len(run.results)),
        failures=str(sum(not result.passed for _, result in run.results) - errors),
        errors=str(errors),
        skipped="0",
        time=f"{run.seconds:.2f}",
    )
    properties = ElementTree.SubElement(suite, "properties")
    for name, value in [
        ("profile", run.context.profile),
        ("seed", run.context.seed),
        ("errata", counts(run)),
    ]:
        ElementTree.SubElement(properties, "property", name=name, value=str(value))
    for claim, result in run.results:
        case = ElementTree.SubElement(
            suite,
            "testcase",
            classname=claim.label or "beyond the paper",
            name=claim.id,
            time=f"{result.seconds:.2f}",
        )
        if not result.passed:
            tag = "error" if result.verdict is Verdict.ERROR else "failure"
            problem = ElementTree.SubElement(case, tag, message=result.problems[0])
            problem.text = "\n".join(result.problems)
        lines = [
            f"verdict: {result.verdict}",
            *[f"place: {claim.place}"] * bool(claim.place),
            *(each.text for each in result.findings),
        ]
        ElementTree.SubElement(case, "system-out").text = "\n".join(lines)
    ElementTree.indent(root)
    document = ElementTree.tostring(root, encoding="unicode")
    return '<?xml version="1.0" encoding="utf-8"?>\n' + _NOT_IN_XML.sub("\ufffd", document) + "\n"
