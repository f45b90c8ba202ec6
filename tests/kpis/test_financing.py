"""Financing by hand: a boiler for 1,000 that lasts 4 years, and 10 MWh of heat a year whose gas costs 500."""

import json

import numpy as np
import pytest

from exerfront.design import appraise, evaluate
from exerfront.kpis.cash_flow import present_cost
from exerfront.kpis.financing.capital import loan_schedule
from exerfront.study import InputError
from exerfront.study.core.economics import Loan
from support import study_of

BANK = {"share": 0.6, "interest": 0.05, "years": 3, "grace_years": 1, "repayment": "linear"}
TERMS = {"loans": {"bank": BANK}, "equity_return": 0.1, "income_tax": 0.25}


def financed(terms, sizes=None, boiler=None, components=None, **sections):
    plant = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "size": 2, "investment": 500}
    study = study_of(
        **{"economics": {"years": 4, "interest": 0.04}} | sections,
        buses={"gas": {"carrier": "gas"}, "heat": {"carrier": "heat", "exergy": 0.2}},
        components={
            "houses": {"type": "demand", "bus": "heat", "profile": 1, "annual": 10_000},
            "mains": {"type": "import", "bus": "gas", "price": 0.05},
            "boiler": plant | {"lifetime": 4} | (boiler or {}),
            **(components or {}),
        },
        financing=terms,
    )
    return appraise(evaluate(study, sizes))


def test_an_annuity_after_a_grace_year():
    interest, repayments = loan_schedule(Loan(share=1, interest=0.1, years=3, grace_years=1), 2100)
    assert interest == pytest.approx([210, 210, 110])
    assert repayments == pytest.approx([0, 1000, 1100])


def test_the_price_covers_the_lender_the_owners_and_the_tax():
    financing = financed(TERMS).financing
    table = financing.years
    # 400 of equity at 10 % over 4 years are 126.19 a year. 250 are written off each year, so the profit after tax is
    # -123.81, 176.19, 176.19 and -123.81. The first loss is carried forward, and the tax is a third of what is left.
    assert table.index.to_list() == [2021, 2022, 2023, 2024]
    assert table["interest"].to_list() == pytest.approx([30, 30, 15, 0])
    assert table["debt"].to_list() == pytest.approx([600, 300, 0, 0])
    assert table["tax"].to_list() == pytest.approx([0, 17.46, 58.73, 0], abs=0.01)
    assert table["covering_price"].to_list() == pytest.approx([65.619, 97.365, 99.992, 62.619], abs=0.001)
    assert financing.equity_cash_flow.to_list() == pytest.approx([-400, *[126.19] * 4], abs=0.01)
    assert financing.equity_irr == pytest.approx(0.1)
    assert financing.least_debt_cover == pytest.approx(456.19 / 330, abs=1e-4)


def test_a_stated_price_gives_the_owners_what_is_left():
    financing = financed(TERMS | {"heat_price": 0.125, "heat_losses": 0.2, "other_costs": 100}).financing
    # 8 MWh at 125 leave 400 after running costs. The profits are 120, 120, 135 and 150.
    assert financing.years["tax"].to_list() == pytest.approx([30, 30, 33.75, 37.5])
    assert financing.equity_cash_flow.to_list() == pytest.approx([-400, 340, 40, 51.25, 362.5])
    assert financing.least_debt_cover == pytest.approx(370 / 330)


def test_the_end_leaves_the_owners_the_plant_and_the_debt():
    loan = {"share": 0.5, "interest": 0, "years": 5}
    finance = financed({"loans": {"bank": loan}, "equity_return": 0}, boiler={"lifetime": 8, "grant": 0.2})
    # Of 800, 400 are equity. At the end the boiler is worth 500 and 80 are owed, which alone repays the owners.
    assert finance.financing.equity_cash_flow.to_list() == pytest.approx([-400, 0, 0, 0, 420])
    assert finance.financing.years["covering_price"].to_list() == pytest.approx([58] * 4)


def test_a_replacement_is_financed_as_the_first_purchase_is():
    table = financed(TERMS, economics={"years": 8}).financing.years
    assert table["loans"].to_list() == pytest.approx([600, 0, 0, 0, 600, 0, 0, 0])
    assert table["repayment"].to_list() == pytest.approx([0, 300, 300, 0] * 2)


def test_each_vintage_borrows_on_the_terms_of_its_year():
    loan = {"share": 1, "interest": {"by_year": {2021: 0.05, 2023: 0.1}}, "years": 1}
    sizes = {"boiler@2021": 2, "boiler@2023": 1}
    finance = financed({"loans": {"bank": loan}}, sizes, {"size": {"max": 5}}, pathway={"periods": [2021, 2023]})
    assert finance.financing.years["interest"].to_list() == pytest.approx([50, 0, 50, 0])
    assert finance.financing.equity_irr is None
    json.dumps(finance.to_dict(), allow_nan=False)


def test_customers_may_pay_what_the_baseline_would_ask():
    old = {"type": "converter", "inputs": {"gas": 2}, "outputs": {"heat": 1}}
    sections = {"designs": {"today": {}}, "baseline": "today"}
    finance = financed({"heat_price": "baseline"}, {"boiler": 2}, {"size": {"max": 2}}, {"old": old}, **sections)
    assert finance.financing.equity_cash_flow.to_list() == pytest.approx([-1000, 500, 500, 500, 500])
    assert finance.financing.equity_irr == pytest.approx(finance.irr)


def test_the_least_cover_is_that_of_the_worst_scenario():
    sections = {"scenarios": {"dear": {"components.mains.price": 0.08}}}
    sections["uncertainty"] = {"scenarios": {"base": 1, "dear": 1}}
    financing = financed(TERMS | {"heat_price": 0.1}, **sections).financing
    assert financing.least_debt_cover == pytest.approx(200 / 330)
    # Only the cheap scenario makes a profit: 500 - 30 - 250 in the first year.
    assert financing.years["tax"].iloc[0] == pytest.approx(0.25 * 220 / 2)


def test_another_demand_pays_for_what_it_takes():
    finance = financed({}, components={"kitchens": {"type": "demand", "bus": "gas", "profile": 1}})
    assert finance.financing.levelised_heat_price == pytest.approx(financed({}).financing.levelised_heat_price)


@pytest.mark.parametrize("seed", range(4))
def test_at_one_rate_and_without_tax_the_prices_are_worth_the_cost(seed):
    random = np.random.default_rng(seed)
    years = int(random.integers(2, 30))
    loan = {"share": random.uniform(0, 0.3), "interest": 0.04, "years": years, "grace_years": years // 3}
    economics = {"years": 12, "interest": 0.04, "price_change": {"demand": 0.02, "capital": 0.01}}
    finance = financed({"loans": {"bank": loan}}, boiler={"lifetime": int(random.integers(3, 8))}, economics=economics)
    revenue = finance.financing.years["covering_revenue"].to_numpy()
    assert revenue @ 1.04 ** -np.arange(1, 13) == pytest.approx(present_cost(finance.result))


@pytest.mark.parametrize(
    ("terms", "sections", "message"),
    [
        ({"loans": {"one": BANK, "other": BANK}}, {}, "add up to 1.2"),
        ({"loans": {"bank": BANK | {"grace_years": 3}}}, {}, "Raise years"),
        ({"heat_price": "baseline"}, {}, "there is no baseline"),
        ({}, {"economics": {"years": 4.5}}, "counts whole years"),
    ],
)
def test_terms_that_cannot_hold_are_refused(terms, sections, message):
    with pytest.raises(InputError, match=message):
        financed(terms, **sections)
