"""The page of `tsedu mark`, from the keyboard."""

import base64
import contextlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.grading.kit import code, markdown, rows, save, tsedu
from tsedu.grading.classwork.results import Grades, Item, Result, Student
from tsedu.grading.reports.marking import MarkingServer

MARKUP = '</textarea></p><script>document.title = "ran"</script><img src=x onerror="x()"> "&amp;'


@pytest.fixture
def server(tmp_path):
    def result(student, answer):
        why = Item("why", "Why?", "written", 3, "written", answer=answer, working="It cuts off.")
        why.given, why.rubric = f"Numbers of {student}", ["The PACF", "Its lag", "The ACF"]
        old = Item("how", "How?", "written", 2, "written", answer="So.", expected="Thus.")
        return Result(f"{student}.ipynb", student, "quiz", [why, old])

    roster = [Student(["s1"], ["First Student"]), Student(["s2"], ["Second Student"])]
    Grades([result("s1", MARKUP), result("s2", "=1+1")], roster=roster).save(tmp_path)
    with serving(MarkingServer(tmp_path)) as server:
        yield server


@contextlib.contextmanager
def serving(server):
    with server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server
        finally:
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
        assert (page.title(), page.locator("img").count()) == ("Marking", 0)
        enter(page, "ac", f"{MARKUP}\n7\n")
        expect(page.locator("#status")).to_contain_text(
            "Not saved for Second Student: the mark must be"
        )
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


def test_names_can_be_hidden_and_comments_and_ticks_reach_the_student(browser, server, tmp_path):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(server.url)
        assert "First Student" in page.inner_text("body")
        page.get_by_label("Hide names").check()
        page.reload()
        assert "First Student" not in page.inner_text("body")
        expect(page.locator("form:visible h2")).to_contain_text("Student 1", use_inner_text=True)
        enter(page, "a", "Name $\\phi$.\nb")
        page.keyboard.press("Shift+A")
        arrives(page, tmp_path, ("s2", "why"), ("1", "Name $\\phi$."))
        tsedu("merge", tmp_path)
        page.goto((tmp_path / "feedback" / "s2.html").as_uri())
        expect(page.locator(".tick")).to_have_text(["✓ Met: Its lag"])  # the key is private
        expect(page.locator("math")).to_have_text("ϕ")


def png():
    Image.new("RGB", (30, 20)).save(stream := BytesIO(), "PNG")
    return base64.b64encode(stream.getvalue()).decode()


def with_output(source, **data):
    bundle = {name.replace("_", "/").replace("svg", "svg+xml"): each for name, each in data.items()}
    return code(source) | {"outputs": [{"output_type": "display_data", "data": bundle}]}


@pytest.fixture
def listener():
    """The address of a server that no page may reach, and the paths that it was asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_POST = do_GET

    with serving(ThreadingHTTPServer(("127.0.0.1", 0), Handler)) as server:
        yield f"http://127.0.0.1:{server.server_port}", asked


def active_content(url):
    """Markup, Markdown and LaTeX that would run a script, make a link or send a request."""
    call = f"fetch('{url}/script')"
    markup = f"""<script>{call}</script><img src="{url}/img" srcset="{url}/set" onerror="{call}">
<a href="{url}/a">link</a><iframe src="{url}/frame"></iframe><object data="{url}/object"></object>
<style>@import "{url}/css";</style><link rel="stylesheet" href="{url}/link"><base href="{url}/">
<meta http-equiv="refresh" content="0;url={url}/refresh"><video poster="{url}/video"></video>
<form action="{url}/form"><input name="mark" autofocus onfocus="{call}"><button>go</button></form>
<div id="status" class="card" style="background:url({url}/style)">text</div></div></div></main>
<table background="{url}/table"><tr><td>cell</td></tr></table><details open ontoggle="{call}">
</details><svg onload="{call}"><image href="{url}/inline"/></svg><img src="//{url[7:]}/relative">
<math href="{url}/math"><mtext><table><mglyph><style><img src="{url}/nested"></style></math>"""
    text = rf"""[link]({url}/md) <{url}/auto> ![picture]({url}/picture) [x](javascript:{call})
