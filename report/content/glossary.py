"""The words of a report, for readers from outside the field."""

from ..drawing.formatting import shown
from ..drawing.language import tr
from .subject import Contents
from .summary import telling_kpis


def glossary(contents: Contents) -> list[tuple[str, str]]:
    years = shown(contents.study.spec.economics.years)
    terms = {
        tr("Yearly cost"): tr(
            "Investment spread over {years} years with interest, plus upkeep and energy bought, less proceeds.",
            years=years,
        ),
        tr("CExC, cumulative exergy consumption"): tr(
            "Exergy is the part of energy that can do work: all of electricity, little of lukewarm water. CExC is the "
            "exergy used up from mine to meter, building the plant included. Less means fewer resources."
        ),
    }
    terms[tr("Running cost")] = tr("Upkeep and energy bought, less proceeds: what is paid in a year once all is built.")
    if "own_consumption" in telling_kpis([contents.study]):
        terms[tr("Self-consumption")] = tr("The share of the electricity made here that is also used here.")
        terms[tr("Self-sufficiency")] = tr("The share of the electricity used here that is also made here.")
    if contents.baseline is not None:
        terms[tr("Net present value")] = tr(
            "All that is saved against the baseline in {years} years, less all that is spent, in today's money. "
            "Above zero, the design pays.",
            years=years,
        )
        terms[tr("Internal rate of return")] = tr("The interest that the extra investment earns.")
        terms[tr("Payback")] = tr(
            "The years until the savings have covered the extra spending for good, without interest."
        )
    if any("chp" in (part.technology or "") for part in contents.study.spec.components.values()):
        terms[tr("CHP unit")] = tr("Combined heat and power: it burns a fuel, and gives electricity and heat together.")
    if any(bus.carrier == "heat" for bus in contents.study.spec.buses.values()):
        terms[tr("Renewable share of heat")] = tr(
            "Heat from the sun, from biomass and from heat pumps. A heat pump counts in full, whatever its electricity."
        )
    if contents.front:
        terms[tr("The front")] = tr("The designs that no other design found beats in every aim at once.")
        terms[tr("Best compromise")] = tr("The design nearest the ideal when all objectives weigh the same.")
        if (stated := contents.study.spec.compromise).weights or stated.aspirations:
            terms[tr("Best compromise")] = tr(
                "The design nearest the ideal by the study's weights and aspiration levels."
            )
    return list(terms.items())
