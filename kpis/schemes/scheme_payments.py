"""A design's payments by scheme, in the years in which they fall. At present value they are part of its cost."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from ...dispatch.model.ledger import gross_investment, net_investment
from ...dispatch.model.variables import Quantity, flows_of
from ...study.core.economics import CostGroup
from ...study.core.sizes import PooledSize
from ...study.core.spec import PaymentRecord, SchemeLimits
from ...study.core.values import Value
from ...study.reading.draft import adapter_of
from ...study.regulation.timing import Funding, present_value
from ..performance import seasonal_cops
from ..result import Result

_NOISE = 1e-6


class SchemePayment(NamedTuple):
    time: float
    """In years since the study's start."""
    scheme: str
    kind: str
    amount: float
    """Positive where it comes in."""


def payments_by_year(result: Result) -> pd.DataFrame:
    """What each scheme pays (positive) and each levy takes, by calendar year. Under uncertainty, the mean.

    The columns have the levels scheme and payment, which is `support`, `refund`, `levy` or `grant`.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    columns: dict[tuple[str, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for case, own in zip(result.study.cases, result.cases, strict=True):
        spec = case.study.spec
        for payment in payments_of_case(own):
            # Grants come at the start of a year, and all else at its end.
            years_passed = max(math.ceil(payment.time - spec.economics.elapsed - 1e-9) - 1, 0)
            year = spec.annotations.get("first_year", 0) + years_passed
            columns[payment.scheme, payment.kind][year] += result.study.probabilities[case.scenario] * payment.amount
    years = sorted({year for column in columns.values() for year in column})
    return pd.DataFrame(
        [[column.get(year, 0.0) for column in columns.values()] for year in years],
        pd.Index(years, name="year"),
        pd.MultiIndex.from_tuples(list(columns), names=["scheme", "payment"]),
        dtype=float,
    )


def payment_records(result: Result) -> list[dict[str, Any]]:
    """What `--json` prints as `payments`."""
    return [
        {"year": year, "scheme": scheme, "payment": kind, "amount": amount}
        for (scheme, kind), column in payments_by_year(result).to_dict().items()
        for year, amount in column.items()
        if amount
    ]


def payments_of_case(case: Result) -> Iterator[SchemePayment]:
    for record in case.study.spec.annotations.get("payments", ()):
        payments = _grant(case, record) if record["kind"] == "grant" else _running(case, record)
        for time, amount in payments:
            if abs(amount) > _NOISE:
                yield SchemePayment(case.study.spec.economics.elapsed + time, record["scheme"], record["kind"], amount)


def funding_gaps(result: Result, npv: float | None) -> dict[str, float]:
    """For each scheme that is limited to it: what the design would lack against the baseline without that scheme."""
    limits = _scheme_limits(result)
    if npv is None:
        return {}
    return {
        scheme: max(paid - npv, 0.0)
        for scheme, paid in _present_values(result).items()
        if scheme in limits and limits[scheme]["up_to_funding_gap"]
    }


def scheme_warnings(result: Result, npv: float | None) -> list[str]:
    """Where a design gets more from a scheme than its conditions allow."""
    limits = _scheme_limits(result)
    currency, gaps, found = result.study.spec.units.currency, funding_gaps(result, npv), []
    for scheme, paid in _present_values(result).items():
        if scheme not in limits:
            continue
        for name, limit in (("its limit", limits[scheme]["at_most"]), ("the funding gap", gaps.get(scheme))):
            if limit is not None and paid > limit + _NOISE * paid:
                found.append(
                    f"regulation.schemes.{scheme} pays {paid:,.0f} {currency} at present value, but {name} is "
                    f"{limit:,.0f}. The design will get less than its cost assumes: lower the scheme's rates."
                )
        if limits[scheme]["up_to_funding_gap"] and npv is None:
            found.append(f"regulation.schemes.{scheme} pays at most the funding gap, which needs a baseline to check.")
    return list(dict.fromkeys([*found, *(text for case in result.cases for text in _low_cops(case))]))


def _scheme_limits(result: Result) -> dict[str, SchemeLimits]:
    """A period in which nothing is paid records none."""
    limits: dict[str, SchemeLimits] = {}
    for case in result.cases:
        limits = case.study.spec.annotations.get("scheme_limits", {}) | limits
    return limits


def _low_cops(case: Result) -> Iterator[str]:
    spec = case.study.spec
    for record in spec.annotations.get("payments", ()):
        least = spec.annotations.get("scheme_limits", {}).get(record["scheme"], {}).get("least_cop")
        if least and record["kind"] == "support":
            plant = spec.components[record["plant"]].part_of or record["plant"]
            if (cop := seasonal_cops(case).to_dict().get(plant, least)) < least - _NOISE:
                yield (
                    f"regulation.schemes.{record['scheme']} aids '{plant}', but its seasonal COP is {cop:.3g}, "
                    f"and {least:g} is needed. Take it out of the scheme's plants."
                )


def _present_values(result: Result) -> dict[str, float]:
    """Of each scheme's support and grants."""
    totals: dict[str, float] = defaultdict(float)
    for case, own in zip(result.study.cases, result.cases, strict=True):
        for payment in payments_of_case(own):
            if payment.kind in ("support", "grant"):
                discount = (1 + case.study.spec.economics.interest) ** -payment.time
                totals[payment.scheme] += result.study.probabilities[case.scenario] * discount * payment.amount
    return totals