$\href{{{url}/href}}{{x}}$ $\style{{background:url({url}/tex)}}{{x}}$ $\class{{card}}{{x}}$
$\text{{<script>{call}</script><img src={url}/text>}}$ $\unicode{{x3C}}img src={url}/u>$
![$x" onerror="{call}$]({url}/$y$) <b title="$\text{{"><img src={url}/title>}}$">b</b>"""
    svg = f"""<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20" onload="{call}">
<script>{call}</script><image href="{url}/svg"/><a href="{url}/a"><rect width="9" height="9"/></a>
</svg>"""
    return markup, text, svg


@pytest.mark.parametrize("policy", [True, False], ids=["as served", "without its policy"])
def test_nothing_that_a_student_wrote_can_act(browser, listener, tmp_path, policy):
    url, asked = listener
    markup, text, svg = active_content(url)
    cells = [
        markdown(markup),
        markdown(f"{text}\n\n![a](attachment:a.png)")
        | {"attachments": {"a.png": {"image/png": png()}}},
        with_output(markup, text_html=markup),
        with_output("", text_markdown=f"{text}\n\n{markup}"),
        with_output("", text_latex=text),
        with_output("", image_svg=svg),
        with_output("", image_png=png()),
        with_output("", image_png=f'" onerror="fetch(`{url}/png`)'),
        with_output("", application_javascript=f"fetch('{url}/js')", text_plain=markup),
    ]
    save(tmp_path / "in" / "a.ipynb", cells)
    tsedu("grade", tmp_path / "in", "--rubric", "project", "--out", out := tmp_path / "out")
    grades = Grades.load(out)
    first = grades.results[0].items[0]
    first.answer = first.given = first.working = f"{text}\n\n{markup}"
    grades.save(out)
    active = "a, iframe, object, link, base, video, svg, script, input, [href], [style], [id], form"
    with serving(MarkingServer(out)) as server, browser.new_context(bypass_csp=not policy) as tabs:
        page = tabs.new_page()
        page.goto(server.url)
        expect(page.locator("#work")).to_contain_text("This output needs a script")
        page.wait_for_load_state("networkidle")
        assert page.locator("#work, .answer").locator(active).count() == 0
        names = page.locator("#work *").evaluate_all(
            "all => all.flatMap(e => e.getAttributeNames())"
        )
        assert [name for name in names if name.startswith("on")] == []
        widths = page.locator("#work img").evaluate_all("all => all.map(e => e.naturalWidth)")
        assert widths.count(30) == 3  # the attachment, the SVG and the PNG
        page.keyboard.type("7")
        arrives(page, out, ("", "data"), ("7", ""))
        for name in "feedback/a.html", "written.html":
            page.goto((out / name).as_uri(), wait_until="networkidle")
            assert page.locator("section").locator(active).count() == 0
        assert asked == []
        page.goto(f"{url}/control")
    assert asked[0] == "/control"


def test_a_project_stays_in_place_while_its_criteria_are_marked(browser, tmp_path):
    for name in "ab":
        long = [markdown(f"Paragraph {n} of {name}") for n in range(200)]
        save(tmp_path / "in" / f"{name}.ipynb", [code(f'student_id = "{name}"'), *long])
    (rubric := tmp_path / "essay.csv").write_text("criterion,points\nData,4\nStyle,2")
    tsedu("grade", tmp_path / "in", "--rubric", rubric, "--out", out := tmp_path / "out")
    with serving(MarkingServer(out)) as server, browser.new_context() as context:
        page = context.new_page()
        page.goto(server.url)
        expect(page.locator("#work")).to_contain_text("199 of a")
        page.keyboard.press("PageDown")
        expect(page.get_by_text("Paragraph 0 of a")).not_to_be_in_viewport()
        page.keyboard.type("3\n")
        expect(page.locator("form:visible [name=mark]")).to_be_in_viewport()
        expect(page.get_by_text("Paragraph 0 of a")).not_to_be_in_viewport()
        page.keyboard.type("2\n")
        expect(page.get_by_text("Paragraph 0 of b")).to_be_in_viewport()
        arrives(page, out, ("a", "style"), ("2", ""))
    tsedu("merge", out)
    assert [row["score"] for row in rows(out / "grades.csv")] == ["5", "0"]
