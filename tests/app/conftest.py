"""A real server on a folder of its own, and a browser that fails the test on any error or foreign request."""

import threading
from contextlib import contextmanager

import pytest
from app_support import SITE, Client

from exerfront.app.web.server import Server

PATIENCE = 180_000
NO_WEBGL = "delete window.WebGLRenderingContext; delete window.WebGL2RenderingContext;"


@pytest.fixture(scope="session")
def serving():
    @contextmanager
    def serve(folder):
        server = Server(folder, port=0)
        thread = threading.Thread(target=server.run)
        thread.start()
        try:
            yield server
        finally:
            server.stop()
            thread.join()

    return serve


@pytest.fixture
def folder(tmp_path):
    """It lies beside `outside`, which the app must leave alone."""
    (tmp_path / "outside").mkdir()
    (tmp_path / "inside").mkdir()
    return tmp_path / "inside"


@pytest.fixture
def site(folder):
    file = folder / "site.yaml"
    file.write_bytes(SITE.encode())
    return file


@pytest.fixture
def server(serving, folder):
    with serving(folder) as started:
        yield started


@pytest.fixture
def client(server):
    return Client(server)


@pytest.fixture
def visit(browser):
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE)
    contexts, faults = [], []

    def on_console(message):
        # The browser also logs each refusal by the server, which the pages show.
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    def open_page(server, address="", locale="en-GB"):
        context = browser.new_context(viewport={"width": 1366, "height": 768}, locale=locale, reduced_motion="reduce")
        contexts.append(context)
        context.set_default_timeout(PATIENCE)
        context.add_init_script(NO_WEBGL)
        page = context.new_page()
        own = (f"http://127.0.0.1:{server.port}/", "data:", "blob:")
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.on("console", on_console)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.goto(server.address + address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
