"""A dated set of rules, in a study's units and under the study's own."""

import os.path
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ..core.errors import InputError, unknown
from ..core.values import leaves, rescaled
from ..reading.document import read_document
from ..reading.draft import Draft
from ..reading.text import refuse_outside
from .schema import RATES, SIZES, Preset, Regulation, Scheme

_PATH = ("regulation", "preset")
_DEPTHS = {
    "schemes": 2,
    "levies": 2,
    "yearly_charges": 2,
    "emission_factors": 1,
    "carbon_price": 1,
    "renewable_heat": 1,
}
"""How many levels of each key are merged. Below that lie curves, which are replaced whole."""


_GO_WITH = {
    "renewable_heat": ("renewable_heat_from", "bought_heat_counts"),
    "biomass_heat": ("biomass_heat_from",),
    "funded_hours_per_year": ("funded_hours_from",),
}
"""A study that states one of these keys replaces the whole rule of the preset."""


def with_preset(draft: Draft, stated: dict[str, Any]) -> dict[str, Any]:
    name = stated.get("preset")
    status = stated.get("status") or []
    status = [str(each) for each in status] if isinstance(status, list) else [str(status)]
    if status and name is None:
        draft.report(("regulation", "status"), "picks rules of a preset, but there is none. Add preset: germany-2026.")
    preset = _read(draft, name, status) if isinstance(name, str) else {}
    own = stated.get("schemes")
    for scheme, rules in list(preset.get("schemes", {}).items()):
        if not rules["plants"] and not (isinstance(own, dict) and scheme in own):
            del preset["schemes"][scheme]
        changes = own.get(scheme) if isinstance(own, dict) else None
        if isinstance(changes, dict):
            _drop_replaced(rules, changes)
            if changes.get("own_use_levy", True) in (None, 0):
                # Without the levy there is no relief from it, to grant or to take back.
                rules |= dict.fromkeys(rules.keys() & {"levy_allowance", "levy_surcharge"})
    _drop_replaced(preset, stated)
    merged = _changed(preset, stated)
    return {key: value for key, value in merged.items() if value is not None or key not in Regulation.model_fields}


def _drop_replaced(preset: dict[str, Any], stated: dict[str, Any]) -> None:
    for key in _GO_WITH.keys() & stated.keys():
        for other in _GO_WITH[key]:
            preset.pop(other, None)


def _changed(rules: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    return rules | {key: _merged(rules.get(key), value, _DEPTHS.get(key, 0)) for key, value in changes.items()}


def _merged(preset: Any, stated: Any, depth: int) -> Any:
    if not (depth and isinstance(stated, dict)):
        return stated
    preset = preset if isinstance(preset, dict) else {}
    both = preset | {key: _merged(preset.get(key), value, depth - 1) for key, value in stated.items()}

    def is_misspelt(key: Any) -> bool:
        """Such a null stays, for the schema to report."""
        known = [*map(str, preset), *Scheme.model_fields]
        return key not in known and bool(get_close_matches(str(key), list(map(str, preset)), cutoff=0.7))

    return {key: value for key, value in both.items() if value is not None or is_misspelt(key)}


def _read(draft: Draft, name: str, status: list[str]) -> dict[str, Any]:
    bundled = {file.stem: file for file in Path(__file__).parent.glob("*.yaml")}
    file = bundled.get(name) or draft.file.parent / name
    if name not in bundled:
        try:
            refuse_outside(file)
        except InputError as outside:
            draft.report(_PATH, str(outside))
            return {}
    if not os.path.isfile(file):
        draft.report(_PATH, unknown("preset or file", name, bundled))
        return {}
    try:
        # A bundled preset is no user's file, and may be read wherever those are confined to.
        document, _ = read_document(file, file.read_text(encoding="utf-8") if name in bundled else None)
    except InputError as failure:
        draft.problems += failure.problems
        return {}
    preset = document.parse(Preset, document.data, ())
    if preset is not None and status:
        preset = document.parse(Preset, _with_status(draft, document.data, preset, status), ())
    draft.problems += document.problems
    if preset is None:
        return {}
    if preset.units.currency != draft.units.currency:
        message = f"its rates are in {preset.units.currency}, the study's in {draft.units.currency}. Convert a copy."
        draft.report(_PATH, message)
    if preset.units.power != draft.units.power and (series := _series_in(preset)):
        draft.report(
            _PATH,
            f"its rates are per {preset.units.energy}, but the series '{series[0]}' that it names is per "
            f"{draft.units.energy}. Convert a copy, or state that rate in the study.",
        )
    rules = preset.model_dump(mode="json", exclude={"units", "statuses"}, exclude_none=True)
    return _converted(rules, draft.units.kilowatts / preset.units.kilowatts)


def _with_status(draft: Draft, rules: dict[str, Any], preset: Preset, status: list[str]) -> dict[str, Any]:
    """In the preset's order, so that the study's does not matter."""
    for name in status:
        if name not in preset.statuses:
            lacking = "this preset has none. Name germany-2026, or remove it."
            draft.report(
                ("regulation", "status"), unknown("status", name, preset.statuses) if preset.statuses else lacking
            )
    for name, changes in preset.statuses.items():
        if name in status:
            rules = _changed(rules, changes)
    return rules


def _series_in(preset: Preset) -> list[str]:
    rates = [getattr(scheme, key) for scheme in preset.schemes.values() for key in RATES]
    rates += [rate for levies in preset.levies.values() for rate in levies.values()]
    return [leaf for rate in rates if rate is not None for leaf in leaves(rate) if isinstance(leaf, str)]


def _converted(rules: dict[str, Any], unit: float) -> dict[str, Any]:
    for scheme in rules["schemes"].values():
        _rescale(scheme, unit, unit)
        if "investment_grant" in scheme:
            scheme["investment_grant"] = rescaled(scheme["investment_grant"], unit, 1)
    for levies in rules["levies"].values():
        levies |= {name: rescaled(rate, unit, unit) for name, rate in levies.items()}
    return rules


def for_part_of_a_plant(scheme: Scheme, parts: float) -> Scheme:
    """The scheme for one of so many equal parts, which the law takes as one plant."""
    if parts == 1:
        return scheme
    rules = scheme.model_dump(mode="json", exclude_none=True)
    _rescale(rules, parts, 1.0)
    return Scheme.model_validate(rules)


def _rescale(scheme: dict[str, Any], size_unit: float, factor: float) -> None:
    """For sizes in a unit that is `size_unit` times as large, with the rates times `factor`."""
    scheme |= {key: rescaled(scheme[key], size_unit, factor) for key in RATES if key in scheme}
    scheme |= {key: scheme[key] / size_unit for key in SIZES if key in scheme}
    for rule in (scheme[key] for key in ("levy_allowance", "levy_surcharge", "heat_pump_aid") if key in scheme):
        rule |= {key: rule[key] / size_unit for key in ("energy", "above", "up_to") if key in rule}
        rule |= {key: rule[key] * factor for key in ("rate", "per_heat", "per_electricity") if key in rule}
