"""Test statements without proving them: by numerical evaluation, enumeration and simulation."""
