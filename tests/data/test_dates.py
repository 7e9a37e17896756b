import numpy as np
import pandas as pd
import pytest

from tsedu.core.calendar import future_index
from tsedu.core.checks import TseduWarning
from tsedu.data import DateOrderError

pytestmark = pytest.mark.filterwarnings("error")


def table(dates, header="When;Value"):
    return "\n".join([header, *(f"{date};{k}.5" for k, date in enumerate(dates))])


@pytest.mark.parametrize(
    ("dates", "start", "freq", "period"),
    [
        ("2019M11|2019M12|2020M01", "2019-11", "MS", 12),
        ("201911|201912|202001", "2019-11", "MS", 12),
        ("11.2019|12.2019|01.2020", "2019-11", "MS", 12),
        ("Nov-59|Dec-59|Jan-60", "1959-11", "MS", 12),
        ("Nov-99|Dec-99|Jan-00", "1999-11", "MS", 12),
        ("déc. 2019|janv. 2020|févr. 2020", "2019-12", "MS", 12),
        ("März 2020|April 2020|Mai 2020", "2020-03", "MS", 12),
        ("2019年11月|2019年12月|2020年1月", "2019-11", "MS", 12),
        ("Nov 2019|2019-12-01|Jan 2020 (p)", "2019-11", "MS", 12),
        ("1871.09|1871.1|1871.11|1871.12|1872.01", "1871-09", "MS", 12),
        ("1949.83|1949.92|1950|1950.08", "1949-11", "MS", 12),
        ("1949,875|1949,958|1950,042", "1949-11", "MS", 12),
        ("2020-01-15|2020-02-14|2020-03-16", "2020-01", "MS", 12),
        ("2020-01-31|2020-02-28|2020-03-31", "2020-01-31", "BME", 12),
        ("Q4 2019|Q1 2020|Q2 2020", "2019-10", "QS-JAN", 4),
        ("Oct-Dec 2019|Jan-Mar 2020|Apr-Jun 2020", "2019-10", "QS-JAN", 4),
        ("4Q19|1Q20|2Q20", "2019-10", "QS-JAN", 4),
        ("2019 IV|2020 I|2020 II", "2019-10", "QS-JAN", 4),
        ("4. Quartal 2019|1. Quartal 2020|2. Quartal 2020", "2019-10", "QS-JAN", 4),
        ("2019:2|2019:3|2019:4|2020:1", "2019-04", "QS-JAN", 4),
        ("2019.2|2019.3|2019.4|2020.1", "2019-04", "QS-JAN", 4),
        ("Dec-2019|Mar-2020|Jun-2020", "2019-12", "QS-MAR", 4),
        ("31/12/2019|31/03/2020|30/06/2020", "2019-12-31", "QE-DEC", 4),
        ("2019-S2|2020-S1|2020-S2", "2019-07", "6MS", 2),
        ("1659|1660|1661*", "1659", "YS-JAN", 1),
        ("1990.0|1991.0|1992.0", "1990", "YS-JAN", 1),
        ("1790|1800|1810", "1790", "10YS-JAN", 1),
        ("2009-10|2010-11|2011-12", "2009", "YS-JAN", 1),
        ("2020-W52|2020-W53|2021-W01", "2020-12-21", "W-MON", 52),
        ("Friday, May 1st, 2020|Saturday, May 2nd, 2020|Sunday, May 3rd, 2020", "2020-05", "D", 7),
        ("2020-01-01T22:00Z|2020-01-01T23:00Z|2020-01-02T00:00Z", "2020-01-01 22:00", "h", 24),
        ("1/13/20 11:30 AM|1/13/20 12:00 PM|1/13/20 12:30 PM", "2020-01-13 11:30", "30min", 48),
    ],
)  # fmt: skip
def test_ways_to_write_a_date(read, dates, start, freq, period):
    dates = dates.split("|")
    y = read(table(dates))
    assert (y.index[0], y.index.freqstr, y.attrs["period"]) == (pd.Timestamp(start), freq, period)
    assert y.tolist() == [k + 0.5 for k in range(len(dates))]


