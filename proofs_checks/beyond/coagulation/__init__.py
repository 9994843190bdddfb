"""Claims about the exact solutions of Smoluchowski's coagulation equation.

Each module whose name begins with ``coagulation`` holds the formula for one kernel and one initial
distribution, and two claims: that the formula solves the equation, and that the library evaluates
it accurately. The other modules build those claims and evaluate their text.
"""
