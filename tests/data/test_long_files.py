"""Long columns are read in bulk, and must come out as short ones do."""

from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest

from tsedu.core.checks import TseduWarning

pytestmark = pytest.mark.filterwarnings("error")
HOURS = pd.date_range("2020-01-01", periods=2500, freq="h")


def lines(dates):
    return ["Date;v", *(f"{date};{k / 4}" for k, date in enumerate(dates))]


@pytest.mark.parametrize(
    "form",
    ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%MZ", "%d.%m.%Y %H:%M", "%m/%d/%Y %H:%M", "%d %b %y %H:%M"],
)
def test_long_files(read, form):
    y = read("\n".join([*lines(HOURS.strftime(form)), "Total;1"]))
    assert y.index.tolist() == HOURS.tolist()
    np.testing.assert_array_equal(y, np.arange(2500) / 4)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("now;1", "'now' is not a date"),
        ("2020-02-30 00:00:00;1", "not a valid date"),
        ("0220-02-11 15:00:00;1", "is not a date"),
        (f"{HOURS[999]};1_0", "'1_0' is not a number"),
        (f"{HOURS[999]};1-2", "'1-2' is not a number"),
    ],
)
def test_one_slip_in_a_long_file(read, row, message):
    text = lines(HOURS)
    text[1000] = row
    with pytest.raises(ValueError, match=f"row 1001.*{message}"):
        read("\n".join(text))


def test_long_columns_of_values_and_years_are_told_apart(read):
    days = pd.date_range("1950", periods=21_000)
    values = np.random.default_rng(1).integers(1900, 2100, len(days))
    table = pd.DataFrame({"year": days.year, "month": days.month, "day": days.day, "v": values})
    assert read(table.to_csv(index=False)).to_dict() == dict(zip(days, values, strict=True))


@pytest.mark.parametrize(("zone", "first"), [("Europe/Berlin", "00:00"), ("Asia/Tokyo", "09:00")])
def test_long_files_with_offsets_from_utc(read, zone, first):
    with pytest.warns(TseduWarning, match="UTC") if zone == "Europe/Berlin" else nullcontext():
        y = read("\n".join(lines(HOURS.tz_localize("UTC").tz_convert(zone))))
    assert (y.index[0], y.index.freqstr) == (pd.Timestamp(f"2020-01-01 {first}"), "h")


def test_a_long_list_between_long_notes(read):
    notes = ["a note"] * 1100
    assert read("\n".join([*notes, "v", *map(str, range(3000)), "", *notes])).tolist() == [
        *range(3000)
    ]


@pytest.mark.parametrize("digits", [3, 11, 17])
def test_numbers_in_bulk_are_exact(read, digits):
    cells = [f"{x:.{digits}f}" for x in np.random.default_rng(1).uniform(-90, 90, 900)]
    assert read("\n".join(["v;w", *(f"{c};0.5" for c in cells)]), "v").tolist() == [
        *map(float, cells)
    ]


def test_row_numbers_as_r_writes_them(read):
    y = read('"","x"\n' + "".join(f'"{k}",{k / 4}\n' for k in range(2500, 0, -1)))
    assert (y.name, y.tolist()) == ("x", [k / 4 for k in range(1, 2501)])


@pytest.mark.parametrize("zeros", ["", ".0", "000", "000000", "000000000"])
def test_unix_times_in_any_unit(read, zeros):
    y = read("\n".join(lines(f"{1577836800 + 3600 * k}{zeros}" for k in range(2500))))
    assert y.index.tolist() == HOURS.tolist()


@pytest.mark.parametrize("options", [{}, {"time": "Date"}, {"date_format": "%d/%m/%Y %H"}])
def test_a_long_column_of_a_workbook_s_date_cells(read, workbook, options):
    rows = [["Date", "v"], *([time, k / 4] for k, time in enumerate(HOURS.to_pydatetime()))]
    y = read(workbook(data=rows), **options)
    assert y.to_dict() == dict(zip(HOURS, np.arange(2500) / 4, strict=True))


def test_one_other_offset_from_utc_in_a_long_file(read):
    times = [*HOURS.strftime("%Y-%m-%d %H:%M:%S+01:00")]
    times[1000] = f"{HOURS[1001]}+02:00"
    with pytest.warns(TseduWarning, match="UTC"):
        y = read("\n".join(lines(times)))
    assert y.index.tolist() == (HOURS - pd.Timedelta(hours=1)).tolist()
