"""Weeks, packed quarters, two-way tables, clock changes, and parts of a date that are floats."""

import datetime

import numpy as np
import pandas as pd
import pytest

from tsedu import TseduWarning
from tsedu.data import ColumnChoiceError

pytestmark = pytest.mark.filterwarnings("error")


def listed(header, labels):
    return "\n".join([f"{header};v", *(f"{label};{k + 0.5}" for k, label in enumerate(labels))])


def two_way(corner, dates, row, column):
    """A table whose values count up through `dates`, from 0.5."""
    table = pd.DataFrame({"row": row, "column": column, "v": np.arange(len(dates)) + 0.5})
    table = table.pivot(index="row", columns="column", values="v")
    return table.reindex(pd.unique(np.asarray(row))).rename_axis(corner).to_csv()


def assert_counts_through(y, dates):
    assert y.to_dict() == dict(zip(dates, np.arange(len(dates)) + 0.5, strict=True))


MONDAYS = pd.date_range("2018-01-01", "2021-12-27", freq="W-MON")  # 2020 has 53 weeks
ISO = MONDAYS.isocalendar().reset_index(drop=True).astype(int)
DAYS = pd.date_range("2019", "2021-12-31")


@pytest.mark.parametrize("corner", ["Week", "Week no.", "Semaine"])
@pytest.mark.parametrize("label", ["{}", "W{:02}", "Week {}", "{}.0"])
def test_weeks_down_and_years_across(read, corner, label):
    y = read(two_way(corner, MONDAYS, ISO.week.map(label.format), ISO.year))
    assert_counts_through(y, MONDAYS)


@pytest.mark.parametrize("corner", ["", "KW", "Tydzień"])
def test_53_numbered_rows_are_taken_for_weeks(read, corner):
    with pytest.warns(TseduWarning, match="1 to 53 were read as weeks"):
        assert_counts_through(read(two_way(corner, MONDAYS, ISO.week, ISO.year)), MONDAYS)


def test_twelve_weeks_are_not_months(read):
    early = ISO.week <= 12
    with pytest.warns(TseduWarning, match="skips 2018-03-26"):
        y = read(two_way("Week", MONDAYS[early], ISO.week[early], ISO.year[early]))
    assert_counts_through(y.dropna(), MONDAYS[early])


@pytest.mark.parametrize(("corner", "count"), [("", 20), ("Day", 31), ("Day", 12)])
def test_rows_that_no_calendar_explains_are_a_question(read, corner, count):
    rows = (f"{k},{k}.5,{k}.6,{k}.7" for k in range(1, count + 1))
    with pytest.raises(ColumnChoiceError, match=f"holds {count} series"):
        read("\n".join([f"{corner},2019,2020,2021", *rows]))


@pytest.mark.parametrize(
    ("corner", "row", "column"),
    [
        ("Day", DAYS.day_of_year, DAYS.year),
        ("Year", DAYS.year, DAYS.day_of_year.map("Day {:03}".format)),
        ("Day", DAYS.day, DAYS.strftime("%Y-%m")),
        ("Month", DAYS.strftime("%b %Y"), DAYS.day.map("Day {:02}".format)),
    ],
)
def test_tables_of_days(read, corner, row, column):
    assert_counts_through(read(two_way(corner, DAYS, row, column)), DAYS)


@pytest.mark.parametrize("form", ["%d-%b", "%b %d"])
def test_named_days_down_and_years_across(read, form):
    days = DAYS[DAYS.year > 2019]
    assert_counts_through(read(two_way("Date", days, days.strftime(form), days.year)), days)


