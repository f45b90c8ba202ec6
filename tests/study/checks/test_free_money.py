"""A plant whose grant and residual value exceed its price."""

import pytest

from exerfront.design import optimise
from support import study_of


def site(sections=(), **keys):
    """A plant that gives nothing. After 20 of its 50 years, it is still worth 60 % of its price."""
    useless = {"type": "renewable", "bus": "power", "profile": 0, "size": {"max": 100}, "investment": 1000}
    components = {
        "load": {"type": "demand", "bus": "power", "profile": 1},
        "grid": {"type": "import", "bus": "power", "price": 0.2},
        "useless": useless | {"lifetime": 50} | keys,
    }
    return study_of(buses={"power": {"carrier": "electricity"}}, components=components, **dict(sections))


@pytest.mark.parametrize(
    ("keys", "earns"),
    [
        ({"grant": 0.5}, 100 * 1000 * 0.1 / 20),
        ({"grant": 0.39}, 0),
        ({"grant": 0.5, "maintenance": 0.006}, 0),
        ({"grant": 0.5, "lifetime": 20}, 0),
        ({"grant": {"steps": [[40, 0], [41, 0.5], [100, 0]]}}, 41 * 1000 * 0.1 / 20),
    ],
)
def test_it_is_warned_of_just_where_the_optimum_builds_it(keys, earns):
    study = site(**keys)
    assert optimise(study, "cost", gap=0).kpis["cost"] == pytest.approx(1752 - earns)
    assert ["components.useless: its grant and its residual value" in text for text in study.warnings] == [True] * (
        earns > 0
    )


def test_a_fixed_size_draws_no_warning():
    assert not site(grant=0.5, size=100).warnings


def test_a_late_vintage_is_named():
    """Built in 2036, it keeps 5 / 6 of its price at the end. Built in 2021, it keeps a third."""
    (warning,) = site({"pathway": {"periods": [2021, 2036]}}, grant=0.3, lifetime=30).warnings
    assert "components.useless: its grant" in warning
    assert "built in 2036" in warning
