"""Find every series in a table, with its names, rows and dates, and choose one."""
