"""Writes numbers, p-values, formulas, arithmetic and tables, for a terminal or a notebook."""
