"""`tsedu copy` and `tsedu start`, as a student meets them."""

import errno
import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest
from click.testing import CliRunner
from jupyter_client import BlockingKernelClient
from nbformat.sign import NotebookNotary

import tsedu
from tests.server import PATIENCE, started, wait_until
from tsedu.app import course, launcher
from tsedu.cli import main

FIRST_PAGE = "lessons/00_start_here.ipynb"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and links")


def tsedu_command(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def notebook_showing(html):
    output = nbformat.v4.new_output("display_data", {"text/html": html})
    cell = nbformat.v4.new_code_cell("show()", outputs=[output])
    return nbformat.writes(nbformat.v4.new_notebook(cells=[cell]))


def names_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    """A small stand-in for the shipped course, with an empty working folder beside it."""
    root = tmp_path / "shipped"
    for name in ("lessons/a", "lessons/b", "exercises/a", "solutions/a"):
        write(root / f"{name}.ipynb", notebook_showing(name))
    write(root / "lessons/.ipynb_checkpoints/a-checkpoint.ipynb", "{}")
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(course, "folder", lambda part: root / part)
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "data"))
    return root


def test_version_and_help():
    assert tsedu.__version__ in tsedu_command("--version").output
    listed = tsedu_command("--help").output.split("Commands:")[1]
    assert {"start", "copy", "assign", "grade"} <= set(listed.split())


def test_an_unknown_part_is_refused():
    with pytest.raises(ValueError, match="no part 'answers'"):
        course.folder("answers")


def test_the_first_page_is_shipped():
    assert (course.folder("lessons").parent / FIRST_PAGE).is_file()


def test_copy_gives_lessons_and_exercises_and_solutions_on_request(shipped):
    assert "Files copied: 3." in tsedu_command("copy").output
    mine = Path("tsedu-course")
    assert names_in(mine) == {"lessons/a.ipynb", "lessons/b.ipynb", "exercises/a.ipynb"}
    assert "Files copied: 1." in tsedu_command("copy", "--solutions").output
    for name in [*names_in(mine), "solutions/a.ipynb"]:
        assert (mine / name).read_bytes() == (shipped / name).read_bytes()


def test_copy_keeps_a_students_work_and_restores_what_is_missing(shipped):
    mine = Path("my course é")
    tsedu_command("copy", mine)
    write(mine / "exercises/a.ipynb", "my answers")
    (mine / "lessons/b.ipynb").unlink()

    output = tsedu_command("copy", mine).output

    assert (mine / "exercises/a.ipynb").read_text(encoding="utf-8") == "my answers"
    assert (mine / "lessons/b.ipynb").is_file()
    assert "Files copied: 1. Already there, and kept: 2." in output
    assert f"copied  {Path('lessons/b.ipynb')}" in output
    assert f"kept    {Path('exercises/a.ipynb')}" in output


@posix_only
def test_copy_does_not_write_through_a_dangling_link(shipped):
    Path("lessons").mkdir()
    Path("lessons/a.ipynb").symlink_to("../elsewhere")
    assert course.copy(".").different == [Path("lessons/a.ipynb")]
    assert not Path("elsewhere").exists()


def test_a_full_disk_leaves_no_half_notebook(shipped, monkeypatch):
    real_open = Path.open

    def open_on_full_disk(path, mode="r", *args, **kwargs):
        def refuse(_):
            raise OSError(errno.ENOSPC, "No space left on device")

        file = real_open(path, mode, *args, **kwargs)
        if mode == "xb":
            file.write = refuse
        return file

    monkeypatch.setattr(Path, "open", open_on_full_disk)
    result = tsedu_command("copy", "mine")
    assert result.exit_code == 1
    assert "No space left" in result.output
    assert names_in(Path("mine")) == set()


def test_only_shipped_notebooks_are_trusted(shipped, tmp_path):
    write(Path("lessons/a.ipynb"), notebook_showing("from a stranger"))
    course.copy(".")
    notary = NotebookNotary(data_dir=str(tmp_path / "data"))
    with closing(notary.store):
        assert notary.check_signature(nbformat.read("lessons/b.ipynb", 4))
        assert not notary.check_signature(nbformat.read("lessons/a.ipynb", 4))


def test_copy_works_where_signatures_cannot_be_stored(shipped, tmp_path):
    write(tmp_path / "data", "a file, where Jupyter wants a folder")
    assert len(course.copy(".").new) == 3


@pytest.mark.parametrize(
    ("obstacle", "message"), [("mine", "is a file"), ("mine/lessons", "Cannot write")]
)
def test_a_file_in_the_way_is_named_and_kept(shipped, obstacle, message):
    write(Path(obstacle), "notes")
    result = tsedu_command("copy", "mine")
    assert result.exit_code != 0
    assert message in result.output
    assert Path(obstacle).read_text(encoding="utf-8") == "notes"


def test_an_installation_without_exercises_says_so(shipped):
    (shipped / "exercises/a.ipynb").unlink()
    assert "has no exercises. Install it again." in tsedu_command("copy").output


