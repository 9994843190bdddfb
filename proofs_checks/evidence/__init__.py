"""The ways of gathering evidence, shared by the claims."""
