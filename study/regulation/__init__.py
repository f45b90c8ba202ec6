"""Tariffs, bonuses, levies and quotas as data, expanded into core variables and constraints."""

from typing import Any

from ..fits.regression import resolve_fits_in
from ..reading.draft import Draft
from .heat import add_quotas
from .idle_rules import warn_of_idle_rules
from .levies import add_grants, add_levies
from .operating_aid import add_operating_aid
from .payments import add_payments
from .presets import with_preset
from .schema import Regulation
from .system import PATH, System
from .timing import Calendar

SECTIONS: dict[str, Any] = {"regulation": Regulation}


def expand_regulation(draft: Draft) -> None:
    stated = draft.data.pop("regulation", None)
    if stated is None:
        return
    if isinstance(stated, str):
        stated = {"preset": stated}
    given = stated
    if isinstance(stated, dict):
        given = with_preset(draft, stated)
        resolve_fits_in(draft, given, PATH)
    regulation = draft.parse(Regulation, given, PATH)
    if regulation is None or draft.time is None:
        return
    system = System(draft)
    calendar = Calendar.of(draft, regulation.year, regulation.earliest_year)
    if calendar.is_period and regulation.year is not None:
        draft.warn((*PATH, "year"), "has no effect, as each period of the pathway has its own. Remove it.")
    warn_of_idle_rules(system, regulation, stated)
    add_levies(system, regulation)
    add_payments(system, regulation, calendar)
    add_operating_aid(system, regulation, calendar)
    add_grants(system, regulation)
    add_quotas(system, regulation, calendar)
    _record_terms(draft, regulation, calendar)


def _record_terms(draft: Draft, regulation: Regulation, calendar: Calendar) -> None:
    annotations = draft.section("annotations")
    if "payments" not in annotations:
        return
    annotations["first_year"] = calendar.year
    annotations["scheme_limits"] = {
        title: {
            "at_most": scheme.at_most,
            "up_to_funding_gap": scheme.up_to_funding_gap,
            "least_cop": scheme.heat_pump_aid.least_cop if scheme.heat_pump_aid else 0.0,
        }
        for title, scheme in regulation.schemes.items()
    }
