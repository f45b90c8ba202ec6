"""Only the app's own pages get in, and nothing outside the folder is read or written."""

import re
import signal
import socket
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.request import ProxyHandler, build_opener

import pytest
from app_support import MARKUP, SITE, button, tab

from exerfront.app.web.server import Server
from exerfront.study import InputError
from exerfront.study.core import input_limits

SECRET = "4711"


def test_the_command_prints_its_address_and_ends_quietly(folder):
    command = [sys.executable, "-m", "exerfront.cli", "app", folder, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as app:
        try:
            address = app.stdout.readline().strip()
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{43}", address)
            assert b"Exerfront" in build_opener(ProxyHandler({})).open(address, timeout=180).read()
        finally:
            app.send_signal(signal.SIGTERM)
        assert "Traceback" not in app.communicate(timeout=180)[1]
    assert list(folder.iterdir()) == []


def test_a_missing_folder_and_a_taken_port_are_bad_input(folder):
    with pytest.raises(InputError, match="There is no folder"):
        Server(folder / "nowhere")
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="Give another"):
        Server(folder, taken.getsockname()[1])


def test_every_route_needs_the_token_and_our_own_host_and_origin(client):
    port = client.server.port
    routes = [("GET", "/"), ("GET", "/static/main.js"), ("POST", "/internal/home"), ("GET", "/no-such-page")]
    for method, path in routes:
        assert client.send(method, path, with_cookie=False).status == 403
        assert client.send(method, f"{path}?token=wr%C3%B6ng", with_cookie=False).status == 403
        for foreign in (
            {"Host": f"site.example:{port}"},
            {"Origin": "http://site.example"},
            {"Origin": f"http://127.0.0.1:{port + 1}"},
            {"Origin": "null"},
        ):
            assert client.send(method, f"{path}?token={client.server.token}", headers=foreign).status == 403
        assert client.send(method, path, headers={"Sec-Fetch-Site": "same-site"}).status == 403
    assert [client.send(*route).status for route in routes] == [200, 200, 200, 404]
    first = client.send("GET", f"/?token={client.server.token}", with_cookie=False)
    assert "HttpOnly; SameSite=Strict" in first.headers["set-cookie"]
    assert "frame-ancestors 'none'" in first.headers["content-security-policy"]


def test_no_path_or_link_leads_out_of_the_folder(client, folder):
    outside = folder.parent / "outside"
    (outside / "study.yaml").write_text(SITE)
    (outside / "page.html").write_text(SECRET)
    (folder / "door").symlink_to(outside)
    (folder / "linked.yaml").symlink_to(outside / "study.yaml")
    (folder / "run").mkdir()
    (folder / "run" / "app-run.json").symlink_to(outside / "page.html")
    for name in ("../outside/study.yaml", str(outside / "study.yaml"), "door/study.yaml", "linked.yaml"):
        for answer in (
            client.call("open", study=name),
            client.call("save", study=name, text="changed", version=""),
            client.send("PUT", f"/internal/upload?name=a.csv&study={name}", b"1"),
        ):
            assert (answer.status, "lies outside the folder" in answer.json["message"]) == (403, True)
    for name in ("../outside", "door", "run"):
        assert client.call("resume", run=name, effort={}).status == 403
    for path in ("/internal/download?file=door/page.html", "/static/../../../outside/page.html"):
        assert client.send("GET", path).status in (403, 404)
    (folder / "data").symlink_to(outside)
    assert client.send("PUT", "/internal/upload?name=a.csv", b"1").status == 403
    assert client.call("home").json["studies"] == []
    assert {file.name: file.read_text() for file in outside.iterdir()} == {"study.yaml": SITE, "page.html": SECRET}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[10, 10, 10, 10]", "{file: FILE}"),
        ("investment: 2000", "investment: {fit: {file: FILE, x: 1, y: 2, model: linear}}"),
        ("scenarios:", "regulation: {preset: FILE}\nscenarios:"),
        ("scenarios:", "place_table: {file: FILE}\nscenarios:"),
        ("scenarios:", "report: {logo: FILE}\nscenarios:"),
        ("scenarios:\n", "uncertainty: {scenarios: [base, far]}\nscenarios:\n  far: {series.load: {file: FILE}}\n"),
    ],
)
def test_a_file_outside_that_a_study_names_is_named_and_not_read(old, new, client, site):
    secret = site.parent.parent / "outside" / "secret.csv"
    secret.write_text(f"{SECRET}\n" * 4)
    (site.parent / "link.csv").symlink_to(secret)
    for name in ("../outside/secret.csv", "link.csv"):
        text = SITE.replace(old, new.replace("FILE", name))
        messages = [each["message"] for each in client.call("check", study="site.yaml", text=text).json["findings"]]
        assert any(f"'{secret}' lies outside" in message and "Drop the file" in message for message in messages)
    site.write_text(text)
    assert "lies outside" in client.call("start", study="site.yaml", scenario=None, effort={}).json["message"]
    assert client.call("preview", study="site.yaml", entry={"file": "link.csv"}).json["sheets"] == []


