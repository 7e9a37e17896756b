"""CPU time of tsedu's peers, and the clock that tsedu is timed by."""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any


def cpu_seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The mean CPU time of a call, after one to warm up if it is repeated."""
    if repeats > 1:
        work()
    start = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - start) / repeats


def r_seconds(task: str, cases: list[dict[str, Any]], repeats: int = 1) -> float:
    """The CPU time of R's `arima` ("fit") or `auto.arima` ("auto"), without R's start-up."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "cases.json")
        file.write_text(json.dumps(cases), encoding="utf-8")
        command = [
            "Rscript",
            str(Path(__file__).with_name("peer.R")),
            task,
            str(file),
            str(repeats),
        ]
        return float(subprocess.run(command, check=True, capture_output=True, text=True).stdout)


def statsforecast_fit(y: Any, order: tuple[int, ...], seasonal: tuple[int, ...]) -> object:
    from statsforecast.arima import arima

    return arima(y, order, {"order": seasonal[:3], "period": seasonal[3]}, method="CSS-ML")


def statsmodels_fit(y: Any, order: tuple[int, ...], seasonal: tuple[int, ...]) -> object:
    from statsmodels.tsa.arima.model import ARIMA

    return ARIMA(y, order=order, seasonal_order=seasonal if seasonal[3] > 1 else (0,) * 4).fit().bse
