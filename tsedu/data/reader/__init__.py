"""The steps of `read_series`, from bytes to a Series.

    source, text, spaced, workbook           a file becomes tables of text cells
    stamps, time_column, split_dates, axis   which cells are dates
    layout, dated, undated, by_month         every series that a table holds
    headers, edges, groups                   its names and its rows
    choice                                   the one that was asked for
    values, numbers, missing                 its values
    date_order, calendar, timeline           its index

Each step either knows or asks. What is done on a guess is told in a notice.
"""
