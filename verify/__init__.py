"""What a user runs: the ``geomatch`` command. Of the Python here, only ``testing`` is public."""

__all__: list[str] = []
