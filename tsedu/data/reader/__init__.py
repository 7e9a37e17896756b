"""The steps of `read_series`, from bytes to a Series.

    source, text, spaced, workbook   a file becomes tables of text cells
    stamps, time_column, axis        which cells are dates, and which way time runs
    dated, undated, groups, headers  every series that a table holds, and its names
    choice                           the one that was asked for
    numbers, missing                 its values
    date_order, calendar             its index

Each step either knows or asks. What is done on a guess is told in a notice.
"""
