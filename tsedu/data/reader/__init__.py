"""The stages of `read_series`. Each raises an error on ambiguity, or reports its guess.

A part imports only from those before it: errors, assumptions, table, numbers, dates, cells, layout,
read. `cells` runs first but is imported late, because it chooses a separator by counting the
numbers and dates that each separator produces. The parser of dates is in `core.calendar`.
"""
