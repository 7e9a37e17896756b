"""The parser of dates that are written as text, in a file or in an index.

A part imports only from those before it: words, cells, stamps, spellings, formats, whole_column,
dates. `whole_column` turns text into stamps, and `dates` turns stamps into dates.
"""
