"""Runs JupyterLab on a student's copy of the course, the same way on every machine."""

import json
import os
import secrets
import signal
import socket
import sys
import sysconfig
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from shutil import rmtree
from threading import Thread
from typing import Any

import zmq
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_core.paths import jupyter_config_dir
from jupyter_server.serverapp import ServerApp
from jupyter_server.services.kernels.kernelmanager import MappingKernelManager
from jupyterlab.commands import get_user_settings_dir
from jupyterlab.labapp import LabApp
from tornado.web import RequestHandler
from traitlets.config import Config

_LOOPBACK = "127.0.0.1"
_DEFAULT_PORT = 8888
_FIRST_PAGE = "lab/tree/lessons/00_start_here.ipynb"
_TICKET_SECONDS = 120
# An upload is one message, and Jupyter silently drops one over its limit (10 MiB by default). This
# is far above the reader's limit, so that a file too large gets the reader's error message.
_MAX_MESSAGE_BYTES = 2**30


class _OwnKernelOnly(KernelSpecManager):
    """Hides the installed kernels, so that Jupyter offers only this Python, which has tsedu."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


def free_port(wanted: int | None) -> int:
    """Return `wanted`, or raise OSError if it is taken. 0 is any port; None prefers 8888."""
    if wanted is None:
        with suppress(OSError):
            return free_port(_DEFAULT_PORT)
    with socket.create_server((_LOOPBACK, wanted or 0)) as probe:
        return probe.getsockname()[1]


def old_ipywidgets_warning() -> str:
    """Return upgrade advice for ipywidgets 7, which is allowed for Colab's sake; otherwise ""."""
    if not version("ipywidgets").startswith("7."):
        return ""
    return (
        f"JupyterLab cannot show the sliders of ipywidgets {version('ipywidgets')}. To get them, "
        "stop it, run this, and start again:\n\n"
        f'    "{sys.executable}" -m pip install --upgrade ipywidgets'
    )


def serve(
    directory: Path, *, port: int, open_browser: bool, when_ready: Callable[[str], None]
) -> None:
    """Serve `directory` until interrupted. `when_ready` is given the address, with its token.

    This takes over the process: its environment, its signals and its event loop.
    """
    token = secrets.token_hex(24)
    config = _config(directory, port, token)
    _prepare_kernel_environment()
    with _without_config_files():
        server = LabApp.initialize_server(argv=[], config=config)

        def stop(*_: Any) -> None:
            server.stop(from_signal=True)

        # Ctrl-C shuts the kernels down and asks no questions. So does closing the terminal,
        # unless nohup was used.
        signal.signal(signal.SIGINT, stop)
        signal.signal(signal.SIGTERM, stop)
        if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:
            signal.signal(signal.SIGHUP, stop)

        url = f"http://{_LOOPBACK}:{port}/{_FIRST_PAGE}?token={token}"
        server.io_loop.add_callback(when_ready, url)
        if open_browser:
            server.io_loop.add_callback(_open_browser, server, url)
        server.start()


def _open_browser(server: ServerApp, url: str) -> None:
    """Send the browser to an address that leads to `url` once, and only for a short time.

    Other users can read a browser's command line, so the token must not be on it. Jupyter's own
    remedy is a hidden file that redirects, which Ubuntu's snap browsers may not read.
    """
    ticket, unused = secrets.token_hex(24), [url]

    class OneTimeRedirect(RequestHandler):
        def get(self) -> None:
            self.redirect(unused.pop() if unused else f"/{_FIRST_PAGE}")

    server.web_app.add_handlers(".*", [(f"/start/{ticket}", OneTimeRedirect)])
    server.io_loop.call_later(_TICKET_SECONDS, unused.clear)
    address = f"http://{_LOOPBACK}:{server.port}/start/{ticket}"
    Thread(target=webbrowser.open, args=(address, 2), daemon=True).start()  # it may not return


def _config(directory: Path, port: int, token: str) -> Config:
    config = Config()
    config.IdentityProvider.token = token
    config.ServerApp.update(
        ip=_LOOPBACK,
        port=port,
        port_retries=0,
        root_dir=str(directory),
        open_browser=False,
        allow_root=True,  # a container often has no other user
        log_level="ERROR",
        kernel_spec_manager_class=_OwnKernelOnly,
        tornado_settings={"websocket_max_message_size": _MAX_MESSAGE_BYTES},
    )
    config.LabApp.update(
        default_url=f"/{_FIRST_PAGE}",
        open_browser=False,
        # Keep the user's theme and shortcuts, but not the open tabs of their other projects.
        user_settings_dir=get_user_settings_dir(),
        workspaces_dir=str(directory / ".jupyter" / "workspaces"),
        extension_manager="readonly",
        log_level="ERROR",
    )
    # A recent kernel warns unless its messages are encrypted. Old versions lack the setting.
    managers = (MappingKernelManager, KernelManager)
    if zmq.has("curve") and all(hasattr(each, "transport_encryption") for each in managers):
        config.MappingKernelManager.transport_encryption = "auto"
    return config


def _prepare_kernel_environment() -> None:
    # So that `!tsedu` and `!pip` in a cell, or a terminal, work without activating anything.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    # MPLBACKEND would stop inline figures. JUPYTER_GATEWAY_URL would run kernels remotely.
    for name in ("MPLBACKEND", "JUPYTER_GATEWAY_URL"):
        os.environ.pop(name, None)


@contextmanager
def _without_config_files() -> Iterator[None]:
    """Hide Jupyter's config files, which might drop the token or open the server to a network."""
    os.environ["JUPYTER_NO_CONFIG"] = "1"
    config_dir = Path(jupyter_config_dir())  # now an empty temporary folder
    files = {
        "jupyter_server_config.d/terminals.json": {
            "ServerApp": {"jpserver_extensions": {"jupyter_server_terminals": True}}
        },
        # No pop-up about news, and no check for updates.
        "labconfig/page_config.json": {
            "disabledExtensions": {"@jupyterlab/apputils-extension:announcements": True}
        },
    }
    try:
        for name, settings in files.items():
            (config_dir / name).parent.mkdir()
            (config_dir / name).write_text(json.dumps(settings), encoding="utf-8")
        yield
    finally:
        rmtree(config_dir, ignore_errors=True)