@pytest.mark.parametrize("form", ["{}{:02}", "{}-{:02}", "{}.{:02}", "{1:02}/{0}"])
@pytest.mark.parametrize(("count", "word", "freq"), [(4, "Quarter", "QS"), (2, "Half", "6MS")])
def test_packed_quarters_and_halves(read, form, count, word, freq):
    labels = [form.format(2015 + k // count, k % count + 1) for k in range(1, 14)]
    dates = pd.date_range("2015", periods=14, freq=freq)[1:]
    assert_counts_through(read(listed(word, labels)), dates)
    with pytest.warns(TseduWarning, match="were read as (quarterly|half-yearly)"):
        assert_counts_through(read(listed("Period", labels)), dates)
    with pytest.warns(TseduWarning, match="skips"):
        assert read(listed("Month", labels)).index[0] == pd.Timestamp("2015-02")


@pytest.mark.parametrize(
    ("dates", "form"), [(MONDAYS, "%G%V"), (MONDAYS, "%G-%V"), (DAYS, "%Y%j"), (DAYS, "%Y-%j")]
)
def test_packed_weeks_and_days(read, dates, form):
    assert_counts_through(read(listed("Period", dates.strftime(form))), dates)


@pytest.mark.parametrize(("header", "form"), [("Year;Week", "{};{}"), ("epiweek", "{}{:02}")])
@pytest.mark.parametrize("start", ["2014-07-20", "2015-07-19", "2008-10-05", "2025-10-05"])
def test_us_epidemiological_weeks(read, header, form, start):
    sundays = pd.date_range(start, periods=40, freq="W-SUN")
    wednesdays = sundays + datetime.timedelta(3)  # a week is in the year of its fourth day
    labels = [form.format(day.year, (day.day_of_year + 6) // 7) for day in wednesdays]
    with pytest.warns(TseduWarning, match="epidemiological"):
        assert_counts_through(read(listed(header, labels)), sundays)


def test_53_weeks_in_every_year_stay_in_order(read):
    labels = [f"{year};{week}" for year in (2017, 2018, 2019) for week in range(1, 54)]
    with pytest.warns(TseduWarning, match="only a guide"):
        y = read(listed("Year;Week", labels))
    assert_counts_through(y, pd.date_range("2017-01-02", periods=159, freq="7D"))


@pytest.mark.parametrize(
    "zone", ["Europe/London", "Europe/Athens", "US/Pacific", "Australia/Hobart"]
)
@pytest.mark.parametrize(
    ("start", "end", "freq"),
    [("03-10", "04-06", "30min"), ("10-01", "11-09", "h"), ("01-01", "12-31", "h")],
)
def test_local_times_over_clock_changes(read, zone, start, end, freq):
    local = pd.date_range(f"2021-{start}", f"2021-{end}", freq=freq, tz=zone).tz_localize(None)
    header, *rows = listed("Time", local).split("\n")
    for order in 1, -1:
        with pytest.warns(TseduWarning, match="clocks seem to change"):
            y = read("\n".join([header, *rows[::order]]))
        assert_counts_through(y, pd.date_range(local[0], periods=len(local), freq=freq))


def test_an_hour_lost_or_repeated_on_another_night_is_no_clock_change(read):
    hours = pd.date_range("2021-06-05", periods=72, freq="h")
    with pytest.warns(TseduWarning, match="skips 2021-06-06 02:00"):
        assert len(read(listed("Time", hours.delete(26)))) == 72
    with pytest.raises(ValueError, match="repeated"):
        read(listed("Time", hours.insert(26, hours[26])))


@pytest.mark.parametrize("number", ["{:.1f}", "{:.2f}", "{:.18e}"])
@pytest.mark.parametrize(
    ("parts", "freq"), [("Year Quarter", "QS"), ("Year Month", "MS"), ("Year Month Day Hour", "h")]
)
def test_whole_numbers_written_as_floats(read, number, parts, freq):
    dates, names = pd.date_range("2018", periods=60, freq=freq), parts.split()
    labels = [";".join(number.format(getattr(t, name.lower())) for name in names) for t in dates]
    for options in {}, {"time": names}:
        assert_counts_through(read(listed(";".join(names), labels), **options), dates)


def test_a_format_that_repeats_a_week_does_not_split_the_rows_by_their_counts(read):
    weeks = [*((2014, k) for k in range(20, 54)), *((2015, k) for k in range(1, 20))]
    rows = [f"{a},{y},{w},{w * ord(a) % 11},{w}.5" for y, w in weeks for a in "ABCD"]
    text = "\n".join(["Area,Year,Week,Cases,Rate", *rows])
    with pytest.raises(ValueError, match=r"'2015 1'.* is repeated.*drop date_format"):
        read(text, "B / Rate", time=["Year", "Week"], date_format="%Y %U")
    with pytest.warns(TseduWarning, match="epidemiological"):
        assert read(text, "B / Rate", time=["Year", "Week"]).tolist() == [w + 0.5 for _, w in weeks]


def test_the_clock_may_stand_before_the_date(read):
    hours = pd.date_range("2021-06-05", periods=72, freq="h")
    assert_counts_through(read(listed("Anfang;Datum", hours.strftime("%H:%M;%Y-%m-%d"))), hours)


@pytest.mark.parametrize("corner", ["Age", "Hour", "Store no."])
@pytest.mark.parametrize("count", [4, 12, 52])
def test_numbered_things_are_not_parts_of_a_year(read, corner, count):
    rows = (f"{k},{k}.5,{k}.6,{k}.7" for k in range(1, count + 1))
    with pytest.raises(ColumnChoiceError, match=f"holds {count} series"):
        read("\n".join([f"{corner},2019,2020,2021", *rows]))


def test_the_advice_on_guessed_months_can_be_followed(read):
    text = "\n".join(["Pen,2019,2020,2021", *(f"{k},{k}.5,{k}.6,{k}.7" for k in range(1, 13))])
    with pytest.warns(TseduWarning, match="read as months.*pass its label as column"):
        read(text)
    assert read(text, "3").tolist() == [3.5, 3.6, 3.7]


@pytest.mark.parametrize(
    ("header", "freq"),
    [("yearweek", "7D"), ("YYYYWW", "7D"), ("Year_Quarter", "QS"), ("yyyymm", "MS")],
)
def test_a_header_may_name_the_year_with_its_part(read, header, freq):
    y = read(listed(header, ["202401", "202402", "202403", "202404"]))
    assert_counts_through(y, pd.date_range("2024", periods=4, freq=freq))


def test_packed_quarters_written_as_floats_get_their_notice(read):
    with pytest.warns(TseduWarning, match="read as quarterly"):
        read(listed("Period", [f"{y}0{q}.0" for y in (2015, 2016) for q in range(1, 5)]))


@pytest.mark.parametrize(
    ("header", "form"), [("MMWR Year;MMWR Week", "2015;{}"), ("mmwr_week", "2015EW{:02}")]
)
def test_a_header_settles_us_weeks(read, header, form):
    y = read(listed(header, map(form.format, range(1, 21))))
    assert_counts_through(y, pd.date_range("2015-01-04", periods=20, freq="7D"))


@pytest.mark.parametrize(
    ("header", "form"),
    [("Time", "{:%FT%TZ}"), ("Time", "{:%F %T}-05:00"), ("Time (UTC)", "{}"), ("Time", "{.value}")],
)
def test_an_hour_lost_from_a_fixed_clock_stays_missing(read, header, form):
    hours = pd.date_range("2023-03-11", periods=72, freq="h")  # US clocks skip 02:00 on the 12th
    with pytest.warns(TseduWarning, match="skips 2023-03-12 02:00"):
        assert len(read(listed(header, map(form.format, hours.delete(26))))) == 72


@pytest.mark.parametrize(("freq", "first"), [("h", "01:00"), ("30min", "00:00")])
@pytest.mark.parametrize(
    ("start", "end"), [("03-10", "04-01"), ("10-25", "11-09"), ("03-01", "12-01")]
)
@pytest.mark.parametrize("zone", ["US/Central", "Europe/London"])
def test_periods_counted_from_midnight_over_clock_changes(read, zone, start, end, freq, first):
    times = pd.date_range(f"2023-{start}", f"2023-{end}", freq=freq, tz=zone)
    counts = pd.Series(1, times).groupby(times.date).cumsum()
    with pytest.warns(TseduWarning, match="clocks seem to change"):
        y = read(listed("Date;Hour Ending", map("{};{}".format, times.date, counts)))
    assert_counts_through(y, pd.date_range(f"2023-{start} {first}", periods=len(times), freq=freq))


@pytest.mark.parametrize("order", [1, -1])
def test_a_clock_change_is_located_and_leaves_the_order_of_day_and_month_clear(read, order):
    times = pd.date_range("2023-11-03", periods=120, freq="h", tz="US/Eastern")[::order]
    with pytest.warns(TseduWarning, match="change near '11/05/2023 01:00'"):
        assert len(read(listed("Time", times.strftime("%m/%d/%Y %H:%M")))) == 120
