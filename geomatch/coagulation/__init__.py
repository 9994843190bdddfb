"""Exact solutions of Smoluchowski's coagulation equation, for each kernel and each start.

    ∂n(x)/∂T = ½ ∫₀ˣ K(y, x − y) n(y) n(x − y) dy − n(x) ∫ K(x, y) n(y) dy

Volumes are in units of the start's mean volume, and numbers in units of its number. Each solution
is a series over j, the number of initial particles that a particle is made of. A term is the
kernel's weight times the start's density of the sum of j initial volumes.
"""
