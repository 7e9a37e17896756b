"""The page of `tsedu mark`, from the keyboard."""

import threading

import pytest
from playwright.sync_api import expect

from tests.grading.kit import rows, tsedu
from tsedu.grading.classwork.results import Grades, Item, Result
from tsedu.grading.reports.marking import MarkingServer

MARKUP = '</textarea></p><script>document.title = "ran"</script><img src=x onerror="x()"> "&amp;'


@pytest.fixture
def server(tmp_path):
    def result(student, answer):
        why = Item("why", "Why?", "written", 3, "written", answer=answer, working="It cuts off.")
        why.given, why.rubric = f"Numbers of {student}", ["The PACF", "Its lag", "The ACF"]
        old = Item("how", "How?", "written", 2, "written", answer="So.", expected="Thus.")
        return Result(f"{student}.ipynb", student, "quiz", [why, old])

    Grades([result("s1", MARKUP), result("s2", "=1+1")]).save(tmp_path)
    with MarkingServer(tmp_path) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield server
        server.shutdown()


def marks(folder):
    table = rows(folder / "marks.csv")
    return {(row["student"], row["question"]): (row["mark"], row["comment"]) for row in table}


def arrives(page, folder, row, entry):
    """Wait for a change that is on its way, which a new page's request could overtake."""
    for _ in range(600):
        if marks(folder).get(row) == entry:
            return
        page.wait_for_timeout(100)
    pytest.fail(f"{entry} never reached the sheet.")


def enter(page, mark, comment):
    page.keyboard.type(mark)
    page.keyboard.press("Tab")
    page.keyboard.type(comment)


def test_a_class_is_marked_and_closing_the_tab_loses_nothing(browser, server, tmp_path):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(server.url)
        card = page.locator("form:visible")
        expect(card.locator(".answer")).to_have_text(MARKUP)
        expect(card).to_contain_text("Numbers of s1")
        assert (page.title(), page.locator("img").count()) == ("Written answers", 0)
        enter(page, "ac", f"{MARKUP}\n7\n")
        expect(page.locator("#status")).to_contain_text("Not saved for s2: the mark must be")
        page.keyboard.press("Backspace")
        page.keyboard.type("1,5\n")
        expect(card).to_contain_text("Thus.")
        enter(page, "2", "- half a thou")
        page.close()

        page = context.new_page()
        arrives(page, tmp_path, ("s1", "how"), ("2", "'- half a thou"))
        page.goto(server.url)
        expect(page.locator("#status")).to_have_text("3 of 4 marked. All saved.")
        for _ in range(3):
            page.keyboard.press("ArrowUp")
        expect(page.locator("form:visible textarea")).to_have_value(MARKUP)
        expect(page.locator("form:visible :checked")).to_have_count(2)
    assert marks(tmp_path) == {
        ("s1", "why"): ("2", MARKUP),
        ("s2", "why"): ("1.5", ""),
        ("s1", "how"): ("2", "'- half a thou"),
        ("s2", "how"): ("", ""),
    }
    assert "Marks merged: 3." in tsedu("merge", tmp_path).output


def test_a_spreadsheets_mark_is_not_overwritten_and_the_token_is_needed(browser, server, tmp_path):
    with browser.new_context() as context:
        page = context.new_page()
        assert page.goto(server.url[:-1]).status == 403
        assert page.request.post(server.url[:-1], data="{}").status == 403
        assert page.request.get(server.url, headers={"Host": "other.invalid"}).status == 403
        page.goto(server.url)
        sheet = tmp_path / "marks.csv"
        sheet.write_bytes(sheet.read_bytes().replace(b"s1,why,,", b"s1,why,3,"))
        page.keyboard.type("1\n2")
        expect(page.locator("#status")).to_contain_text("changed elsewhere")
        arrives(page, tmp_path, ("s2", "why"), ("2", ""))
        page.on("dialog", lambda dialog: dialog.accept())
        page.reload()
        expect(page.locator("#status")).to_have_text("2 of 4 marked. All saved.")
    assert [marks(tmp_path)[student, "why"][0] for student in ("s1", "s2")] == ["3", "2"]
