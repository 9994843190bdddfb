"""Claims that solve the paper's equations in closed form, and derive the competitive ratio."""
