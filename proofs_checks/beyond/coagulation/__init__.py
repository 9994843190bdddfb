"""The exact solutions of Smoluchowski's coagulation equation, and the library's values of them.

Each module whose name begins with ``coagulation`` holds the formula for one kernel and one start,
and the two claims that show it. The other modules build those claims and evaluate their text.
"""
