"""What a user runs: the ``geomatch`` command."""

__all__: list[str] = []
