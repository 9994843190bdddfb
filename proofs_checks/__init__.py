"""The statements of the audited paper as claims, and the code that tests and proves each claim.

To use the verdicts from another program, run the ``geomatch`` command and read its JSON report.
"""

__all__: list[str] = []
