"""The recorder's cache, its refusals, and the changes that it makes to a site's pages."""

from dataclasses import replace

import pytest

from tools.sliders import cache, pages
from tools.sliders.cells import WidgetCell, explorer_cells, widget_cells
from tools.sliders.plan import Plan
from tools.sliders.recording import record_frames
from tools.sliders.renderer import RecordingCanvas
from tools.sliders.states import Recorder
from tsedu.widgets.canvas import Canvas

CELLS = {cell.name: cell for cell in explorer_cells()}
TWINS = CELLS["04_moving_averages/ma_twin_explorer"]


def test_the_key_follows_the_call_the_options_and_the_grid(monkeypatch):
    keys = [cache.key(TWINS, thin=True), cache.key(TWINS, thin=False)]
    keys.append(cache.key(replace(TWINS, source=f"{TWINS.source}.set(theta=1)"), thin=True))
    assert cache.key(replace(TWINS, text_after="Other prose."), thin=True) == keys[0]
    monkeypatch.setattr(WidgetCell, "options", {"states": 5})
    assert len({*keys, cache.key(TWINS, thin=True)}) == 4


@pytest.mark.parametrize("name", ["widgets/ar2.py", "engine/new.py", "data/files/nile.csv"])
def test_the_key_follows_the_code_and_the_data(tmp_path, name):
    for version in "old", "new":
        (tmp_path / version / name).parent.mkdir(parents=True)
        (tmp_path / version / name).write_text(version, encoding="utf-8")
    assert cache.code_digest(tmp_path / "old") != cache.code_digest(tmp_path / "new")


def test_a_recording_is_reused_and_a_failed_one_is_not(tmp_path, monkeypatch):
    def fail(cell, folder, thin):
        (folder / "index.gz").touch()
        raise RuntimeError("stopped")

    with monkeypatch.context() as patch, pytest.raises(RuntimeError):
        patch.setattr(cache, "record", fail)
        cache.cached(TWINS, thin=True, root=tmp_path)
    folder = cache.cached(TWINS, thin=True, root=tmp_path)
    assert (folder / "chunk-0.gz").exists()
    monkeypatch.setattr(cache, "record", fail)
    assert cache.cached(TWINS, thin=True, root=tmp_path) == folder


def test_a_recording_opens_where_the_cell_leaves_the_controls():
    source = "import tsedu as ts\nw = ts.widgets.ma_twin_explorer(seed=7)\nw.set(theta=0.33)"
    recorder = Recorder(replace(TWINS, source=source))
    status = recorder.explorer.status
    assert recorder.settings(recorder.opening)["theta"] == 0.33
    assert recorder.frame(recorder.opening).status == status
    assert recorder.explorer.seed == 7


def test_a_full_plan_has_every_setting_of_the_front_page():
    states = Plan(Recorder(CELLS["03_autoregression/ar2_explorer"]), thin=False).states
    assert sum(state[2] == 0 for state in states) == 89 * 49  # ±2.2 and ±1.2, in steps of 0.05


@pytest.mark.parametrize(
    "draw", [lambda ax: ax.imshow([[0, 1]]), lambda ax: ax.bar([0], [1], hatch="/")]
)
def test_what_cannot_be_recorded_is_refused(draw):
    figure = Canvas(2).figure
    draw(figure.subplots())
    with pytest.raises(NotImplementedError, match="cannot be recorded"):
        RecordingCanvas(figure).frame()


def test_a_button_of_an_unknown_kind_is_refused(monkeypatch):
    monkeypatch.setattr(WidgetCell, "options", {})
    recorder = Recorder(CELLS["08_forecasting/fan_explorer"])
    with pytest.raises(RuntimeError, match="history"):
        recorder.frame(recorder.opening)


def test_a_setting_with_no_picture_is_left_out_and_told(monkeypatch, capsys):
    recorder = Recorder(TWINS)
    update = recorder.explorer.update

    def fail_at_the_end(theta, **others):
        if theta == -2.5:
            raise ValueError("No such model.")
        return update(theta, **others)

    monkeypatch.setattr(recorder.explorer, "update", fail_at_the_end)
    assert list(record_frames(recorder, {(0, 1, 0, 0), (1, 1, 0, 0)})) == [(1, 1, 0, 0)]
    assert "No such model." in capsys.readouterr().err


def test_an_empty_embedding_gets_its_still_and_the_player(tmp_path):
    page = tmp_path / "slides" / "deck.html"
    page.parent.mkdir()
    page.write_text(f'<head></head><div data-explorer="{TWINS.name}"></div>', encoding="utf-8")
    assert pages.complete_page(page, tmp_path, CELLS) == []
    html = page.read_text(encoding="utf-8")
    assert 'src="../sliders/player.js"' in html
    assert f'src="../sliders/stills/{TWINS.name}.png"' in html
    assert (tmp_path / f"sliders/stills/{TWINS.name}.png").read_bytes().startswith(b"\x89PNG")


def test_an_unknown_name_and_a_missing_still_are_faults(tmp_path):
    (tmp_path / "lessons").mkdir()
    for cell in widget_cells():
        (tmp_path / "lessons" / f"{cell.lesson}.html").touch()
    (tmp_path / "index.html").write_text('<div data-explorer="03/ar3"></div>', encoding="utf-8")
    faults = pages.add_sliders(tmp_path, "none")
    assert "index.html embeds 03/ar3, which no lesson has" in faults
    assert "lessons/15_case_study.html has no still picture of workbench" in faults
