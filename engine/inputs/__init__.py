"""How an input is declared, and how numbers, units and thresholds are written."""
