"""Exact solutions of Smoluchowski's coagulation equation for the density n of particle volumes.

    ∂n(x)/∂T = ½ ∫₀ˣ K(y, x − y) n(y) n(x − y) dy − n(x) ∫ K(x, y) n(y) dy

The *kernel* K is the rate at which two particles merge, and the *start* is the distribution of
volumes at T = 0. The units make the start's number of particles and mean volume 1.

Each solution is a series over j, the number of initial particles that a particle is made of. A term
is a weight that depends on the kernel, times the density of a sum of j initial volumes.
"""
