"""A study with what is asked of it, and its form as a file."""

import io
import json
from dataclasses import asdict, dataclass, field

from ruamel.yaml import YAML

from .risk import SHARES

HEAD = "# asked: "


@dataclass(frozen=True)
class Trial:
    study: dict
    sizes: dict = field(default_factory=dict)
    """For `evaluate`, as are the two prices and the time limit."""
    minimise: str = "cost"
    co2_price: float = 0.0
    exergy_price: float = 0.0
    time_limit: float | None = None
    limits: dict = field(default_factory=dict)
    """For `optimise`."""
    gap: float = 0.0
    block_steps: int = 2
    seed: int = 0
    """For the changes that the relations make."""

    @property
    def weights(self):
        return {"co2": self.co2_price, "cexc": self.exergy_price, self.minimise: 1.0}

    @property
    def all_limits(self):
        """Triples of a KPI, a side and a value, with the study's own."""
        given = [(kpi, "min" if kpi in (*SHARES, "npv") else "max", value) for kpi, value in self.limits.items()]
        return given + [(kpi, *side) for kpi, sides in self.study.get("limits", {}).items() for side in sides.items()]

    def text(self):
        """A study file, whose first line holds the arguments."""
        asked = {key: value for key, value in asdict(self).items() if key != "study" and value}
        yaml, stream = YAML(typ="safe", pure=True), io.StringIO()
        yaml.width, yaml.representer.sort_base_mapping_type_on_output = 120, False
        yaml.dump(json.loads(json.dumps(self.study)), stream)
        return f"{HEAD}{json.dumps(asked)}\n{stream.getvalue()}"

    @classmethod
    def read(cls, file):
        text = file.read_text(encoding="utf-8")
        asked = next((line.removeprefix(HEAD) for line in text.splitlines() if line.startswith(HEAD)), "{}")
        return cls(YAML(typ="safe").load(text), **json.loads(asked))
