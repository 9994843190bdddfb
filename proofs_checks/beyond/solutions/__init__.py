"""Beyond the paper: its equations solved, and what follows for the competitive ratio."""
