"""`time` and `date_format` read any tidy table."""

import numpy as np
import pandas as pd
import pytest

from tsedu.core.checks import TseduWarning

pytestmark = pytest.mark.filterwarnings("error")


def tidy(index, form, header):
    """A | splits the date over columns, which stand after the values."""
    dates = [day.strftime(form.replace("%q", str(day.quarter))) for day in index]
    rows = [f"{k}.5|{date}" for k, date in enumerate(dates)]
    return "\n".join([f"v|{header}", *rows[::-1]]).replace("|", ",")


@pytest.mark.parametrize(
    ("freq", "form", "header"),
    [
        ("MS", "m%my%Y", "When"),
        ("MS", "%y%m", "Code"),
        ("MS", "%m|%Y", "Miesiąc|Rok"),
        ("QS", "%q/%Y", "When"),
        ("QS", "%Y|%q", "a|b"),
        ("YS", "FY%y", "When"),
        ("W-MON", "%G|%V", "a|b"),
        ("W-MON", "wk %V of %G", "When"),
        ("D", "%Y%j", "When"),
        ("D", "%y%m%d", "When"),
        ("D", "%m|%d|%Y", "a|b|c"),
        ("D", "%Y-%d-%m", "When"),
        ("h", "%Y%m%d%H", "MESS_DATUM"),
        ("h", "%H|%d|%m|%Y", "a|b|c|d"),
        ("30min", "%d%b%Y:%H:%M:%S", "When"),
        ("30min", "%I.%M %p|%d/%m/%Y", "a|b"),
    ],
)
def test_any_format(read, freq, form, header):
    index = pd.date_range("2019-12-20", periods=30 if freq != "YS" else 6, freq=freq)
    text, date_format = tidy(index, form, header), form.replace("|", " ")
    for time in header.split("|"), range(1, header.count("|") + 2):
        y = read(text, time=time, date_format=date_format)
        assert y.to_dict() == {day: k + 0.5 for k, day in enumerate(index)}
    if "|" not in form:
        assert read(text, date_format=form).equals(y)


@pytest.mark.parametrize(
    ("freq", "form", "header"),
    [
        ("MS", "%Y|%m", "Rok|Miesiąc"),
        ("QS", "%Y|%q", "a|b"),
        ("D", "%d|%b|%Y", "a|b|c"),
        ("h", "%Y|%m|%d|%H", "year|month|day|hour"),
        ("h", "%Y-%m-%d|%H:%M", "a|b"),
    ],
)
def test_usual_dates_need_no_format(read, freq, form, header):
    index = pd.date_range("2019-12-20", periods=30, freq=freq)
    assert read(tidy(index, form, header), time=header.split("|")).index.tolist() == index.tolist()


def test_time_picks_one_of_two_dates(read):
    text = "Ordered,Sent,v\n2020-01-01,2020-03-01,5\n2020-02-01,2020-04-01,7"
    y = read(text, time="sent")
    assert (y.index[0].month, y.attrs["assumed"]["time"]) == (3, ["Sent"])


def test_time_with_a_label_and_in_one_sheet(read, workbook):
    rows = [[shop, f"{m}x2020", m * size] for m in (1, 2, 3) for shop, size in (("A", 1), ("B", 9))]
    book = workbook(Notes=[["Pages", 2], ["Tables", 1]], Data=[["Shop", "When", "v"], *rows])
    assert read(book, "B", time="When", date_format="%mx%Y").tolist() == [9, 18, 27]


def test_hours_from_1_to_24(read):
    text = "Day,Slot,v\n" + "".join(f"2020-01-0{d},{h},1.5\n" for d in "12" for h in range(1, 25))
    y = read(text, time=["Day", "Slot"], date_format="%Y-%m-%d %H")
    assert y.index.tolist() == pd.date_range("2020-01-01 01:00", "2020-01-03", freq="h").tolist()


@pytest.mark.parametrize("times", ["30 10 20", "0.3 0.1 0.2", "W3 W1 W2"])
def test_times_that_are_no_dates_give_the_order(read, times):
    rows = (f"{time},{value}" for time, value in zip(times.split(), (6, 5, 7), strict=True))
    assert read("\n".join(["V1,V2", *rows]), time="V1").to_dict() == {0: 5, 1: 7, 2: 6}


def test_numbered_times_with_a_label(read):
    assert read("t,shop,v\n2,A,7\n1,A,5\n1,B,1\n2,B,2", "A", time="t").tolist() == [5, 7]


def test_month_names_in_a_format_need_not_be_english(read):
    y = read("t,v\nFebruar_2020,5\nMärz_2020,7", date_format="%B_%Y")
    assert y.index.month.tolist() == [2, 3]


def test_a_skipped_time_is_missing(read):
    with pytest.warns(TseduWarning, match="skip 1"):
        y = read("s,v\n0,5\n5,7\n15,6", time="s")
    np.testing.assert_array_equal(y, [5, 7, np.nan, 6])


def test_no_time_at_all(read):
    y = read("date,v\n2020-03,5\n2020-03,7\nsoon,6", time=False)
    assert (y.to_dict(), y.attrs["assumed"]["time"]) == ({0: 5, 1: 7, 2: 6}, [])


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"time": "Wen"}, ValueError, "Did you mean 'When'"),
        ({"time": 7}, ValueError, "no column 7"),
        ({"time": "When"}, ValueError, "'2x2020', do not read as dates.*date_format"),
        ({"time": "When", "date_format": "%Y-%m"}, ValueError, "do not fit date_format='%Y-%m'"),
        ({"date_format": "%Y-%m"}, ValueError, "No column has dates that fit"),
        ({"time": "When", "date_format": "%mx%Y"}, ValueError, "row 2.*'Jan 2020' is not a date"),
        ({"date_format": "mm/yyyy"}, ValueError, "strftime"),
        ({"date_format": "%d/%M/%Y"}, ValueError, "%M is the minute"),
        ({"date_format": "%mx%Y", "dayfirst": True}, ValueError, "drop dayfirst"),
        ({"time": False, "dayfirst": True}, ValueError, "reads no dates"),
        ({"time": []}, ValueError, "pass False"),
        ({"time": True}, TypeError, "time"),
        ({"date_format": 5}, TypeError, "must be text"),
    ],
)
def test_slips(read, options, error, message):
    with pytest.raises(error, match=message):
        read(
            "When,v\nJan 2020,5\n2x2020,7\n3x2020,6\n4x2020,8".replace(
                "Jan ", "Jan " if "row" in message else "1x"
            ),
            **options,
        )
