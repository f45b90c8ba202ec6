"""The quick optimum that starts a search."""

import pytest

from exerfront.design.optimum import goal_of
from exerfront.dispatch.settings import SolverSettings
from exerfront.dispatch.size_search.slope_scaling import estimate_sizes
from exerfront.dispatch.sizing_settings import SizingSettings
from support import study_of


@pytest.mark.parametrize("interior_point_rows", [0, 10**6])
def test_both_cold_starts_stop_at_the_limit(interior_point_rows):
    """Every kW pays. S kW yield S in one step, of which 10 are used, and S / 4 in the other.

    So a share of (10 + S / 4) / (1.25 S) is used, which is 0.6 at 20 kW.
    """
    study = study_of(
        2,
        series={"sun": [1.0, 0.25]},
        buses={"power": {"carrier": "electricity"}},
        components={
            "homes": {"type": "demand", "bus": "power", "profile": 10},
            "grid": {"type": "import", "bus": "power", "price": 0.3},
            "sale": {"type": "export", "bus": "power", "price": 0.1},
            "pv": {"type": "renewable", "bus": "power", "profile": "sun", "size": {"max": 100}, "curtailable": False},
        },
    )
    settings = SolverSettings(sizing=SizingSettings(interior_point_rows=interior_point_rows))
    sizes = estimate_sizes(study, [None], goal_of(study, {"cost": 1}, {"own_consumption": 0.6}), settings)
    assert sizes["pv"] == pytest.approx(20, rel=1e-3)
