"""The plants that stand in one period.

A plant keeps its name in every period, and its capacity is what stands of it. Its vintages are assets that are paid
for, and the plant runs on their pooled size. Where that would be wrong, `own_flows` gives each vintage its own flows.
"""

from typing import Any

from ..core.components import Asset, Converter, Sized, Vintage
from ..core.constraints import Constraint, Term
from ..core.inspection import counts_running, counts_starts
from ..core.sizes import PooledSize, SizeRange
from ..core.spec import Spec
from ..core.study import Study
from ..reading.draft import Draft
from .own_flows import Generation, Sections, labels_of, split_plant
from .purchases import COST_KEYS, Plan, PlantPlan, Purchase, has_costs, tied_to
from .timetable import stands_in

_NEVER_SWITCHED = {
    key: Converter.model_fields[key].default
    for key in (
        "min_load",
        "part_load_efficiency",
        "min_up_time",
        "min_down_time",
        "start_cost",
        "initially_on",
        "ramp",
    )
}
"""For a converter of which nothing stands, so that it brings no on/off decisions into the period."""


def with_vintages(draft: Draft, spec: Spec, plan: Plan, year: int) -> Spec:
    """The description of the period from this year, from that in which everything would be built then."""
    period = _Period(draft, spec, plan, year)
    for plant in plan.plants:
        if plant.name in spec.components:
            period.place(plant)
    timetable = plan.timetable
    economics = spec.economics.span(year - timetable.first, timetable.end_of(year) - year)
    return spec.model_copy(update={**vars(period.sections), "economics": economics})


class _Period:
    def __init__(self, draft: Draft, spec: Spec, plan: Plan, year: int) -> None:
        self._draft, self._plan, self._year = draft, plan, year
        self._study = Study(spec, {})
        self.sections = Sections.of(spec)

    def place(self, plant: PlantPlan) -> None:
        family = tied_to(self._study, plant.name) or [plant.name]
        for name in family:
            self._retire(name)
        standing = [purchase for purchase in plant.purchases if stands_in(purchase.vintage, self._year)]
        if not standing:
            self._keep_what_exists(plant, family)
        elif not plant.has_vintages:
            self._keep_fixed_size(standing[0].vintage, family)
        elif plant.own_flows:
            split_plant(self._draft, self.sections, self._plan, plant.name, family, self._generations(plant, family))
        else:
            self._pool(plant.name, standing)
        if len(self._plan.years) > 1:
            self._bound_what_stands(plant, standing)

    def _part(self, name: str) -> Sized:
        part = self.sections.components[name]
        assert isinstance(part, Sized)
        return part

    def _change(self, name: str, **keys: Any) -> None:
        self.sections.components[name] = self.sections.components[name].model_copy(update=keys)

    def _retire(self, name: str) -> None:
        """What exists is kept up at the first period's prices, for as long as it lasts."""
        part, timetable = self._part(name), self._plan.timetable
        self._change(name, **self._plan.kept_keys(name, timetable.first) | {"count": part.count})
        if not timetable.lasts_through(self._year, part.retires):
            self._change(name, existing=0.0)

    def _keep_what_exists(self, plant: PlantPlan, family: list[str]) -> None:
        root = self._part(plant.name)
        if root.size is not None or not root.existing:
            self._change(plant.name, size=0.0)
        if not root.existing and isinstance(root, Converter) and not self._counts_switching(plant.name):
            self._change(plant.name, **_NEVER_SWITCHED)
        for name in family:
            if name != plant.name and root.existing and has_costs(self._part(name)):
                self._change(name, vintage=plant.existing.model_copy(update={"plant": name}))

    def _counts_switching(self, name: str) -> bool:
        return counts_starts(self._study.spec, name) or counts_running(self._study.spec, name)

    def _keep_fixed_size(self, vintage: Vintage, family: list[str]) -> None:
        for name in family:
            kept = self._plan.kept_keys(name, vintage.year)
            self._change(name, **kept, vintage=vintage.model_copy(update={"plant": name}))

    def _pool(self, name: str, standing: list[Purchase]) -> None:
        plant = self._part(name)
        for purchase in standing:
            keys = labels_of(name, plant) | self._plan.kept_keys(name, purchase.vintage.year)
            keys |= {"size": purchase.size, "size_unit": self._study.size_unit(name), "vintage": purchase.vintage}
            self.sections.components[purchase.name] = Asset(type="asset", **keys)
        self._change(name, size=PooledSize(vintages=[purchase.name for purchase in standing]))
        if not plant.existing:
            self._change(name, **dict.fromkeys(COST_KEYS, 0.0))

    def _generations(self, plant: PlantPlan, family: list[str]) -> list[Generation]:
        """With a single period, what exists and what is bought are one plant, as they are in a plain study."""
        is_single = len(self._plan.years) == 1
        generations = [
            Generation(str(purchase.vintage.year), purchase.vintage, purchase.size, holds_existing=is_single)
            for purchase in plant.purchases
            if stands_in(purchase.vintage, self._year)
        ]
        if not is_single and any(self._part(name).existing for name in family):
            vintage = plant.existing if plant.existing.serves else self._plan.timetable.what_exists(plant.name, None)
            generations.insert(0, Generation("existing", vintage, 0.0, holds_existing=True))
        return generations

    def _bound_what_stands(self, plant: PlantPlan, standing: list[Purchase]) -> None:
        allowed = self._study.design_variables.get(plant.name)
        if not isinstance(allowed, SizeRange) or not plant.purchases or self._year < plant.purchases[0].vintage.year:
            return
        rules = self.sections.constraints
        terms = [Term.model_validate({"size": purchase.name}) for purchase in standing]
        if terms:
            rules[f"{plant.name}.size.max"] = Constraint(per="design", terms=terms, max=allowed.max)
        if allowed.min > 0 and terms:
            rules[f"{plant.name}.size.min"] = Constraint(per="design", terms=terms, min=allowed.min)
        elif allowed.min > 0:
            self._draft.warn(
                ("components", plant.name, "size", "min"),
                f"cannot be kept from {self._year} on, when no vintage is left. Extend build or lifetime.",
            )
            least = allowed.min + self._part(plant.name).existing
            terms = [Term.model_validate({"size": plant.name})]
            rules[f"{plant.name}.size.min"] = Constraint(per="design", terms=terms, min=least)
