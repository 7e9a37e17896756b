"""Look-alikes of real downloads. The layouts are the publishers'; the numbers are made up."""

import datetime
from typing import NamedTuple

import numpy as np
import pytest

from tsedu.data import ColumnChoiceError

NAN = np.nan


class Case(NamedTuple):
    text: str
    column: str | int | None
    start: str
    freq: str | None
    values: list[float]
    notice: str = ""


CASES = {
    "yahoo": Case(
        """Date,Open,High,Low,Close,Adj Close,Volume
2024-01-11,10.1,10.9,9.8,10.5,10.4,1200
2024-01-12,null,null,null,null,null,null
2024-01-16,10.6,11.2,10.2,11.0,10.9,1900
2024-01-17,11.1,11.3,10.7,10.75,10.6,2100
""",
        "close", "2024-01-11", None, [10.5, NAN, 11, 10.75],
    ),
    "yahoo monthly, with today's price": Case(
        "Date,Close\n2024-01-01,1.5\n2024-02-01,2.5\n2024-03-01,3.5\n2024-03-19,3.5\n",
        None, "2024-01-01", "MS", [1.5, 2.5, 3.5], "2024-03-19, was left out",
    ),
    "yahoo, pasted from the page": Case(
        "Date\tOpen\tClose\tVolume\nJan 8, 2024\t1,010.00\t1,020.50\t3,000\n"
        "Jan 5, 2024\t990.00\t1,001.25\t2,000\nJan 4, 2024\t980.00\t995.00\t1,000\n",
        "Volume", "2024-01-04", "B", [1000, 2000, 3000],
    ),
    "yfinance download": Case(
        """Price,Close,Close,Volume,Volume
Ticker,AAA,BBB,AAA,BBB
Date,,,,
2024-01-04,10.5,20.5,100,200
2024-01-05,11.5,21.5,110,210
2024-01-08,12.5,22.5,120,220
""",
        "Close / BBB", "2024-01-04", "B", [20.5, 21.5, 22.5],
    ),
    "yfinance history, across a clock change": Case(
        """Date,Close,Dividends,Stock Splits
2024-03-07 00:00:00-05:00,10.5,0.0,0.0
2024-03-08 00:00:00-05:00,11.5,0.0,0.0
2024-03-11 00:00:00-04:00,12.5,0.0,0.0
""",
        "Close", "2024-03-07", "B", [10.5, 11.5, 12.5],
    ),
    "nasdaq": Case(
        """Date,Close/Last,Volume,Open,High,Low
01/16/2024,$12.50,300,$12.00,$13.00,$11.00
01/12/2024,$11.505,200,$11.00,$12.00,$10.00
01/11/2024,$10.50,N/A,$10.00,$11.00,$9.00
""",
        "Close", "2024-01-11", None, [10.5, 11.505, 12.5],
    ),
    "investing.com": Case(
        '''\ufeff"Date","Price","Open","High","Low","Vol.","Change %"
"01/15/2024","1,012.50","1,001.00","1,020.00","999.00","1.25M","1.20%"
"01/12/2024","1,000.50","990.00","1,005.00","985.00","","-0.35%"
"01/11/2024","998.00","995.00","999.00","990.00","870.10K","0.10%"
''',
        "Vol.", "2024-01-11", "B", [870100, NAN, 1250000],
    ),
    "investing.com in German": Case(
        '''"Datum","Zuletzt","Eröffn.","+/- %"
"15.01.2024","16.012,50","16.001,00","1,20%"
"12.01.2024","16.000,25","15.990,00","-0,35%"
"11.01.2024","15.998,00","15.995,00","0,10%"
''',
        "zuletzt", "2024-01-11", "B", [15998, 16000.25, 16012.5],
    ),
    "stooq bulk": Case(
        """<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>,<VOL>,<OPENINT>
AAA.US,D,20240104,000000,1.1,1.5,100,0
AAA.US,D,20240105,000000,1.2,2.5,200,0
AAA.US,D,20240108,000000,1.3,3.5,300,0
""",
        "close", "2024-01-04", "B", [1.5, 2.5, 3.5],
    ),
    "stooq weekly, with Good Friday": Case(
        "Date,Close\n2024-03-15,1\n2024-03-22,2\n2024-03-28,4\n2024-04-05,3\n2024-04-12,5\n",
        None, "2024-03-15", "W-FRI", [1, 2, 4, 3, 5],
    ),
    "macrotrends": Case(
        '''"Data Download"
"A Price - 100 Year Chart"

"A notice, with commas, that runs on, "
"for two lines."


date, value
1915-01-01,19.250
1915-02-01,19.470
1915-03-01,19.125
1915-04-01,
''',
        None, "1915-01-01", "MS", [19.25, 19.47, 19.125],
    ),
    "marketwatch": Case(
        'Date,Open,Close,Volume\n01/16/2024,"2.00","2.50","1,300"\n'
        '01/15/2024,"1.00","1.50","1,200"\n01/12/2024,"1.00","0.50","1,100"\n',
        "Volume", "2024-01-12", "B", [1100, 1200, 1300],
    ),
    "wall street journal": Case(
        "Date, Open, Close\n01/16/24, 2.0, 2.5\n01/15/24, 1.0, 1.5\n01/12/24, 1.0, 0.5\n",
        "Close", "2024-01-12", "B", [0.5, 1.5, 2.5],
    ),
    "google finance, with a half day": Case(
        "Date,Close\n11/21/2023 16:00:00,1\n11/22/2023 16:00:00,3\n11/24/2023 13:15:00,2\n"
        "11/27/2023 16:00:00,4\n",
        None, "2023-11-21", None, [1, 3, 2, 4],
    ),
    "alpha vantage monthly": Case(
        "timestamp,open,close\n2024-05-14,9,5.5\n2024-04-30,9,4.5\n2024-03-28,9,3.5\n"
        "2024-02-29,9,2.5\n2024-01-31,9,1.5\n",
        "close", "2024-01-31", "ME", [1.5, 2.5, 3.5, 4.5, 5.5],
    ),
    "fred": Case(
        "DATE,RATE\n2014-11-07,0.51\n2014-11-10,0.52\n2014-11-11,.\n2014-11-12,0.53\n",
        None, "2014-11-07", "B", [0.51, 0.52, NAN, 0.53],
    ),
    "fred with vintages": Case(
        "realtime_start,realtime_end,date,value\n2024-05-01,2024-05-01,2020-01-01,1.5\n"
        "2024-05-01,2024-05-01,2020-04-01,2.5\n2024-05-01,2024-05-01,2020-07-01,3.5\n",
        None, "2020-01-01", "QS-JAN", [1.5, 2.5, 3.5],
    ),
    "federal reserve": Case(
        '''"Series Description","One rate, quoted daily","Another rate"
"Unit:","Percent:_Per_Year","Percent:_Per_Year"
"Multiplier:","1","1"
"Currency:","NA","NA"
"Unique Identifier: ","H15/H15/AAA_N.B","H15/H15/BBB_N.B"
"Time Period","AAA_N.B","BBB_N.B"
2024-01-12,1.5,4.5
2024-01-15,ND,ND
2024-01-16,2.5,5.5
''',
        "Another rate", "2024-01-12", "B", [4.5, NAN, 5.5],
    ),
    "ecb reference rates": Case(
        "Date,USD,JPY,CYP,\n2024-01-08,1.3,150.3,N/A,\n2024-01-05,1.2,150.2,N/A,\n"
        "2024-01-04,1.1,150.1,N/A,\n",
        "usd", "2024-01-04", "B", [1.1, 1.2, 1.3],
    ),
    "ecb data portal": Case(
        '"DATE","TIME PERIOD","An index (ICP.M.U2.X)"\n"2024-01-31","2024Jan","1.5"\n'
        '"2024-02-29","2024Feb","2.5"\n"2024-03-31","2024Mar","3.5"\n',
        "ICP.M.U2.X", "2024-01-31", "ME", [1.5, 2.5, 3.5],
    ),
    "sdmx": Case(
        """KEY,FREQ,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS,UNIT_MULT,BASE_PER,TITLE
A.Q.X,Q,2023-Q3,1.5,A,4,0,2015,"A title, in words"
A.Q.X,Q,2023-Q4,2.5,A,4,0,2015,"A title, in words"
A.Q.X,Q,2024-Q1,3.5,P,4,0,2015,"A title, in words"
""",
        None, "2023-07-01", "QS-JAN", [1.5, 2.5, 3.5],
    ),
    "eurostat sdmx": Case(
        """DATAFLOW,LAST UPDATE,freq,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG
ESTAT:X(1.0),06/02/24 23:00:00,A,AT,2020,1.5,
ESTAT:X(1.0),06/02/24 23:00:00,A,AT,2021,2.5,
ESTAT:X(1.0),06/02/24 23:00:00,A,AT,2022,3.5,p
ESTAT:X(1.0),06/02/24 23:00:00,A,BE,2020,4.5,
ESTAT:X(1.0),06/02/24 23:00:00,A,BE,2021,5.5,e
ESTAT:X(1.0),06/02/24 23:00:00,A,BE,2022,6.5,p
""",
        "BE", "2020-01-01", "YS-JAN", [4.5, 5.5, 6.5],
    ),
    "eurostat tsv": Case(
        "freq,unit,geo\\TIME_PERIOD\t2020 \t2021 \t2022 \t2023 \nA,PC,AT\t1.5 \t: \t3.5 p\t: c\n"
        "A,PC,BE\t4.5 \t5.5 \t6.5 \t7.5 \n",
        "AT", "2020-01-01", "YS-JAN", [1.5, NAN, 3.5], "Flags were dropped",
    ),
    "oecd": Case(
        '"LOCATION","INDICATOR","FREQUENCY","TIME","Value","Flag Codes"\n'
        + "".join(
            f'"{place}","X","M","2020-0{month}",{base + month},\n'
            for month in (1, 2, 3)
            for place, base in (("AUS", 0), ("AUT", 10))
        ),
        "aut", "2020-01-01", "MS", [11, 12, 13],
    ),
    "bundesbank": Case(
        '''\ufeff"";BBX.D.AAA;BBX.D.AAA_FLAGS
"";Ein Kurs / 1 EUR = ... AAA;
Dezimalstellen;4;
Einheit;AAA;
Stand vom;02.06.2024 15:58:27 Uhr;
2024-01-04;1,1001;
2024-01-05;1,1002;
2024-01-06;.;Kein Wert vorhanden
2024-01-07;.;Kein Wert vorhanden
2024-01-08;1,1003;
"";Bemerkung: ab 1999;
''',
        None, "2024-01-04", "B", [1.1001, 1.1002, 1.1003],
    ),
    "bank of england": Case(
        '"Date","A monthly average      [a] [b]     XUMAAAA"\n"31 Jan 00","3.5"\n'
        '"31 Dec 99","2.5"\n"30 Nov 99","1.5"\n',
        "XUMAAAA", "1999-11-30", "ME", [1.5, 2.5, 3.5],
    ),
    "bank of england, dates of changes": Case(
        "Date Changed,Rate\n03 Aug 23,3.5\n22 Jun 23,3.0\n11 May 23,2.5\n23 Mar 23,2.0\n"
        "19 Mar 20,1.0\n11 Mar 20,1.5\n",
        None, "2020-03-11", None, [1.5, 1, 2, 2.5, 3, 3.5], "not evenly spaced",
    ),
    "reserve bank of australia": Case(
        """F0  SOME RATES,,,,
Title,A$1=AAA,An index May 1970 = 100,,
Description,AUD/AAA rate; see notes.,An index,,
Frequency,Daily,Daily,,
Units,AAA,Index,,
,,,,
Publication date,18-Dec-2024,01-Oct-2024,,
Series ID,FXRAAA,FXRIII,,
05-Jan-2023,0.51,61.5,,
06-Jan-2023,0.52,62.5,,
09-Jan-2023,0.53,63.5,,
,,,,
""",
        "fxraaa", "2023-01-05", "B", [0.51, 0.52, 0.53],
    ),
    "bank of canada": Case(
        '''"TERMS AND CONDITIONS"
"https://example.org/terms/"

"SERIES"
"id","label","description"
"FXAAACAD","AAA/CAD","One daily rate"
"FXBBBCAD","BBB/CAD","Another daily rate"

"OBSERVATIONS"
"date","FXAAACAD","FXBBBCAD"
"2017-01-05","0.91","0.41"
"2017-01-06","0.92","0.42"
"2017-01-09","0.93","0.43"
''',
        "BBB/CAD", "2017-01-05", "B", [0.41, 0.42, 0.43],
    ),
    "swiss national bank": Case(
        '"CubeId";"abc"\n"PublishingDate";"2024-10-01 14:30"\n\n"Date";"D0";"D1";"Value"\n'
        + "".join(
            f'"2024-0{month}";"{kind}";"{money}";"0.{month}{i}{j}"\n'
            for month in (1, 2, 3)
            for i, kind in enumerate(("M0", "M1"))
            for j, money in enumerate(("EUR1", "GBP1"))
        ),
        "M1 / EUR1", "2024-01-01", "MS", [0.11, 0.21, 0.31],
    ),
    "banque de france": Case(
        """Titre :;Une devise (AAA);Une autre (BBB)
Code série :;EXR.D.AAA;EXR.D.BBB
Unité :;Devise (AAA);Devise (BBB)
Magnitude :;Unités (0);Unités (0)
15/01/2024;1,603;0,93
14/01/2024;-;-
13/01/2024;-;-
12/01/2024;1,602;0,92
11/01/2024;1,601;0,91
""",
        "AAA", "2024-01-11", "B", [1.601, 1.602, 1.603],
    ),
    "bank of japan": Case(
        "Series code,FM00'AAA\n\nName of time-series,\"A rate, monthly\"\nUnit,percent\n"
        "Start of time-series,1985/07\nEnd of time-series,2024/03\nLast update,2024/04/02\n"
        "2024/01,0.1\n2024/02,NA\n2024/03,0.3\n2024/04,\n",
        None, "2024-01-01", "MS", [0.1, NAN, 0.3],
    ),
    "office for national statistics": Case(
        '"Title","A RATE 2015=100"\n"CDID","AB12"\n"Unit","%"\n"Release date","17-01-2024"\n'
        '"Important notes",\n"2022","9.1"\n"2023","9.2"\n"2023 Q3","8.1"\n"2023 Q4","8.2"\n'
        '"2023 OCT","1.5"\n"2023 NOV","2.5"\n"2023 DEC","3.5"\n',
        None, "2023-10-01", "MS", [1.5, 2.5, 3.5], "yearly and quarterly rows",
    ),
    "bureau of labor statistics": Case(
        "Series ID,Year,Period,Label,Value\nAB1,2022,M11,2022 Nov,1.5\nAB1,2022,M12,2022 Dec,2.5\n"
        "AB1,2022,M13,2022 Annual,9.9\nAB1,2023,M01,2023 Jan,3.5\n",
        None, "2022-11-01", "MS", [1.5, 2.5, 3.5], "yearly rows",
    ),
    "world bank": Case(
        '''\ufeff"Data Source","Some Indicators",

"Last Updated Date","2016-05-02",

"Country Name","Country Code","Indicator Name","1960","1961","1962","1963",
"Northland","NOR","Output (US$)","","1500000000000.5","","1700000000000",
"South, The","SOU","Output (US$)","1","2","3","4",
''',
        "northland", "1961-01-01", "YS-JAN", [1500000000000.5, NAN, 1.7e12],
    ),
    "world bank databank": Case(
        "Country Name,Code,2020 [YR2020],2021 [YR2021],2022 [YR2022]\nNorthland,NOR,1.5,..,3.5\n"
        "Southland,SOU,4.5,5.5,6.5\n,,,,\nLast Updated: 06/28/2024,,,,\n",
        "NOR", "2020-01-01", "YS-JAN", [1.5, NAN, 3.5],
    ),
    "bureau of economic analysis": Case(
        "Table 1. Output\nLine,,2022,,,,2023\nLine,,Q1,Q2,Q3,Q4,Q1\n1,Goods,1.5,2.5,3.5,4.5,5.5\n"
        "2,  Services,6.5,7.5,8.5,9.5,10.5\n",
        "Services", "2022-01-01", "QS-JAN", [6.5, 7.5, 8.5, 9.5, 10.5],
    ),
    "destatis": Case(
        """Tabelle: 12345-0002
A price index (incl. rates of change):;;;
Somewhere, months;;;
;;Price index;Change on previous month
;;2015=100;in (%)
1991;November;64.5;+0.1
1991;December;65.5;+0.5
1992;January;66.5;-
1992;February;...;...
__________
© An office, 2021
created: 2021-07-21 / 20:00:51
""",
        "Price index", "1991-11-01", "MS", [64.5, 65.5, 66.5],
    ),
    "noaa": Case(
        """# Notes, with numbers such as 1958 and -99.99
#
#            decimal     average   interpolated    trend    #days
#             date                             (season corr)
1958  11    1958.875      301.50      301.50      311.10     -1
1958  12    1958.958      -99.99      302.50      311.20     -1
1959   1    1959.042      303.50      303.50      311.30     28
""",
        3, "1958-11-01", "MS", [301.5, NAN, 303.5], "-99.99 occurs in row 6",
    ),
    "nasa": Case(
        "Some Means\nYear,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,J-D,DJF\n"
        "1880,-.01,-.02,.03,.04,.05,.06,.07,.08,.09,.10,.11,.12,9.9,***\n"
        "1881,.13,***,***,***,***,***,***,***,***,***,***,***,***,9.9\n",
        None, "1880-01-01", "MS", [-0.01, -0.02, *(np.arange(3, 14) / 100)],
    ),
    "r write.csv": Case(
        '"","time","value"\n"1",1945,NA\n"2",1945.25,7\n"3",1945.5,9\n"4",1945.75,8\n"5",1946,6\n',
        None, "1945-04-01", "QS-JAN", [7, 9, 8, 6],
    ),
    "yahoo, pasted with a dividend and a split": Case(
        "Date\tOpen\tClose*\tAdj Close**\nJan 8, 2024\t3.5\t3.6\t3.4\nJan 5, 2024\t0.24 Dividend\n"
        "Jan 5, 2024\t2.5\t2.6\t2.4\nJan 4, 2024\t4:1 Stock Splits\nJan 4, 2024\t1.5\t1.6\t1.4\n"
        "*Adjusted for splits.\n",
        "Close", "2024-01-04", "B", [1.6, 2.6, 3.6],
    ),
    "yahoo, pasted with its tooltips": Case(
        "Date\tClose The last price of the day.\tAdj Close The same, less any dividends.\n"
        "Jan 8, 2024\t3.6\t3.4\nJan 5, 2024\t2.6\t2.4\nJan 4, 2024\t1.6\t1.4\n",
        "adj close", "2024-01-04", "B", [1.4, 2.4, 3.4],
    ),
    "yfinance in london, converted to utc": Case(
        "Date,Close\n2023-03-23 00:00:00+00:00,1.5\n2023-03-24 00:00:00+00:00,2.5\n"
        "2023-03-26 23:00:00+00:00,3.5\n2023-03-27 23:00:00+00:00,4.5\n",
        None, "2023-03-23", "B", [1.5, 2.5, 3.5, 4.5], "local midnight",
    ),
    "yfinance monthly in tokyo, converted to utc": Case(
        "Date,Close\n2023-12-31 15:00:00+00:00,1.5\n2024-01-31 15:00:00+00:00,2.5\n"
        "2024-02-29 15:00:00+00:00,3.5\n",
        None, "2024-01-01", "MS", [1.5, 2.5, 3.5], "local midnight",
    ),
    "closing times in utc": Case(
        "Date,Close\n2024-01-04T21:00Z,1.5\n2024-01-05T21:00Z,2.5\n2024-01-08T21:00Z,3.5\n",
        None, "2024-01-04", "B", [1.5, 2.5, 3.5],
    ),
    "investing.com in Korean": Case(
        "날짜,종가\n2024년 01월 08일,3.5\n2024년 01월 05일,2.5\n2024년 01월 04일,1.5\n",
        "종가", "2024-01-04", "B", [1.5, 2.5, 3.5],
    ),
    "google finance in Italian": Case(
        'Date,Close\n18/01/2024 17.30.00,"1,5"\n19/01/2024 17.30.00,"2,5"\n'
        '22/01/2024 17.30.00,"3,5"\n',
        None, "2024-01-18", "B", [1.5, 2.5, 3.5],
    ),
    "banco central do brasil rates": Case(
        "30012024;220;A;USD;4,15;4,16\n31012024;220;A;USD;4,35;4,36\n"
        "01022024;220;A;USD;4,25;4,26\n02022024;220;A;USD;4,55;4,56\n05022024;220;A;USD;4,45;4,46\n",
        4, "2024-01-30", "B", [4.15, 4.35, 4.25, 4.55, 4.45],
    ),
    "banco central do brasil quarters": Case(
        "Data;PIB\n3º trimestre 2023;1,5\n4º trimestre 2023;2,5\n1º trimestre 2024;3,5\nFonte;X\n",
        None, "2023-07-01", "QS-JAN", [1.5, 2.5, 3.5],
    ),
    "banxico": Case(
        '"Título","Una tasa"\n"Fecha","SF1"\n18/01/2024,1.5\n19/01/2024,2.5\n20/01/2024,N/E\n'
        "21/01/2024,N/E\n22/01/2024,3.5\n",
        None, "2024-01-18", "B", [1.5, 2.5, 3.5],
    ),
    "riksbank": Case(
        "Datum;Serie;Värde\n2024-01-04;1 EUR;11,5\n2024-01-05;1 EUR;11,7\n2024-01-08;1 EUR;11,6\n"
        "2024-01-04;100 JPY;7,5\n2024-01-05;100 JPY;7,7\n2024-01-08;100 JPY;7,6\n",
        "100 JPY", "2024-01-04", "B", [7.5, 7.7, 7.6],
    ),
    "factor library, with tables one under another": Case(
        "A note.\n\n Value Weighted\n,Food,Oil\n192611, 1.5, 0.1\n192612, 2.5, 0.2\n"
        "192701, 3.5, 0.3\n\n\n Equal Weighted\n,Food,Oil\n192611, 4.5, 0.4\n192612, 6.5, 0.5\n"
        "192701, 5.5, 0.6\n",
        "Equal Weighted / Food", "1926-11-01", "MS", [4.5, 6.5, 5.5],
    ),
    "factor library": Case(
        "A note on the file, made in 2024.\n\n,Mkt,RF\n192611,  1.5,  0.1\n192612,  2.5,  0.2\n"
        "192701, -3.5,  0.3\n\n Annual Factors: January-December \n,Mkt,RF\n  1926, 9.5, 3.1\n"
        "  1927, 8.5, 3.2\n\nCopyright 2024\n",
        "Mkt", "1926-11-01", "MS", [1.5, 2.5, -3.5], "yearly rows",
    ),
}  # fmt: skip


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_look_alike(read, case):
    if case.notice:
        with pytest.warns(UserWarning, match=case.notice):
            y = read(case.text, case.column)
    else:
        y = read(case.text, case.column)
    np.testing.assert_array_equal(y, case.values)
    assert (str(y.index[0].date()), y.index.freqstr) == (case.start, case.freq)


