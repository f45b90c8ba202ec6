"""RadViz, the compromise and the warnings of a front."""

import numpy as np
import pandas as pd
import pytest

from exerfront.report.content.binding_limits import bound_warnings
from exerfront.report.content.front import Front, radviz, regression


def front_of(study, **columns):
    designs = pd.DataFrame(columns).assign(verified=True)
    return Front(study, designs, len(designs))


def test_radviz_is_the_balance_of_springs():
    # The anchors of three objectives are (0, 1), (0.866, -0.5) and (-0.866, -0.5).
    achieved = np.array([[1, 0, 0], [0, 1, 1], [0.3, 0.3, 0.3], [1, 0.5, 0], [0, 0, 0]])
    expected = [[0, 1], [0, -0.5], [0, 0], [0.433013 / 1.5, 0.75 / 1.5], [0, 0]]
    assert radviz(achieved) == pytest.approx(np.array(expected), abs=1e-6)
    assert radviz(np.array([[1, 0.5, 0, 0.25]])) == pytest.approx(np.array([[0.25 / 1.75, 1 / 1.75]]))


def test_directions_count_in_radviz_and_highlights(house):
    study = house(objectives=["cost", "own_consumption"])
    front = front_of(study, cost=[100, 120, 160, 200], own_consumption=[0.5, 0.7, 0.95, 1.0])
    # Achievements (1, 0), (0.8, 0.4), (0.4, 0.9) and (0, 1), with anchors at the top and the bottom.
    assert front.radviz[:, 1] == pytest.approx([1, 0.4 / 1.2, -0.5 / 1.3, -1])
    # TOPSIS: 0.5, 0.8944 / (0.8944 + 0.6325) = 0.586, 0.9849 / (0.9849 + 0.6083) = 0.618, and 0.5.
    assert front.highlights == {"Lowest cost": 0, "Highest self-consumption": 3, "Best compromise": 2}


def test_technologies_count_from_five_percent_and_bounds_warn(house):
    roof = {"per": "design", "terms": [{"size": "shed", "factor": 20}, {"size": "boiler"}], "max": 30}
    study = house({"shed": {"type": "asset", "size": {"min": 0.02, "max": 2}}}, constraints={"roof": roof})
    sizes = {"size.pump": [0, 2.5, 10], "size.shed": [0.02, 0.11, 1]}
    front = front_of(study, cost=[1, 2, 9], cexc=[9, 2, 1], co2=[9, 2, 1], **sizes)
    assert list(front.technologies.values) == [0, 2, 2]
    assert bound_warnings(front, front.highlights) == [
        "pump is at its largest size, 10 kW, in 1 of 3 designs, including: Lowest CExC, Lowest CO₂.",
        "roof is used up to its limit of 30 in 1 of 3 designs, including: Lowest CExC, Lowest CO₂.",
        "shed is at its least size, 0.02 kW, in 1 of 3 designs, including: Lowest cost.",
    ]


def test_regression_by_hand():
    # Sums of deviations: xx = 2, xy = 3, yy = 14 / 3.
    assert regression(np.array([0.0, 1, 2]), np.array([1.0, 2, 4])) == pytest.approx((1.5, 5 / 6, 3 / (28 / 3) ** 0.5))
    assert regression(np.ones(3), np.arange(3.0)) is None
