"""What users get wrong about places and lines, and what they are told."""

import copy
import random

import pytest

from exerfront.study import InputError
from support import study_of

STUDY = {
    "buses": {"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}},
    "components": {"grid": {"type": "import", "bus": "power"}, "gas_grid": {"type": "import", "bus": "gas"}},
    "technologies": {
        "load": {"type": "demand", "bus": "power", "profile": 1},
        "stove": {"type": "demand", "bus": "gas", "profile": 1},
        "pv": {"type": "pv", "profile": 0.1, "size": {"max": 5}, "max_full_load_hours": 900},
    },
    "place_types": {"house": {"components": ["load", "pv"], "resources": {"roof": {"max": 9, "used_by": ["pv"]}}}},
    "places": {
        "north": {"type": "house", "count": 2, "exchange": {"power": {"import": {"price": 1}}, "gas": {}}},
        "south": {"type": "house", "components": {"stove": {}}},
    },
    "lines": {
        "cable": {"from": "north", "to": "south", "bus": "power", "reactance": 1},
        "pipe": {"from": "north.gas", "to": "south.gas", "max_power": 9, "diameter": 20, "length": 50},
    },
    "networks": {"electricity": {"voltage": 0.4}, "gas": {"pressure": {"min": 0.02, "max": 0.0201}, "nodes": {}}},
    "power_flow": ["electricity", "gas"],
}


def changed(changes):
    sections = copy.deepcopy(STUDY)
    for path, value in changes.items():
        *above, last = path.split("/")
        inner = sections
        for key in above:
            inner = inner[key]
        inner[last] = value
        if value is ...:
            del inner[last]
    return sections


def test_the_study_itself_is_sound():
    assert not study_of(**STUDY).warnings


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"places/island": {"type": "house"}}, "places.island: is cut off from 'system'"),
        ({"lines": {}}, "places.south: is cut off"),
        ({"lines/pipe": ...}, "places.south: 'south.stove' takes from 'south.gas', which is cut off from all supply"),
        ({"places/north/parent": "south", "places/south/parent": "north"}, "cycle (north -> south -> north)"),
        ({"places/north/parent": "north"}, "places.north.parent: the parents form a cycle"),
        ({"places/south/parent": "nort"}, "places.south.parent: there is no place 'nort'. Did you mean 'north'?"),
        ({"lines/pipe/to": "south.power"}, "'north.gas' carries gas, but 'south.power' carries electricity"),
        ({"lines/cable/to": "north"}, "lines.cable: begins and ends at 'north'"),
        ({"lines/pipe/to": "south"}, "lines.pipe.to: 'south' is a place. Say with 'bus'"),
        ({"lines/cable/reactance": ...}, "lines.cable: power flow needs its reactance"),
        ({"lines/pipe/max_power": ...}, "lines.pipe: power flow needs the most that a pipe carries"),
        ({"lines/pipe/length": ...}, "diameter needs a length"),
        ({"lines/pipe/diameter": 0.02}, "Give both in millimetres"),
        ({"networks/electricity": ...}, "Give networks.electricity.voltage"),
        ({"networks/gas/nodes": {"west": {"min": 0}}}, "there is no node with a line of gas 'west'"),
        ({"power_flow": ["electric"]}, "there is no carrier 'electric'. Did you mean 'electricity'?"),
        ({"places/south/components/laod": {}}, "there is no technology 'laod'. Did you mean 'load'?"),
        ({"technologies/load/bus": "pwoer"}, "technologies.load.bus: there is no bus 'pwoer'. Did you mean 'power'?"),
        ({"technologies/load/profile": "sun"}, "technologies.load.profile: there is no series 'sun'"),
        ({"places/south/components/pv": {"size": {"min": 7}}}, "places.south.components.pv.size: max (5) is below"),
        ({"places/south/components/pv": 7}, "'pv' takes keys with their values"),
        ({"places/north/exchange/gaz": {}}, "places.north.exchange.gaz: there is no bus 'gaz'"),
        ({"places/north/exchange/gas": {"cost_per_length": 5}}, "cost_per_length needs a length"),
        ({"places/system": {}}, "'system' is the root"),
        (
            {"lines/second": {**STUDY["lines"]["cable"], "size": {"max": 5}}},
            "lines.second.size: lies in a mesh, whose power flow depends on whether it is built",
        ),
    ],
)
def test_one_fault_gets_one_message(changes, message):
    with pytest.raises(InputError) as failure:
        study_of(**changed(changes))
    assert message in str(failure.value)
    assert len(failure.value.problems) == 1


def paths(given, above=""):
    for key, value in given.items():
        yield above + key
        if isinstance(value, dict):
            yield from paths(value, f"{above}{key}/")


def test_no_slip_ends_in_a_traceback():
    draw, refused = random.Random(0), 0
    slips = [..., None, False, True, 0, -1, 2.5, "x", "north", [], ["x"], [[1]], {}, {"x": 1}, {"type": []}]
    for path in paths(STUDY):
        for slip in draw.sample(slips, 2):
            try:
                study_of(**changed({path: slip}), collapsed=draw.random() < 0.3)
            except InputError:
                refused += 1
    assert refused > 80
