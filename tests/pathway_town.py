"""The pathway that the tests of all layers share, and that can be solved by hand.

A town needs 100 kW of heat all year. From the old boiler, a kW costs 438 a year and emits 1.752 t. From a heat pump it
costs 350.4, and the pump 2,000, which is 100 a year. There is no interest, and there are two periods of ten years.
"""

from support import study_of

BOILER = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "existing": 100}
PUMP = {"type": "converter", "inputs": {"power": 1}, "outputs": {"heat": 4}, "size": {"max": 100}, "investment": 2000}
DEARER_GAS = {"price": {"by_year": {2026: 0.05, 2036: 0.1}}}


def sections_of(changes=None, **sections):
    """`changes` holds keys by component. A key that is None is removed."""
    components = {
        "town": {"type": "demand", "bus": "heat", "profile": 100},
        "mains": {"type": "import", "bus": "gas", "price": 0.05, "co2": 0.2},
        "grid": {"type": "import", "bus": "power", "price": 0.16},
        "boiler": BOILER,
        "pump": PUMP,
    }
    for name, keys in (changes or {}).items():
        components[name] = {key: value for key, value in (components.get(name, {}) | keys).items() if value is not None}
    buses = {"gas": {"carrier": "gas"}, "power": {"carrier": "electricity"}, "heat": {"carrier": "heat", "exergy": 0.2}}
    usual = {"time": {"start": "2026-01-01", "steps": 1}, "pathway": {"periods": [2026, 2036]}, "buses": buses}
    return {key: value for key, value in (usual | {"components": components} | sections).items() if value is not None}


def town(changes=None, **sections):
    return study_of(**sections_of(changes, **sections))
