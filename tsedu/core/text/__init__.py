"""Numbers, formulas and tables, each written once for a terminal and a notebook alike."""
