"""Circuit theory: the nodal solver, lines, and the papers' synthesis formulas."""
