"""The time axis of a series: its order, step, seasonal period and future dates.

`labels` converts an index to dates, `grid` infers their calendar, and `axis` uses both.
"""

from tsedu.core.calendar.axis import future_index, season_of, seasonal_period, with_holidays
from tsedu.core.calendar.labels import dates_of, label

__all__ = ["dates_of", "future_index", "label", "season_of", "seasonal_period", "with_holidays"]