@pytest.mark.parametrize(
    ("header", "dates", "start", "freq"),
    [
        ("Year;Month;V", "2019;11|2019;12|2020;1", "2019-11", "MS"),
        ("Month;Year;V", "1;2020|2;2020|3;2020", "2020-01", "MS"),
        ("Year;Quarter;V", "2019;3|2019;4|2020;1", "2019-07", "QS-JAN"),
        ("Year;Quarter;Month;V", "2019;4;11|2019;4;12|2020;1;1", "2019-11", "MS"),
        (";;V", "2019;Nov|;Dec|2020;Jan|;Feb", "2019-11", "MS"),
        ("", "2019;2|2019;3|2019;4|2020;1|2020;2", "2019-04", "QS-JAN"),
        ("", "2020;1;30|2020;1;31|2020;2;1|2020;2;2", "2020-01-30", "D"),
        ("Day;Month;Year;V", "30;1;2020|31;1;2020|1;2;2020", "2020-01-30", "D"),
        ("Year;Week;V", "2020;52|2020;53|2021;1", "2020-12-21", "W-MON"),
        ("Date;Time;V", "2020-1-1;22:00|2020-1-1;23:00|2020-1-2;0:00", "2020-01-01 22:00", "h"),
        ("Date;V", "43831|43862|43891", "2020-01", "MS"),
        ("timestamp;V", "1577836800|1577923200|1578009600", "2020-01", "D"),
    ],
)  # fmt: skip
def test_dates_that_need_other_columns_or_a_header(read, header, dates, start, freq):
    y = read(table(dates.split("|"), header))
    assert (y.index[0], y.index.freqstr) == (pd.Timestamp(start), freq)
    assert y.tolist() == [k + 0.5 for k in range(dates.count("|") + 1)]


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y"])
@pytest.mark.parametrize("freq", ["MS", "QS", "D", "B", "W-WED"])
def test_the_regular_reading_of_day_and_month_is_taken(read, form, freq):
    index = pd.date_range("2020-01-01", periods=14, freq=freq)
    assert read(table(index.strftime(form))).index.tolist() == index.tolist()


def test_two_digit_years_first(read):
    index = pd.date_range("2020-01-01", periods=30, freq="MS")
    assert read(table(index.strftime("%y-%m-%d"))).index.tolist() == index.tolist()


def test_two_regular_readings_are_a_question(read):
    text = table(f"01/{k:02}/2020" for k in range(1, 13))
    with pytest.raises(DateOrderError, match=r"row 3.*both readings.*dayfirst=True") as caught:
        read(text)
    assert (caught.value.argument, caught.value.choices) == ("dayfirst", [True, False])
    assert read(text, dayfirst=True).index.freqstr == "MS"
    assert read(text, dayfirst=False).index.freqstr == "D"


def test_no_regular_reading_is_a_question(read):
    with pytest.raises(DateOrderError, match="neither"):
        read(table(["01/02/2020", "07/03/2020", "09/03/2020", "04/11/2021"]))
    with pytest.raises(DateOrderError, match=r"row 3.*row 2.*one way"):
        read(table(["13/01/2020", "01/14/2020", "15/01/2020", "01/16/2020"]))


def test_dayfirst_that_does_not_fit(read):
    with pytest.raises(ValueError, match=r"row 3.*dayfirst=True"):
        read(table(["01/12/2020", "01/13/2020"]), dayfirst=True)


def test_one_slip_does_not_turn_all_dates_round(read):
    dates = pd.date_range("2020-01", periods=24, freq="MS").strftime("%m/%d/%Y").tolist()
    dates[12] = "13/01/2020"
    with pytest.raises(ValueError, match="row 14"):
        read(table(dates))


