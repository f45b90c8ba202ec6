"""What the app's tests share."""

import json
from http.client import HTTPConnection
from typing import NamedTuple

# One day stands for the year. The load of 10 kW takes 87,600 kWh. A kW of PV gives 6 h x 365 = 2,190 kWh at noon, and
# costs 2,000 / 20 = 100 EUR a year, as there is no interest. The noon load takes up to 10 kW of it.
SITE = """\
# A comment that must stay.
format: 1
name: Site
time: {start: 2021-06-01, steps: 4, step: 6h}
series:
  load: [10, 10, 10, 10]
  sun: [0, 0, 1, 0]
buses:
  power: {carrier: electricity}
components:
  use: {type: demand, bus: power, profile: load}
  grid: {type: import, bus: power, price: 0.03, co2: 0.5}  # the tariff
  panels: {type: renewable, bus: power, profile: sun, size: {max: 10}, investment: 2000}
objectives: [cost, co2]
search: {evaluations: 24, population: 8, optima: 0}
scenarios:
  dear: {components.grid.price: 0.3}
"""
MARKUP = '<img src="x" onerror="alert(1)"></script><b>&'


class Answer(NamedTuple):
    status: int
    headers: dict
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Client:
    """Sends requests as they are given, to the test's own server."""

    def __init__(self, server):
        self.server = server

    def send(self, method, path, body=None, headers=None, with_cookie=True):
        cookie = {"Cookie": f"exerfront-{self.server.port}={self.server.token}"} if with_cookie else {}
        connection = HTTPConnection("127.0.0.1", self.server.port, timeout=180)
        try:
            connection.request(method, path, body, cookie | (headers or {}))
            response = connection.getresponse()
            return Answer(response.status, dict(response.getheaders()), response.read())
        finally:
            connection.close()

    def call(self, action, **arguments):
        return self.send("POST", f"/internal/{action}", json.dumps(arguments))


def button(holder, name):
    return holder.get_by_role("button", name=name, exact=True)


def tab(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def field(page, path):
    return page.locator(f'[data-path="{path}"]')


def save(page):
    button(page, "Save").click()
    button(page, "Saved").wait_for()


def checked(page):
    """What the check says of the text as it now is."""
    return page.locator(".status[aria-busy=false]").inner_text().strip()
