"""``value`` and ``simulate``: trustworthy numbers, exact or simulated."""
