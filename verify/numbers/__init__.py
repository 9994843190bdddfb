"""The commands ``geomatch value`` and ``geomatch simulate``, which compute the paper's quantities
to any precision, or estimate them on random graphs.
"""