def _value(stored: Any) -> Value:
    return adapter_of(Value).validate_python(stored)


def _grant(case: Result, record: PaymentRecord) -> Iterator[tuple[float, float]]:
    """Grants that would pass the investment together are cut in proportion."""
    design, name = case.operation.design, record["plant"]
    plant, size = case.study.plants.get(name), design.sizes.get(name, 0.0)
    if plant is None or not size or isinstance(plant.size, PooledSize):
        return
    records = case.study.spec.annotations.get("payments", [])
    own = [other for other in records if other["kind"] == "grant" and other["plant"] == name]
    shares = {other["scheme"]: float(design.value(_value(other.get("rate")), name, size)) for other in own}
    price = gross_investment(design, name, size)
    if wanted := price * sum(shares.values()):
        yield 0.0, price * shares[record["scheme"]] * min((price - net_investment(design, name, size)) / wanted, 1.0)


def _running(case: Result, record: PaymentRecord) -> Iterator[tuple[float, float]]:
    """The present value that the cost holds, spread over the years as the scheme pays."""
    economics = case.study.spec.economics
    is_levy = record["kind"] == "levy"
    group: CostGroup = "demand" if is_levy else "proceeds"
    worth = _yearly_amount(case, record) * economics.cash_value(group) * (-1 if is_levy else 1)
    funding = Funding.from_record(record["funding"]) if "funding" in record else Funding(economics.years)
    growth = group if is_levy or record.get("indexed") else None
    weights = []
    for year, hours in enumerate(funding.paid_hours(1.0 if funding.caps is None else _full_load_hours(case, record))):
        stop = min(year + 1.0, funding.end)
        weights.append(hours / (stop - year) * present_value(economics, year, stop, growth))
    for year, weight in enumerate(weights if any(weights) else ()):
        time = min(year + 1.0, economics.years)
        yield time, worth * weight / sum(weights) * (1 + economics.interest) ** time


def _yearly_amount(case: Result, record: PaymentRecord) -> float:
    operation, spec = case.operation, case.study.spec
    design = operation.design
    if "variables" not in record:
        flow = flows_of(record["plant"], spec.components[record["plant"]])[0]
        return design.yearly(design.value(_value(record.get("rate"))) * operation.values[flow])
    total = 0.0
    for name, rate in record["variables"].items():
        rates = design.value(_value(rate), spec.variables[name].size_of)
        total += design.yearly(rates * operation.values[Quantity("variable", name)])
    return total


def _full_load_hours(case: Result, record: PaymentRecord) -> float:
    operation = case.operation
    energy = sum(operation.design.yearly(operation.values[Quantity("variable", it)]) for it in record.get("output", ()))
    return energy / (operation.design.capacity(record["plant"]) or 1.0)
