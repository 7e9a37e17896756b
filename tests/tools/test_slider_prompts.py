"""tools/sliders/explorers.toml lists every setting that a "Predict, then try" prompt names.

tests/browser/test_sliders.py then makes those moves on the page.
"""

import re

import pytest

from tools.sliders.cells import all_options, explorer_cells
from tools.sliders.plan import moves
from tools.sliders.states import Recorder

CELLS = {cell.name: cell for cell in explorer_cells()}
SYMBOLS = {
    **{r"\phi": "φ", r"\Phi": "Φ", r"\theta": "θ", r"\Theta": "Θ", r"\lambda": "λ"},
    **{r"\alpha": "α", r"\beta": "β", r"\gamma": "γ", "_1": "₁", "_2": "₂", "−": "-", "$": ""},
}
NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?"
# Percentages, orders such as ARMA(1,1), lessons, and the 1 of a formula.
NOT_SETTINGS = re.compile(r"\d+%|(?<=[A-Z])\([\d,]+\)|lesson \d+|1/θ|\(1 - φ\)")


def prompts(markdown):
    """The text of each prompt by its letter, without its answer, and with Unicode for LaTeX."""
    _, heading, text = markdown.partition("**Predict, then try.**")
    if not heading:
        return {}
    text = re.sub(r"<details.*?</details>", "\0", text, flags=re.DOTALL)
    for latex, symbol in SYMBOLS.items():
        text = text.replace(latex, symbol)
    return dict(re.findall(r"\*\*\((\w)\)\*\*([^\0]*)", text)) or {"a": text.split("\0")[0]}


def unlisted(text, prompt, recorder):
    """What the prompt's text names and its table does not."""
    listed = list(moves(prompt))
    numbers = [value for name, value in listed if name not in recorder.buttons]
    numbers = [value for value in numbers if not isinstance(value, bool)]
    missing = [
        number
        for number in re.findall(NUMBER, NOT_SETTINGS.sub("", text))
        if float(number.replace(",", "")) not in [*numbers, *prompt.get("other_numbers", [])]
    ]
    for symbol, number in re.findall(rf"(\S+) = ({NUMBER})", text):
        names = [c.name for c in recorder.controls if symbol in c.label.split()]
        if names and not any((name, float(number.replace(",", ""))) in listed for name in names):
            missing.append(f"{symbol} = {number}")

    def is_named(words):
        case = 0 if "=" in words else re.IGNORECASE  # d = 1 is not D = 1
        return re.search(rf"(?<![\w(]){re.escape(words)}(?![\w(])", text, flags=case)

    for control in recorder.controls:
        if control.kind == "checkbox" and is_named(control.label):
            is_ticked = not re.search(rf"untick \W*{re.escape(control.label)}", text, re.IGNORECASE)
            missing += [] if (control.name, is_ticked) in listed else [control.label]
        for value, words in zip(control.values, control.texts, strict=True):
            is_word = control.kind != "checkbox" and not re.fullmatch(r"[−\d.]+", words)
            if is_word and is_named(words) and (control.name, value) not in listed:
                missing.append(words)
    for name, button in recorder.buttons.items():
        if f"**{button.description}**" in text and name not in dict(listed):
            missing.append(button.description)
    return missing


@pytest.mark.parametrize("name", CELLS)
def test_every_setting_in_a_prompt_is_listed(name):
    cell = CELLS[name]
    texts, tables = prompts(cell.text_after), cell.options.get("prompts", {})
    assert list(texts) == list(tables)
    assert texts or cell.lesson == "00_start_here"
    recorder = Recorder(cell)
    found = {letter: unlisted(texts[letter], tables[letter], recorder) for letter in texts}
    assert not any(found.values()), f"Add these to tools/sliders/explorers.toml: {found}"


@pytest.mark.parametrize(
    ("old", "new", "missing"),
    [
        ("$n = 2000$.", "$n = 500$.", "n = 500"),
        ("lags 6 and 12", "lags 6 and 18", "18"),
        ("**Sea temperature**", "**Lake Huron**", "Lake Huron"),
        ("and tick **Square", "and untick **Square", "Square the values"),
        ("Which way will", "Press **New sample**. Which way will", "New sample"),
    ],
)
def test_an_edited_prompt_is_noticed(old, new, missing):
    cell = CELLS["02_stationarity/lag_explorer"]
    assert old in cell.text_after
    texts, recorder = prompts(cell.text_after.replace(old, new)), Recorder(cell)
    tables = cell.options["prompts"]
    assert any(missing in unlisted(texts[letter], tables[letter], recorder) for letter in texts)


def test_every_table_belongs_to_a_cell_and_has_known_keys():
    for lesson, tables in all_options().items():
        for function, table in tables.items():
            assert f"{lesson}/{function}" in CELLS
            assert set(table) <= {"states", "prompts", "history", "rounds", "moving_buttons"}
