"""The time axis of a series: its order, its step and open days, its season and its continuation.

`labels` reads an index as dates, `grid` finds the calendar that dates keep, and `axis` uses both.
"""

from tsedu.core.calendar.axis import future_index, season_of, seasonal_period, with_holidays
from tsedu.core.calendar.labels import dates_of, label

__all__ = ["dates_of", "future_index", "label", "season_of", "seasonal_period", "with_holidays"]
