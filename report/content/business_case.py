"""The money of designs side by side, and the figures of their operation that planners look for."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from ...kpis.case_means import mean_of
from ...kpis.energy_costs import has_joint_products
from ...kpis.finance import Finance
from ...kpis.performance import grid_peaks, renewable_heat_share
from ...kpis.result import Result
from ...study import Study
from ..content_model import Cell, Row, number
from ..drawing.formatting import one_decimal, shown
from ..drawing.language import N_, tr
from .choices import Choices, Option
from .labels import carrier_word

_RULES = {
    "exergy": N_("The cost of a plant with several products, such as a CHP unit, is split by their exergy."),
    "energy": N_("The cost of a plant with several products, such as a CHP unit, is split by their energy."),
}


def finance_rows(choices: Choices, options: Sequence[Option]) -> list[Row]:
    """From the investment down to the net present value. A row that no design has a value in is left out."""
    currency = choices.currency
    yearly = f"{currency}/a"
    rows = []

    def add(label: str, unit: str, cell: Callable[[Option, Finance], Cell], compared: bool = False) -> None:
        cells = []
        for option in options:
            applies = choices.is_compared(option) or not compared
            cells.append(cell(option, option.finance) if option.finance and applies else number(None))
        if any(each != number(None) for each in cells):
            rows.append(Row(label, unit, cells))

    add(tr("Investment, CAPEX"), currency, lambda option, _: number(option.investment))
    add(tr("Grants, already deducted"), currency, lambda _, finance: number(finance.grants or None))
    add(running_cost_label(choices.study), yearly, lambda option, _: number(option.running_cost))
    add(tr("Running cost saved"), yearly, lambda option, _: number(choices.cash_saving(option)), compared=True)
    add(tr("Payback"), tr("years"), lambda _, finance: _payback(finance), compared=True)
    add(tr("Saved with the investment counted"), yearly, lambda each, _: number(choices.saving(each)), compared=True)
    add(tr("Net present value"), currency, lambda _, finance: number(finance.npv), compared=True)
    add(tr("Internal rate of return"), "%", lambda _, finance: _irr(finance), compared=True)
    carriers = [carrier for each in options if each.finance for carrier in _unit_costs(each.finance)]
    for carrier in dict.fromkeys(carriers):
        label = tr("Cost of {carrier}", carrier=carrier_word(carrier))
        add(label, f"{currency}/MWh", lambda _, finance, carrier=carrier: number(_unit_costs(finance).get(carrier)))
    add(tr("Cost of CO\N{SUBSCRIPT TWO} avoided"), f"{currency}/t", lambda _, own: _avoidance(own), compared=True)
    return rows


def running_cost_label(study: Study) -> str:
    return tr("Running cost, OPEX, mean of the years") if study.spec.pathway else tr("Running cost, OPEX, in year 1")


def _unit_costs(finance: Finance) -> dict[str, float]:
    return finance.energy_costs["cost_per_mwh"].to_dict()


def _irr(finance: Finance) -> Cell:
    if finance.irr is None:
        return Cell(tr("none"))
    cell = number(100 * finance.irr, one_decimal)
    if len(finance.internal_rates) > 1:
        return cell._replace(text=tr("{rate} (one of several)", rate=cell.text))
    return cell


def _payback(finance: Finance) -> Cell:
    return Cell(tr("not reached")) if finance.payback is None else number(finance.payback, one_decimal)


def _avoidance(finance: Finance) -> Cell:
    return Cell(tr("none avoided")) if finance.co2_avoidance_cost is None else number(finance.co2_avoidance_cost)


def allocation_note(study: Study) -> str:
    return tr(_RULES[study.spec.economics.allocation]) if has_joint_products(study.spec) else ""


def operation_rows(options: Sequence[Option]) -> list[Row]:
    """The renewable share of heat, and the peak drawn from the grid with its charge."""
    units = options[0].study.spec.units
    figures = [mean_of(each.result, _operation_figures).to_dict() if each.result else {} for each in options]
    peak = tr("Peak from the grid, mean of the years") if options[0].study.spec.pathway else tr("Peak from the grid")
    titles = {
        "renewable": (tr("Renewable share of heat"), "%"),
        "peak": (peak, units.power),
        "charge": (tr("Charge for that peak"), f"{units.currency}/a"),
    }
    rows = []
    for key, (label, unit) in titles.items():
        if any(key in own for own in figures):
            write = one_decimal if unit == "%" else shown
            rows.append(Row(label, unit, [number(own.get(key), write) for own in figures]))
    return rows


def _operation_figures(result: Result) -> pd.Series:
    figures = {}
    if math.isfinite(share := renewable_heat_share(result)):
        figures["renewable"] = 100 * share
    imports = grid_peaks(result)
    grids = imports.loc[imports["carrier"] == "electricity"]
    if len(grids):
        values = result.operation.values
        flows = [power for flow, power in values.items() if flow.kind == "out" and flow.name in grids.index]
        figures["peak"] = float(np.sum(flows, axis=0).max())
    if charge := float(grids["peak_charge"].to_numpy().sum()):
        figures["charge"] = charge
    return pd.Series(figures, dtype=float)
