"""A result must not depend on the process, in which Python orders sets by a random hash."""

from exerfront.dispatch.compiler.symbolic import CompiledModel
from exerfront.dispatch.model.parameters import Design
from support import study_of


def test_the_terms_of_a_balance_have_one_order():
    suppliers = {name: {"type": "import", "bus": "power", "price": 1} for name in "dgbfaec"}
    study = study_of(
        2,
        buses={"power": {"carrier": "electricity"}},
        components={"site": {"type": "demand", "bus": "power", "profile": 1}, **suppliers},
    )
    balance = CompiledModel(study).stencil(Design.of(study, {})).rows["buses.power"]
    assert [term.quantity.name for term in balance.terms] == [*"abcdefg", "site"]
