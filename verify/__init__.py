"""The ``geomatch`` command line, and the pytest assertions in ``verify.testing``.

Of this package's modules, only ``verify.testing`` is meant for users to import.
"""

__all__: list[str] = []
