"""The initial distributions of particle volumes for the coagulation equation, one per module."""
