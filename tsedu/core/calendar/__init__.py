"""The time axis of a series: its order, step, seasonal period and future dates.

`labels` converts an index to dates, `grid` infers their calendar, and `axis` uses both.
"""

from tsedu.core.calendar.axis import future_index, insert_holidays, resolve_period, seasonal_period
from tsedu.core.calendar.labels import dates_of, format_label

__all__ = [
    "dates_of",
    "format_label",
    "future_index",
    "insert_holidays",
    "resolve_period",
    "seasonal_period",
]
