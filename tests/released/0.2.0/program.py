"""A user's program, written against 0.2.0. It uses every import and name that this release's manual shows.

It runs in a copy of `studies`. `program.json` is what `observations` gave with 0.2.0, and is never made anew.
"""

import numpy as np
import pandas as pd
from oemof import solph
from oemof.solph.components import Sink, Source

from exerfront.design import (
    Alternatives,
    Campaign,
    CampaignComparison,
    Progress,
    alternatives,
    appraise,
    compare,
    evaluate,
    open_campaign,
    optimise,
    polish,
    run,
    sensitivity,
    stress,
    sweep,
)
from exerfront.design.evaluation import evaluate as inner_evaluate
from exerfront.design.optimum import optimise as inner_optimise
from exerfront.dispatch import InfeasibleError, SolverError
from exerfront.interop import SolphExport, from_solph, to_solph, write_model
from exerfront.kpis import (
    Comparison,
    ExergyAccounts,
    Finance,
    Result,
    UncertainResult,
    autarky,
    bus_factors,
    exergy_accounts,
    grid_peaks,
    monthly_balances,
    plant_statistics,
    renewable_heat_share,
    seasonal_cops,
    spectrum,
    unit_expenditure,
)
from exerfront.kpis.lines import duration_curves, line_flows, line_statistics, node_states
from exerfront.kpis.places import place_totals, plants_by_place, technology_totals
from exerfront.report import Figure, export_tables, figures, write_paper, write_report
from exerfront.study import InputError, Study, load_study


def labels(table):
    """The columns of a table, or the keys of a Series or a dictionary."""
    return sorted(map(str, table.keys()))


def tables(thing, names):
    return {name: labels(getattr(thing, name)) for name in names.split()}


def one_design():
    study = load_study("heating.yaml", scenario="dear_gas", overrides={"components.grid.cexc": 2.5})
    result = evaluate(study, {"boiler": 12, "heat_pump": 6}, co2_price=100, gap=0)
    best = optimise(study, "cost", limits={"co2": 10}, gap=0)
    assert isinstance(study, Study) and isinstance(result, Result)
    assert result.study.name == study.name and len(study.index) == 4 and not study.warnings
    try:
        evaluate(study, {"boiler": 5})
    except InfeasibleError as error:
        missing = error.shortfalls[0].energy
    except (InputError, SolverError):
        raise
    return {
        "kpis": result.kpis.to_dict(),
        "gap": result.gap,
        "heat": float(result.flows["houses", "heat", "in"].sum()),
        "least cost": best.kpis["cost"],
        "missing": missing,
        "series": labels(study.series),
        "json": labels(result.to_dict()),
        "performance": [labels(of(result)) for of in (grid_peaks, seasonal_cops, monthly_balances)],
        "renewable heat": renewable_heat_share(result),
        **tables(result, "sizes breakdown flows contents backup"),
    }


def exergy():
    result = evaluate("exergy.yaml", minimise="cexc", gap=0)
    accounts = exergy_accounts(result)
    assert isinstance(accounts, ExergyAccounts)
    return {
        "cexc": result.kpis["cexc"],
        "efficiencies": [accounts.efficiency, accounts.cumulative_efficiency],
        "factors": labels(bus_factors(result)),
        "unit expenditure": labels(unit_expenditure(result, "heat_pump", hours=[10, 1000, 8760])),
        "statistics": [labels(plant_statistics(result)), labels(autarky(result))],
        "periods": len(spectrum(result, "tank")),
        **tables(accounts, "totals plants flows"),
    }


def finance():
    result = evaluate("finance.yaml", {"pv": 30})
    case = appraise(result)
    return {
        "figures": [case.investment, case.npv, case.irr, case.payback],
        "against another": Finance(evaluate("finance.yaml", {"pv": 40}), baseline=result).irr,
        "best npv": appraise(optimise("finance.yaml", "npv", gap=0)).npv,
        **tables(case, "cash_flow energy_costs"),
    }


def inputs():
    curve = load_study("curves.yaml").spec.components["boiler"].investment

    def peak_import(result):
        return result.flows["grid", "power", "out"].max()

    return {
        "curve": [curve.fit.r2, curve.fit.rmse, float(curve.at(60))],
        "formula": bool(curve.formula),
        "regulated cost": evaluate("regulation.yaml", gap=0).kpis["cost"],
        "own KPI": evaluate("own-kpis.yaml", kpis={"peak_import": peak_import}).kpis["peak_import"],
    }


def places():
    network = inner_evaluate(load_study("networks.yaml", scenario="power-flow"), gap=0)
    quarter = inner_optimise("places.yaml", "cost", gap=0)
    return {
        "costs": [network.kpis["cost"], quarter.kpis["cost"]],
        "lines": [labels(of(network)) for of in (line_flows, line_statistics, duration_curves, node_states)],
        "places": [labels(of(quarter)) for of in (plants_by_place, technology_totals, place_totals)],
    }


