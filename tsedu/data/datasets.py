"""Real series that come with the course. Nothing is downloaded."""

import csv
import difflib
from functools import cache
from importlib import resources

import pandas as pd

__all__ = ["catalogue", "load"]

_SEASONAL_PERIODS = {"MS": 12, "QS": 4}


def load(name: str) -> pd.Series:
    """Load a bundled series.

    Parameters
    ----------
    name : str
        One of the names in `catalogue`, such as ``"air_passengers"``.

    Returns
    -------
    pandas.Series
        A fresh copy, indexed by the first day of each period where the series has a calendar.
        ``.attrs`` holds its ``"units"``, seasonal ``"period"`` and ``"source"``.

    Examples
    --------
    >>> y = load("air_passengers")
    >>> y.name, len(y), y.attrs["units"], y.attrs["period"]
    ('Air passengers', 144, 'thousands', 12)
    """
    if not isinstance(name, str):
        raise TypeError(f"Give the name of a series as text, such as 'lynx', not {name!r}.")
    if name not in (sources := _read_sources()):
        near = difflib.get_close_matches(name.lower(), sources, n=1, cutoff=0.5)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise ValueError(
            f"There is no bundled series called {name!r}.{hint} "
            f"The names are: {', '.join(sources)}. For a file of your own, use ts.read_series."
        )
    source = sources[name]
    y = _read_microsoft() if name == "microsoft" else _read_bundled(name)
    y = (y.asfreq(source["freq"]) if source["freq"] else y).astype(float).rename(source["label"])
    period = _SEASONAL_PERIODS.get(source["freq"], 1)
    y.attrs = {"units": source["units"], "period": period, "source": source["publisher"]}
    return y


def catalogue() -> pd.DataFrame:
    """List the bundled series, one to a row, with publisher, units, span and terms.

    Examples
    --------
    >>> catalogue().loc["presidents", "span"]
    '1945Q1 to 1974Q4'
    """
    rows = {}
    for name, source in _read_sources().items():
        y = load(name)
        rows[name] = {
            "description": source["description"],
            "units": source["units"],
            "span": _date_range_text(y, source["freq"]),
            "length": len(y),
            "missing": int(y.isna().sum()),
            "period": y.attrs["period"],
            "publisher": source["publisher"],
            "terms": source["terms"],
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("name")


@cache
def _read_sources() -> dict[str, dict[str, str]]:
    """Return the rows of catalogue.csv by name. `freq` is empty if there is no regular calendar."""
    with (resources.files("tsedu.data") / "catalogue.csv").open(encoding="utf-8") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def _read_bundled(name: str) -> pd.Series:
    with (resources.files("tsedu.data") / "series" / f"{name}.csv").open("rb") as file:
        table = pd.read_csv(file, dtype=str)  # Python's own float() rounds exactly
    if "date" in table:
        table.index = pd.DatetimeIndex(table["date"])
    return table["value"]


def _read_microsoft() -> pd.Series:
    # Imported here: no other series needs matplotlib, which is slow to load.
    from matplotlib.cbook import get_sample_data

    try:
        path = str(get_sample_data("Stocks.csv", asfileobj=False))
        table = pd.read_csv(path, comment="#", index_col="Date", parse_dates=True)
    except FileNotFoundError:
        raise FileNotFoundError(
            "The Microsoft series is read from matplotlib's sample data, which this copy of "
            "matplotlib leaves out. Run: pip install --force-reinstall matplotlib"
        ) from None
    # A month's price is dated the 1st. The other rows are empty, or repeat the last price.
    return table["MSFT"][pd.DatetimeIndex(table.index).day == 1].rename_axis("date")


def _date_range_text(y: pd.Series, freq: str) -> str:
    if not isinstance(y.index, pd.DatetimeIndex):
        return "undated"
    first, last = y.index[[0, -1]].to_period(freq[0] if freq else "D")
    return f"{first} to {last}"
