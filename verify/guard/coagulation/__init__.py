"""The command ``geomatch coagulation``, which checks a coagulation solver's output."""