@pytest.mark.parametrize(
    ("dates", "skipped"),
    [
        ("2020-01|2020-02|2020-04", "2020-03-01"),
        ("2020-01|2020-03|2020-05", "2020-02-01"),
        ("2020-01-31|2020-02-29|2020-04-30", "2020-03-31"),
        ("2020Q1|2020Q3|2020Q4", "2020-04-01"),
        ("2000|2001|2003", "2002-01-01"),
        ("2020-01-06|2020-01-13|2020-01-27", "2020-01-20"),
        ("2020-01-03|2020-01-04|2020-01-06", "2020-01-05"),
    ],
)
def test_a_skipped_date_is_a_missing_value(read, dates, skipped):
    with pytest.warns(TseduWarning, match=f"skips {skipped}"):
        y = read(table(dates.split("|")))
    assert np.isnan(y[skipped]) and y.count() == 3 and y.index.freq is not None


def test_weekends_and_holidays_are_not_gaps_but_a_lost_month_is(read):
    days = pd.bdate_range("2024-01-02", "2024-04-30").drop(["2024-01-15", "2024-03-29"])
    y = read(table(days.date))
    assert y.index.tolist() == days.tolist() and y.attrs["period"] == 5
    assert future_index(y.index, 4)[-1] == pd.Timestamp("2024-05-06")
    with pytest.warns(TseduWarning, match="skips 2024-02-01"):
        y = read(table(days[days.month != 2].date))
    assert y.index[y.isna()].tolist() == days[days.month == 2].tolist()


def test_a_market_that_trades_from_sunday_to_thursday(read):
    days = pd.bdate_range("2024-01-07", periods=40, freq="C", weekmask="Sun Mon Tue Wed Thu")
    y = read(table(days.date))
    assert y.index.tolist() == days.tolist() and y.attrs["period"] == 5


def test_a_quarterly_column_in_a_monthly_table(read):
    months = pd.period_range("2020-01", periods=30, freq="M")
    text = "\n".join(f"{month},{k / 2},{'' if k % 3 else k}" for k, month in enumerate(months))
    y = read(text, 2)
    assert (y.tolist(), y.attrs["period"]) == (list(range(0, 30, 3)), 4)


def test_shuffled_dates_are_sorted_with_a_notice(read):
    with pytest.warns(TseduWarning, match="out of order.*row 4"):
        y = read(table(["2020-01", "2020-03", "2020-02", "2020-04"]))
    assert y.tolist() == [0.5, 2.5, 1.5, 3.5]


def test_hours_across_a_clock_change_go_to_utc(read):
    hours = pd.date_range("2023-10-29", periods=6, freq="h", tz="UTC")
    local = [f"2023-10-29T0{h}:00+0{zone}:00" for h, zone in zip("223456", "211111", strict=True)]
    with pytest.warns(TseduWarning, match="UTC"):
        assert read(table(local)).index.tolist() == hours.tz_localize(None).tolist()


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        ("2020-01|2020-02|2020-02|2020-03", "row 4 is repeated from row 3"),
        ("2020|2021|2021|2022", "row 4 is repeated from row 3"),
        ("2020-01-01|2020-01-01", "row 3 is repeated from row 2"),
        ("2020-02-28|2020-02-29|2020-02-30", "row 4.*not a valid date"),
        ("2020-11|2020-12|2020-13", "row 4.*not a valid date"),
        ("2020-01|soon|2020-03|2020-04", "row 3.*'soon' is not a date"),
        ("2020-01||2020-03|2020-04", "row 3.*no date"),
        ("2O20-01|2020-02|2020-03|2020-04", "row 2.*not a date"),
        ("2020-01|2020-02|2020-03|202-04", "row 5.*not a date"),
        ("30-Jan|31-Jan|1-Feb|2-Feb", "no year"),
    ],
)
def test_bad_dates_are_refused_by_row(read, dates, message):
    with pytest.raises(ValueError, match=message):
        read(table(dates.split("|")))


