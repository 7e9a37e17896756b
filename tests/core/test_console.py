"""Results print, and can be read, on a console or pipe that is not UTF-8."""

import io
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import tsedu as ts
from tsedu.core import console

PROGRAM = """
import sys
import tsedu as ts
from tsedu.grading import Exercises

y = ts.datasets.load("lake_huron")
fit = ts.fit(y, (2, 0, 0), method="yule-walker")
for result in fit.summary(), fit.forecast(2), ts.adf(y), ts.explain(fit), ts.source("burg"):
    print(result)
ex = Exercises("03_autoregression", "Łucja", edition=2)
process_mean = -1
ex.check("process_mean")
ex.solution("process_mean")
from tsedu.core.checks import warn
warn("φ₁ ≈ 1")
print("my own φ₁", file=sys.stderr)
ts.fit(y, (1, 0, 0), method="φ₁")
"""


def run(encoding, *arguments):
    """Run Python, and see too that tsedu opens no file without naming its encoding."""
    strict = ["-X", "warn_default_encoding", "-W", "always::EncodingWarning"]
    done = subprocess.run(
        [sys.executable, *strict, *arguments],
        env={**os.environ, "PYTHONIOENCODING": encoding},
        capture_output=True,
        encoding=encoding,
    )
    assert not re.search(r"tsedu[\\/][\w\\/]+\.py:\d+: EncodingWarning", done.stderr)
    return done.stdout, done.stderr


def written(text, encoding, errors="strict"):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, errors, newline="")
    console.install_ascii_fallback(stream)
    assert stream.write(text) == len(text)
    stream.flush()
    return stream.buffer.getvalue().decode(encoding)


def test_results_warnings_and_errors_reach_a_windows_pipe():
    out, err = run("cp1252", "-c", PROGRAM)
    assert "(1 - 1.054B + 0.2668B^2)(y_t - 579) = epsilon_t,  sigma^2 = 0.492" in out
    assert "x process_mean" in out
    assert set(re.findall(r"\\u\w{4}", out)) == {r"\u0141"}  # the student's name, with nothing lost
    assert "TseduWarning: phi_1 ~= 1" in err
    assert r"my own \u03c6\u2081" in err
    assert err.endswith("not 'phi_1'.\n")


def test_commands_write_ascii_to_an_ascii_stream():
    out, err = run("ascii", "-m", "tsedu", "verify", "03_autoregression", "--ids", "1", "--show")
    assert "phi_1" in out, err
    assert "\\u" not in out
    assert "Error: phi_1 is neither a file" in run("ascii", "-m", "tsedu", "verify", "φ₁")[1]


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_power_is_spelt_whole_and_a_table_keeps_its_columns(encoding):
    assert written("B²⁴ × 10⁻³", encoding) == "B^24 * 10^(-3)"
    table = "name  value\nθ₁     −0.5\nφ̂      12.5\n"
    assert written(table, encoding) == "name     value\ntheta_1   -0.5\nphi_hat   12.5\n"


@pytest.mark.parametrize(
    ("text", "encoding", "errors"),
    [
        ("φ₁ − 1", "utf-8", "strict"),
        ("5 m² ± 1, café", "cp1252", "strict"),
        ("φ₁ − 1", "ascii", "xmlcharrefreplace"),
    ],
)
def test_what_a_program_could_print_is_printed_as_ever(text, encoding, errors):
    assert written(text, encoding, errors) == text.encode(encoding, errors).decode(encoding)


def test_an_accent_is_a_hat_only_on_a_symbol():
    assert written("φû₁, août, Île", "cp1252") == "phi u_hat_1, août, Île"


def test_text_with_no_mathematics_is_still_refused():
    with pytest.raises(UnicodeEncodeError):
        written("Łódź", "cp1252")


def test_every_symbol_in_the_package_has_a_spelling():
    # The other letters of the reader and the date parser are those that they look for in files.
    package = Path(ts.__file__).parent
    readers = {*package.glob("data/**/*.py"), *package.glob("core/calendar/parser/*.py")}
    files = set(package.rglob("*.py")) - readers
    symbols = {letter for path in files for letter in path.read_text(encoding="utf-8")}
    assert "φ" in symbols
    unspelt = {letter for letter in symbols if not console.to_ascii(letter).isascii()}
    assert not re.sub("[À-ÿ]", "", "".join(unspelt)), (
        "Add these to _SIGNS in tsedu/core/console.py."
    )
