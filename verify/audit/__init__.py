"""``verify`` and ``explain``: choose claims, judge them, and report."""