def test_an_upload_stays_inside_keeps_to_the_limit_and_overwrites_nothing(client, folder, monkeypatch):
    def upload(name, content):
        return client.send("PUT", f"/internal/upload?name={name}", content)

    assert upload("../../outside/a.csv", b"first").json == "data/a.csv"
    assert upload("a.csv", b"second").json == "data/a-2.csv"
    assert "is no data file" in upload("sitecustomize.py", b"").json["message"]
    monkeypatch.setattr(input_limits, "TABLE_BYTES", 10)
    assert "larger than the limit" in upload("long.csv", b"1" * 11).json["message"]
    assert "larger than the limit" in upload("long.csv", iter([b"1" * 6, b"1" * 6])).json["message"]
    assert {file.name: file.read_text() for file in (folder / "data").iterdir()} == {
        "a.csv": "first",
        "a-2.csv": "second",
    }


def test_bad_requests_get_a_message(client, site):
    for answer in (
        client.send("POST", "/internal/open", b"[not json"),
        client.call("open"),
        client.call("open", study="a\0.yaml"),
        client.call("open", study="missing.yaml"),
        client.call("save", study="notes.txt", text="", version=""),
        client.call("edit", study="site.yaml", text="a: [", version="", changes=[{"path": ["a"], "value": 1}]),
        client.call("start", study="site.yaml", scenario=None, effort={"evaluations": -1}),
        client.call("front", run="."),
    ):
        assert (answer.status, answer.json["kind"]) == (400, "input")


def test_another_local_page_can_neither_call_nor_frame_the_app(browser, server, site):
    class Neighbour(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(b"<p>Another program</p>")

        def log_message(self, *arguments):
            pass

    app = f"http://127.0.0.1:{server.port}"
    with ThreadingHTTPServer(("127.0.0.1", 0), Neighbour) as neighbour, browser.new_context() as context:
        threading.Thread(target=neighbour.serve_forever, daemon=True).start()
        page = context.new_page()
        page.set_default_timeout(180_000)
        assert page.goto(app).status == 403
        page.goto(server.address)
        page.wait_for_url(f"{app}/")
        assert page.evaluate("document.cookie") == ""
        page.goto(f"http://127.0.0.1:{neighbour.server_port}")
        options = {"method": "POST", "mode": "no-cors", "credentials": "include", "body": '{"name": "district"}'}
        page.evaluate(
            "([to, options]) => fetch(to, options).catch(() => {})", [f"{app}/internal/copy_example", options]
        )
        framing = "to => new Promise(onload => document.body.append(Object.assign(document.createElement('iframe'), {src: to, onload})))"  # noqa: E501
        page.evaluate(framing, server.address)
        assert page.frames[1].url.startswith("chrome-error:")
        neighbour.shutdown()
    assert list(site.parent.iterdir()) == [site]


def test_the_page_says_why_a_file_is_refused(visit, server, site, monkeypatch):
    site.write_text(SITE.replace("[10, 10, 10, 10]", "{file: ../outside/load.csv}"))
    monkeypatch.setattr(input_limits, "TABLE_BYTES", 1_000_000)
    page = visit(server, "#/study/site.yaml/data")
    page.get_by_role("alert").filter(has_text="load.csv' lies outside the folder").wait_for()
    long = {"name": "long.csv", "mimeType": "text/csv", "buffer": b"1\n" * 1_000_000}
    page.locator("input[type=file]").set_input_files(long)
    page.get_by_role("alert").filter(has_text="larger than the limit of 1 MB").wait_for()
    page.goto(f"http://127.0.0.1:{server.port}/#/study/..%2Foutside%2Fstudy.yaml")
    page.get_by_role("alert").filter(has_text="study.yaml' lies outside the folder").wait_for()


def test_a_damaged_archive_is_listed_as_failed(client, folder):
    (folder / "run").mkdir()
    (folder / "run" / "archive.sqlite").write_bytes(b"no database" * 100)
    assert [(run["id"], run["state"]) for run in client.call("runs").json] == [("run", "failed")]


def test_a_users_text_stays_text(visit, server, site):
    quoted = "'" + MARKUP + "'"
    site.write_text(
        SITE.replace("name: Site", f"name: {quoted}")
        .replace("  use:", f"  {quoted}:")
        .replace("  dear:", "  __proto__:")
    )
    (site.parent / "rows.csv").write_text(f"{MARKUP.replace(chr(34), '')};b\n1;2\n")
    page = visit(server)
    page.get_by_role("link", name=MARKUP).click()
    page.locator(".plant", has_text=MARKUP).click()
    assert page.locator(".inspector h2").inner_text() == page.locator(".top-bar h1").inner_text() == MARKUP
    tab(page, "Data")
    page.get_by_label("Add another series …").select_option(label="File rows.csv")
    button(page.locator(".rows"), MARKUP.replace('"', "")).wait_for()
    tab(page, "Assumptions")
    tab(page, "Scenarios")
    page.get_by_text("__proto__", exact=True).wait_for()
    assert page.locator("main img").count() == 0