def uncertainty():
    result = evaluate("uncertainty.yaml", {"heat_pump": 0.5}, gap=0)
    assert isinstance(result, UncertainResult) and isinstance(result, Result)
    assert isinstance(result.scenarios["crisis"], Result)
    test = stress("uncertainty.yaml", workers=1)
    return {
        "kpis": result.kpis.to_dict(),
        "costs": result.outcomes["cost"].to_dict(),
        "least cost": optimise("uncertainty.yaml", "cost", limits={"cost_cvar": 2000}, gap=0).kpis["cost"],
        "flows": labels(result.scenarios["crisis"].flows),
        "json": labels(result.to_dict()),
        **tables(result, "sizes outcomes breakdown scenarios"),
        **tables(test, "table regret summary values"),
    }


def batches():
    near = alternatives("alternatives.yaml", "cost", slack=0.05, gap=0)
    assert isinstance(near, Alternatives)
    vary = {"components.grid.cexc": [1.25, 5]}
    swept = sweep("heating.yaml", vary, scenarios=["base", "dear_gas"], minimise="cexc", workers=1)
    ranges = {"components.grid.cexc": (1.5, 2.5)}
    varied = sensitivity("heating.yaml", ranges, price_of_exergy=True, resize=False, workers=1)
    sides = compare("heating.yaml", designs=["today"], minimise=["cexc"], workers=1)
    assert isinstance(sides, Comparison)
    compared = "kpis sizes technologies breakdown exergy efficiencies statistics autarky trade_offs trade_offs_within"
    return {
        "least sizes": near.ranges["min"].round(1).to_dict(),
        "sweep": labels(swept),
        "sensitivity": [labels(varied.indices()), labels(varied.spread()), labels(varied.runs)],
        **tables(near, "ranges designs"),
        **tables(sides, f"{compared} results"),
    }


def campaigns():
    told = []
    run("heating.yaml", "rough", workers=0, progress=told.append)
    run("heating.yaml", "heating", workers=0, evaluations=30, start_from="rough")
    polish("heating", workers=0)
    campaign = open_campaign("heating")
    both = compare("heating", "rough")
    assert isinstance(campaign, Campaign) and isinstance(told[-1], Progress) and isinstance(both, CampaignComparison)
    assert campaign.objectives == ["cost", "cexc"] and campaign.folder.name == "heating" and campaign.study.name
    assert campaign.proven_distance is None
    shown = "front best choices concepts exergy_price_curve bounds designs history screening_error scenarios info"
    return {
        "flows": labels(campaign.result(campaign.best.loc["compromise", "id"]).flows),
        "estimate": labels(alternatives(campaign).ranges),
        **tables(campaign, f"{shown} supply"),
        **tables(both, "summary compromises fronts"),
    }


def reports():
    results = {f"{size} kW": evaluate("heating.yaml", {"boiler": 12, "heat_pump": size}) for size in (0, 5)}
    drawn = figures(results["5 kW"])
    assert isinstance(drawn["sankey"], Figure) and drawn["sankey"].title and drawn["sankey"].caption
    drawn["sankey"].save("sankey.svg")
    export_tables(results["5 kW"], "tables")
    write_report(results, "two-sizes.html")
    write_paper(results, "two-sizes.pdf", language="de")
    return {"figures": labels(drawn), "compared": labels(Comparison(results).kpis)}


def solph_models():
    system = solph.EnergySystem(timeindex=pd.date_range("2023-06-01", periods=25, freq="h"))
    power = solph.Bus("power")
    sun = np.maximum(-np.cos(np.arange(24) * np.pi / 12), 0)
    roof = solph.Investment(ep_costs=0.6, maximum=20)
    system.add(
        power,
        Sink("load", inputs={power: solph.Flow(fix=1, nominal_capacity=2)}),
        Source("grid", outputs={power: solph.Flow(variable_costs=0.3)}),
        Source("pv", outputs={power: solph.Flow(maximum=sun, nominal_capacity=roof)}),
    )
    study = from_solph(system, buses={"power": {"carrier": "electricity"}}, components={"grid": {"co2": 0.4}})
    export = to_solph(study, {"pv": 8})
    assert isinstance(export, SolphExport) and not export.not_carried and not export.added_limits
    model = solph.Model(export.system)
    model.solve(solver="highs")
    result = evaluate(study, {"pv": 8})
    write_model(result, "design.lp")
    return {"costs": [export.yearly(model.objective()), result.kpis["cost"]]}


PARTS = (one_design, exergy, finance, inputs, places, uncertainty, batches, campaigns, reports, solph_models)


def observations():
    return {part.__name__: part() for part in PARTS}