def test_a_taken_port_is_refused_if_asked_for_and_avoided_if_not(shipped, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as occupant:
        port = occupant.getsockname()[1]
        result = tsedu_command("start", "--no-browser", "--port", port)
        monkeypatch.setattr(launcher, "_DEFAULT_PORT", port)
        assert launcher.free_port(None) not in (0, port)
    assert result.exit_code == 1
    assert f"Cannot use port {port}" in result.output
    assert launcher.free_port(None) == port


@pytest.mark.parametrize("release", ["7.7.1", "8.1.0"])
def test_start_says_what_to_do_about_an_old_ipywidgets(shipped, monkeypatch, release):
    monkeypatch.setattr(launcher, "version", lambda _: release)
    monkeypatch.setattr(launcher, "serve", lambda *_, when_ready, **__: when_ready("an address"))
    result = tsedu_command("start", "--port", 0)
    assert result.exit_code == 0
    assert ("-m pip install --upgrade ipywidgets" in result.output) == (release == "7.7.1")


def request(server, path, *, method="GET", with_token=True):
    headers = {"Authorization": f"token {server.token}"} if with_token else {}
    with closing(HTTPConnection(urlsplit(server.origin).netloc, timeout=PATIENCE)) as connection:
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        return response.status, json.loads(response.read())


def leads_to(address):
    with closing(HTTPConnection(urlsplit(address).netloc, timeout=PATIENCE)) as connection:
        connection.request("GET", urlsplit(address).path)
        return connection.getresponse().getheader("Location", "")


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """The home of someone who already uses Jupyter, with settings that would spoil the course."""
    home = tmp_path_factory.mktemp("start") / "a home"
    settings = {
        "ip": "127.0.0.2",
        "token": "",
        "allow_unauthenticated_access": True,
        "root_dir": str(home),
        "base_url": "/elsewhere/",
    }
    for app, name in [("ServerApp", "server"), ("ServerApp", "lab"), ("NotebookApp", "notebook")]:
        write(home / f"config/jupyter_{name}_config.json", json.dumps({app: settings}))
    kernel = {"argv": ["no-such-python"], "display_name": "Another Python", "language": "python"}
    write(home / "preferred/kernels/python3/kernel.json", json.dumps(kernel))
    return home


@pytest.fixture(scope="module")
def server(home):
    variables = {
        "JUPYTER_PATH": str(home / "preferred"),
        "JUPYTER_TOKEN": "guessable",
        "MPLBACKEND": "pdf",
        "PATH": os.defpath,  # the environment is not activated
    }
    with started(home, "my course", "--no-browser", **variables) as server:
        yield server


def test_the_server_listens_on_loopback_and_wants_its_token(server):
    parent = psutil.Process(server.process.pid)
    port = urlsplit(server.origin).port
    addresses = set()
    for process in [parent, *parent.children(recursive=True)]:
        connections = getattr(process, "net_connections", None) or process.connections
        addresses |= {each.laddr.ip for each in connections() if each.laddr.port == port}
    assert addresses == {"127.0.0.1"}
    assert len(server.token) >= 32
    assert request(server, "/api/contents", with_token=False)[0] == 403


def test_the_server_opens_on_the_course(server):
    assert urlsplit(server.url).path == f"/lab/tree/{FIRST_PAGE}"
    _, listing = request(server, "/api/contents")
    assert {entry["name"] for entry in listing["content"]} == {"lessons", "exercises"}


def test_the_server_offers_terminals(server):
    assert request(server, "/api/terminals") == (200, [])


def test_the_server_trusts_a_copied_lesson(server):
    _, lesson = request(server, "/api/contents/lessons/03_autoregression.ipynb")
    cells = [cell for cell in lesson["content"]["cells"] if cell["cell_type"] == "code"]
    assert {cell["metadata"]["trusted"] for cell in cells} == {True}


def test_the_kernel_is_this_environments(server, home):
    status, kernel = request(server, "/api/kernels", method="POST")
    assert (status, kernel["name"]) == (201, "python3")
    client = BlockingKernelClient()
    client.load_connection_file(str(home / f"data/runtime/kernel-{kernel['id']}.json"))
    client.start_channels(hb=False)
    try:
        reply = client.execute(
            "import os, shutil, sys, tsedu\n"
            f"assert os.path.samefile(sys.prefix, {sys.prefix!r}), sys.prefix\n"
            "assert 'inline' in os.environ['MPLBACKEND']\n"
            "assert shutil.which('tsedu')",
            reply=True,
            timeout=PATIENCE,
        )
    finally:
        client.stop_channels()
    assert reply["content"]["status"] == "ok", reply["content"]


@posix_only
def test_the_browser_opens_and_ctrl_c_stops_everything(tmp_path):
    browser = tmp_path / "browser"
    write(browser, '#!/bin/sh\necho "$1" > opening && mv opening opened\n')
    browser.chmod(0o755)
    with started(tmp_path, BROWSER=str(browser)) as server:
        wait_until((tmp_path / "opened").exists, "the browser")
        # Not a file, which a snap browser refuses. Nor the token, which `ps` would show to all.
        address = (tmp_path / "opened").read_text(encoding="utf-8").strip()
        assert address.startswith(f"{server.origin}/")
        assert server.token not in address
        assert server.token not in leads_to(address[:-1])
        assert leads_to(address) == server.url
        assert leads_to(address) == f"/lab/tree/{FIRST_PAGE}"  # which asks a stranger for the token

        request(server, "/api/kernels", method="POST")
        kernels = psutil.Process(server.process.pid).children()
        assert kernels
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(PATIENCE) == 0

    assert not [kernel for kernel in kernels if kernel.is_running()]
    assert "has stopped" in server.log.read_text(encoding="utf-8")
    assert (tmp_path / "tsedu-course" / FIRST_PAGE).is_file()


def test_python_dash_m_is_the_same_command():
    command = [sys.executable, "-m", "tsedu", "start", "--help"]
    assert "Usage: tsedu start [OPTIONS] [DIR]" in subprocess.check_output(command, text=True)
