"""Start JupyterLab on loopback with ``bwo-teach start``, and drive it in Chromium."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.request import Request, urlopen

import pytest


@contextmanager
def chromium():
    """Give a browser. Without one the test is skipped, unless BWO_TEACH_BROWSER names one."""
    named = os.environ.get("BWO_TEACH_BROWSER")
    path = shutil.which(named) if named else next(filter(None, map(shutil.which, NAMES)), None)
    if named:
        assert path, f"BWO_TEACH_BROWSER={named} is not a program"
    else:
        pytest.importorskip("playwright", reason=SKIPPED)
        if not path:
            pytest.skip(SKIPPED)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        options = {"executable_path": path, "args": ARGUMENTS}
        browser = playwright.chromium.launch(**options)
        browser.options = options  # to start another like it
        yield browser


NAMES = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
ARGUMENTS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-gpu",  # with no graphics card, imitating one costs more than drawing directly
    "--disable-software-rasterizer",
]
SKIPPED = "browser tests need Chromium on the PATH, and: uv run --group browser pytest"


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def served(folder):
    """Give the address at which a folder is served."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


@contextmanager
def jupyterlab(folder, *command):
    """Give the server's address and token. Its settings and lessons are all inside ``folder``."""
    token = secrets.token_hex()
    with socket.create_server(("127.0.0.1", 0)) as probe:  # older servers cannot take port 0
        port = probe.getsockname()[1]
    settings = {
        "ServerApp": {"ip": "127.0.0.1", "port": port, "allow_root": "mark" not in command},
        "IdentityProvider": {"token": token},
        "LabApp": {"open_browser": False, "expose_app_in_browser": True, "news_url": None},
    }
    (folder / "jupyter_server_config.json").write_text(json.dumps(settings), encoding="utf-8")
    quiet = folder / "lab" / "user-settings" / "@jupyterlab" / "apputils-extension"
    quiet.mkdir(parents=True, exist_ok=True)
    (quiet / "notification.jupyterlab-settings").write_bytes(b'{"fetchNews": "false"}')
    places = ["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"]
    env = os.environ | dict.fromkeys(places, str(folder))
    env["BROWSER"] = "true"  # a program that opens nothing
    command = [sys.executable, "-m", "bwo_teach", *(command or ["start", str(folder / "course")])]
    with open(folder / "log", "wb") as log:
        server = subprocess.Popen(command, env=env, stdout=log, stderr=log)
    try:
        while not list(folder.glob("jpserver-*-open.html")):
            assert server.poll() is None, (folder / "log").read_bytes()
            time.sleep(0.1)
        url = json.loads(next(folder.glob("jpserver-*.json")).read_bytes())["url"]
        yield url, token
        urlopen(Request(f"{url}api/shutdown?token={token}", method="POST"), timeout=30).close()
        server.wait(30)
    finally:
        server.kill()


@contextmanager
def lesson_page(browser, server, name, run=True, wait=True):
    """Give a page in which this lesson is open, and its cells have run or are running."""
    url, token = server
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(60_000)
    page.faults, page.sent = [], []
    page.on("pageerror", lambda error: page.faults.append(error.stack))
    page.on(
        "websocket",
        lambda ws: (
            "/kernels/" in ws.url and ws.on("framesent", lambda frame: page.sent.append(frame))
        ),
    )
    page.goto(f"{url}lab/workspaces/w{secrets.token_hex(4)}/tree/{name}?token={token}")
    page.locator(".jp-Notebook .jp-CodeCell").first.wait_for(state="attached")
    context = "jupyterapp.shell.currentWidget?.sessionContext"
    page.wait_for_function(f"{context}?.session?.kernel?.status === 'idle'")
    try:
        if run:
            page.evaluate(
                f"{'' if wait else 'void '}jupyterapp.commands.execute('notebook:run-all-cells')"
            )
        yield page
    finally:
        page.evaluate(f"{context}?.shutdown()")
        page.close()


def predict(page):
    """Tick a choice of each prediction, so that its figure shows."""
    for choices in page.locator(".bwo-choices").all():
        if "/lab/" in page.url:
            scroll_to(choices)
        choices.locator("summary").first.click()


def scroll_to(output):
    """JupyterLab hides the cells that are out of view, so the browser cannot scroll to one."""
    output.evaluate(
        """async output => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const index = notebook.widgets.findIndex(cell => cell.node.contains(output));
            await notebook.scrollToItem(index, "end");
        }"""
    )