@pytest.mark.filterwarnings("ignore::tsedu.core.checks.TseduWarning")
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_with_no_column_the_series_is_taken_or_offered(read, case):
    try:
        offered = [read(case.text)]
    except ColumnChoiceError as error:
        offered = [read(case.text, choice) for choice in error.choices]
    assert any(np.array_equal(y, case.values, equal_nan=True) for y in offered)


def test_statistics_bureau_workbook(read, workbook):
    months = [datetime.datetime(2020, month, 1) for month in (1, 2, 3)]
    content = workbook(
        Index=[
            [None, "Time Series Workbook"],
            ["Description", "Series ID", "Series Start", "Series End", "No. Obs."],
            ["Arrivals ;", "A1", months[0], months[2], 3],
            ["Arrivals ;", "A2", months[1], months[2], 2],
        ],
        Data1=[
            [None, "Arrivals ;", "Arrivals ;"],
            ["Unit", "Number", "Number"],
            ["Series Type", "Original", "Trend"],
            ["Frequency", "Month", "Month"],
            ["Series Start", months[0], months[1]],
            ["No. Obs", 3, 2],
            ["Series ID", "A1", "A2"],
            [months[0], 10, None],
            [months[1], 30, 1.234],
            [months[2], 20, 2.345],
        ],
    )
    y = read(content, "a1")
    assert (y.tolist(), y.name) == ([10, 30, 20], "A1")
    assert (y.attrs["period"], y.attrs["units"]) == (12, "Number")
    with pytest.raises(ColumnChoiceError) as caught:
        read(content)
    assert caught.value.choices == ["Arrivals ; / Original", "Arrivals ; / Trend"]
    assert read(content, caught.value.choices[1], decimal=",").tolist() == [1.234, 2.345]
