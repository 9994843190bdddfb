"""Measure how well ``geomatch coagulation`` tells correct solvers from mistaken ones."""
