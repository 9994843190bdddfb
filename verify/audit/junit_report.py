"""Write the report of ``geomatch verify --junit``: one JUnit test case for each claim, which passes
if the claim got the verdict that is on record for it.
"""

import re
from xml.etree import ElementTree

from proofs_checks.claim import Verdict
from verify.audit.errata import counts
from verify.audit.legend import CHECKER_FAILURE
from verify.audit.runner import Verification

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def render(verification: Verification) -> str:
    errors = verification.verdicts[Verdict.ERROR]
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        root,
        "testsuite",
        name="geomatch verify",
        tests=str(len(verification.results)),
        failures=str(sum(not result.passed for _, result in verification.results) - errors),
        errors=str(errors),
        skipped="0",
        time=f"{verification.seconds:.2f}",
    )
    properties = ElementTree.SubElement(suite, "properties")
    for name, value in [
        ("profile", verification.context.profile),
        ("seed", verification.context.seed),
        ("errata", counts(verification)),
    ]:
        ElementTree.SubElement(properties, "property", name=name, value=str(value))
    for claim, result in verification.results:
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
            if claim.id in verification.unjudged:
                problem.text += f"\n{CHECKER_FAILURE}"
        lines = [f"verdict: {result.verdict}"]
        if claim.place:
            lines.append(f"place: {claim.place}")
        lines += [finding.text for finding in result.findings]
        ElementTree.SubElement(case, "system-out").text = "\n".join(lines)
    ElementTree.indent(root)
    document = ElementTree.tostring(root, encoding="unicode")
    return '<?xml version="1.0" encoding="utf-8"?>\n' + _NOT_IN_XML.sub("\ufffd", document) + "\n"