def test_dates_that_are_not_understood_are_reported(read):
    with pytest.warns(TseduWarning, match="not understood as dates"):
        y = read(table(["marzec 2020", "luty 2020", "styczeń 2020"]))
    assert y.index.tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("header", "form", "freq"),
    [
        ("year;month;day;hour", "%Y;%m;%d;%H", "h"),
        ("hour;day;month;year", "%H;%d;%m;%Y", "h"),
        ("YY;MM;DD;hh;mm", "%Y;%m;%d;%H;%M", "30min"),
        ("YEAR;MO;DY;HR", "%Y;%m;%d;%H", "3h"),
        ("Jahr;a;b;c;d;e;Monat", "%Y;x;x;x;x;x;%m", "MS"),
        ("MESS_DATUM", "%Y%m%d%H", "h"),
        ("TIMESTAMP", "%Y%m%d%H%M", "30min"),
        ("# STN;YYYYMMDD;HH", "x;%Y%m%d;%H", "h"),
        ("YEAR;DOY", "%Y;%j", "D"),
        ("Date;Site;Hour", "%Y-%m-%d;x;%H", "h"),
        ("Date;Time", "%Y%m%d;%H%M", "30min"),
    ],
)
def test_a_date_split_over_any_columns(read, header, form, freq):
    index = pd.date_range("2019-12-30", periods=100, freq=freq)
    assert read(table(index.strftime(form), f"{header};V")).index.tolist() == index.tolist()


@pytest.mark.parametrize("header", ["yyyy;mm;af;V\n;;days;mm", "Year;Month;Days;V"])
def test_a_unit_is_no_part_of_a_date(read, header):
    text = table((f"2020;{month};{month + 7}" for month in range(1, 13)), header)
    assert read(text, 2).to_dict() == {pd.Timestamp(2020, m, 1): m + 7 for m in range(1, 13)}


@pytest.mark.parametrize(
    ("name", "freq"), [("Month", "MS"), ("Week", "W-MON"), ("Período", "QS"), ("Okres", "ME")]
)
def test_day_numbers_under_any_name_for_time(read, name, freq):
    index = pd.date_range("2021", periods=8, freq=freq)
    assert (
        read(table((index - pd.Timestamp("1899-12-30")).days, f"{name};V")).index.tolist()
        == index.tolist()
    )


@pytest.mark.parametrize("layout", ["across", "down", "listed", "listed backwards"])
def test_months_of_a_financial_year(read, layout):
    index = pd.date_range("2012-07", periods=36, freq="MS")
    months, years = list(index[:12].strftime("%b")), [f"{y}/{y + 1}" for y in (2012, 2013, 2014)]
    grid = [
        ["Year", *months],
        *([year, *range(12 * k, 12 * k + 12)] for k, year in enumerate(years)),
    ]
    listed = [[years[t // 12], months[t % 12], t] for t in range(36)]
    rows = {"across": grid, "down": zip(*grid, strict=True), "listed": listed}.get(
        layout, listed[::-1]
    )
    y = read("\n".join(",".join(map(str, row)) for row in rows))
    assert y.to_dict() == {month: t for t, month in enumerate(index)}


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("t,v\n2021年,2\n2020年,1", "2020-01-01"),
        ("t,v\n2020年第四季度,2\n2020年第三季度,1", "2020-07-01"),
        ("t,v\n2020년 3분기,2\n2020년 2분기,1", "2020-04-01"),
        ("year,half,v\n2020,2,1\n2021,1,2", "2020-07-01"),
    ],
)
def test_more_years_and_their_parts(read, text, first):
    y = read(text)
    assert (y.tolist(), str(y.index[0].date())) == ([1, 2], first)


def test_dayfirst_without_dates_is_pointed_out(read):
    with pytest.warns(UserWarning, match="dayfirst= has no effect"):
        read("v\n1\n2\n5", dayfirst=True)
