"""Check a coagulation solver by its moments over time: the number M0, the volume M1, and M2."""
