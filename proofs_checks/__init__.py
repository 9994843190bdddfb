"""The paper, claim by claim. Internal: use the ``geomatch`` command and its JSON report."""

__all__: list[str] = []
