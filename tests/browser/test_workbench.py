"""From a reader's own file to a forecast, in a real browser."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import tsedu as ts
from tests.server import wait_until


@pytest.mark.slow
def test_an_uploaded_file_reaches_a_forecast(lab, tmp_path):
    sales = (500 + 10 * ts.random_walk(60, seed=1)).round()
    file = tmp_path / "my shop.csv"
    months = pd.period_range("2019-01", periods=60, freq="M")
    staff = [4, 5, 7] * 20
    pd.DataFrame({"Month": months, "Staff": staff, "Sales": sales}).to_csv(file, index=False)

    lab.open("lessons/15_case_study.ipynb")
    lab.run_all()
    bench = lab.widget()
    status, picture = bench.get_by_role("status"), bench.locator("img.widget-image")

    def upload(path):
        with lab.page.expect_file_chooser() as chooser:
            bench.get_by_role("button", name="Upload a file").click()
        chooser.value.set_files(path)

    # Far over Jupyter's usual limit on a message, which would drop it without a word
    huge = tmp_path / "huge.csv"
    huge.write_bytes(b"1\n" * 25_500_000)
    upload(huge)
    expect(status).to_contain_text("The file is too large: the limit is 50 MB")

    upload(file)
    expect(status).to_contain_text("my shop.csv holds several series")
    bench.get_by_label("Column").select_option(label="Sales")
    expect(status).to_contain_text("48 values to model")
    expect(bench.get_by_role("button", name="Upload a file")).to_contain_text("(1)")
    bench.get_by_role("button", name="2 Transform").click()
    bench.get_by_label("d", exact=True).select_option(label="1")
    expect(bench.locator("pre")).to_contain_text("ts.diff(train)")
    before = lab.pixels(picture)
    bench.get_by_role("button", name="6 Forecast").click()

    # A random walk's forecast is the last value that it saw.
    expect(status).to_contain_text(f"Forecast for 2023-12-01: {sales[47]:.0f}")
    expect(bench.locator("pre")).to_contain_text("ts.read_series('my shop.csv', column='Sales')")
    wait_until(lambda: lab.pixels(picture) != before, "the forecast to be drawn")

    expect(bench.get_by_role("row").last).to_contain_text("2023-12-01")
    with lab.page.expect_download() as download:
        bench.get_by_role("link", name="Download as CSV").click()
    saved = pd.read_csv(download.value.path())
    assert saved["forecast"].tolist() == pytest.approx([sales[47]] * 12)
    assert saved["held back"].tolist() == sales[48:].tolist()

    bench.get_by_role("button", name="4 Fit").click()
    bench.get_by_label("Regressors").select_option(label="Staff")
    expect(status).to_contain_text("Regression on Staff")
    bench.get_by_role("button", name="6 Forecast").click()
    bench.get_by_label("Compare with ts.auto_forecast").check()
    expect(status).to_contain_text("The combination's MAE")
    expect(bench.locator("pre")).to_contain_text("fit.forecast(12, level=0.95, x=future)")

    upload(file)  # the same file starts afresh
    expect(status).to_contain_text("my shop.csv holds several series")
    assert lab.errors() == []
