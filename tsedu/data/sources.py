"""What each bundled series measures, who published it, and on what terms."""

from dataclasses import dataclass
from functools import partial


@dataclass(frozen=True, kw_only=True)
class DatasetInfo:
    """The description of one series. `freq` is None where there is no regular calendar."""

    label: str
    description: str
    units: str
    freq: str | None = None
    publisher: str
    terms: str


R_TERMS = "From R's datasets package (GPL-2 or GPL-3); no separate terms are stated for the data"
FRED = "Federal Reserve Bank of St. Louis (FRED)"
_from_r = partial(DatasetInfo, terms=R_TERMS)
_seat_belts = partial(_from_r, freq="MS", publisher="Harvey and Durbin (1986)")
_series_m = partial(_from_r, publisher="Box and Jenkins (1976), Series M")
_public_domain = partial(DatasetInfo, terms="Public domain, as stated by statsmodels")
_us_accounts = partial(_public_domain, units="billions of 2005 US$", freq="QS", publisher=FRED)


def _arrivals(label: str, origin: str) -> DatasetInfo:
    return DatasetInfo(
        label=label,
        description=f"Quarterly visitor arrivals to Australia from {origin}",
        units="thousands",
        freq="QS",
        publisher="Tourism Research Australia",
        terms="From R's fpp2 package (GPL-3); no separate terms are stated for the data",
    )


SOURCES = {
    "air_passengers": _from_r(
        label="Air passengers",
        description="Monthly totals of passengers on international airlines",
        units="thousands",
        freq="MS",
        publisher="Box and Jenkins (1976), Series G",
    ),
    "lake_huron": _from_r(
        label="Lake Huron level",
        description="Yearly water level of Lake Huron",
        units="feet",
        freq="YS",
        publisher="Brockwell and Davis (1991), Series A",
    ),
    "lynx": _from_r(
        label="Lynx trapped",
        description="Yearly number of lynx trapped in Canada",
        units="animals",
        freq="YS",
        publisher="Brockwell and Davis (1991), Series G",
    ),
    "lh": _from_r(
        label="Luteinizing hormone",
        description="Hormone level in one woman's blood, sampled every 10 minutes",
        units="level",
        publisher="Diggle (1990), Table A.1, series 3",
    ),
    "presidents": _from_r(
        label="Approval rating",
        description="Quarterly approval of the US president, with six quarters missing",
        units="%",
        freq="QS",
        publisher="Gallup, as adjusted by McNeil (1977)",
    ),
    "www_usage": _from_r(
        label="Internet use",
        description="Users connected to one server, counted every minute",
        units="users",
        publisher="Durbin and Koopman (2001)",
    ),
    "uk_drivers": _seat_belts(
        label="Driver casualties",
        description="Monthly count of car drivers killed or seriously injured in Great Britain",
        units="drivers",
    ),
    "uk_petrol_price": _seat_belts(
        label="Petrol price",
        description="Monthly price of petrol in Great Britain",
        units="index",
    ),
    "uk_distance": _seat_belts(
        label="Distance driven",
        description="Monthly distance driven in Great Britain",
        units="index",
    ),
    "uk_gas": _from_r(
        label="UK gas consumption",
        description="Quarterly consumption of gas in the UK",
        units="millions of therms",
        freq="QS",
        publisher="Durbin and Koopman (2001)",
    ),
    "bj_sales": _series_m(
        label="Sales", description="Sales, with bj_lead as a leading indicator", units="index"
    ),
    "bj_lead": _series_m(
        label="Leading indicator", description="A leading indicator of bj_sales", units="index"
    ),
    "sunspots": _public_domain(
        label="Sunspots",
        description="Yearly sunspot number",
        units="sunspot number",
        freq="YS",
        publisher="US National Geophysical Data Center",
    ),
    "nile": _public_domain(
        label="Nile flow",
        description="Yearly flow of the Nile at Aswan",
        units="10⁸ m³",
        freq="YS",
        publisher="Cobb (1978)",
    ),
    "co2": _public_domain(
        label="CO₂ at Mauna Loa",
        description="Monthly means of weekly carbon dioxide readings, with five months missing",
        units="ppm",
        freq="MS",
        publisher="Keeling and Whorf (2004), Carbon Dioxide Information Analysis Center",
    ),
    "el_nino": _public_domain(
        label="Sea temperature",
        description="Monthly sea surface temperature of the Pacific's Niño 1+2 region",
        units="°C",
        freq="MS",
        publisher="US National Oceanic and Atmospheric Administration",
    ),
    "us_gdp": _us_accounts(
        label="US real GDP",
        description="Quarterly real gross domestic product, seasonally adjusted, at an annual rate",
    ),
    "us_consumption": _us_accounts(
        label="US real consumption",
        description="Quarterly real personal consumption, seasonally adjusted, at an annual rate",
    ),
    "us_unemployment": _public_domain(
        label="US unemployment",
        description="Quarterly unemployment rate, seasonally adjusted",
        units="%",
        freq="QS",
        publisher="US Bureau of Labor Statistics",
    ),
    "aud_usd": DatasetInfo(
        label="AUD/USD",
        description="Price of the Australian dollar on trading days, crossed from euro rates",
        units="US$ per A$",
        publisher="European Central Bank",
        terms="Computed from the ECB's reference rates; the ECB's copyright notice applies",
    ),
    "arrivals": _arrivals("Visitor arrivals", "Japan, New Zealand, the UK and the US together"),
    "arrivals_japan": _arrivals("Arrivals from Japan", "Japan"),
    "arrivals_nz": _arrivals("Arrivals from New Zealand", "New Zealand"),
    "arrivals_uk": _arrivals("Arrivals from the UK", "the UK"),
    "arrivals_us": _arrivals("Arrivals from the US", "the US"),
    "microsoft": DatasetInfo(
        label="Microsoft share price",
        description="Monthly share price, adjusted for splits and dividends",
        units="US$",
        freq="MS",
        publisher="Yahoo Finance",
        terms="A vendor's data: read from matplotlib's sample data, not distributed with tsedu",
    ),
}
