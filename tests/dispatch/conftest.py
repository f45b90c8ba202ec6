import pytest

from support import study_of


@pytest.fixture
def heating():
    """A steady 1 kW of heat. The boiler's costs 8760 times the price of gas, and the heat pump's 613.2 + 438 EUR."""

    def study(components=None, scenarios=None, weights=None, tail=0.2, **sections):
        pump = {"type": "converter", "inputs": {"power": 1}, "outputs": {"heat": 4}, "investment": 12264}
        return study_of(
            buses={
                "power": {"carrier": "electricity"},
                "gas": {"carrier": "gas"},
                "heat": {"carrier": "heat", "exergy": 0.2},
            },
            components={
                "house": {"type": "demand", "bus": "heat", "profile": 1},
                "grid": {"type": "import", "bus": "power", "price": 0.2, "co2": 0.4, "cexc": 2},
                "mains": {"type": "import", "bus": "gas", "price": 0.04, "co2": 0.2},
                "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "size": 1},
                "pump": pump | {"size": {"max": 1}},
            }
            | (components or {}),
            scenarios={"dear": {"components.mains.price": 0.1}, "crisis": {"components.mains.price": 0.3}}
            | (scenarios or {}),
            uncertainty={"scenarios": weights or {"base": 5, "dear": 3, "crisis": 2}, "tail": tail},
            **sections,
        )

    return study
