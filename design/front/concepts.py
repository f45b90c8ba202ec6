"""Groups a front into a few concepts by what is built.

A plant's prominence in a design is its share of the investment or of a demanded carrier's supply, whichever is larger:
a boiler is cheap and a battery supplies nothing, but either may be what a design is about. Ward's method groups by it.
"""

import numpy as np
import pandas as pd

from ...dispatch.model.ledger import net_investment
from ...dispatch.model.parameters import Design
from ...study import Study
from ...study.core.components import Demand

MOST_CONCEPTS = 5  # that a council can keep in mind
_APART = 0.5  # Ward's distance. Two designs are this far apart if a third of the prominence goes to another plant
_NAMED = 0.12  # the least mean prominence of a plant in a concept's name
_MOST_NAMED = 3


def concepts_of(study: Study, front: pd.DataFrame, supply: pd.DataFrame) -> pd.DataFrame:
    """By name, in the front's order: the `plants` that are named, the `id` of the most typical design, all `ids`."""
    from scipy.cluster.hierarchy import fcluster, linkage

    table, clusters = _prominence(study, front, supply), np.ones(len(front), int)
    if len(front) > 1 and table.shape[1]:
        tree = linkage(table.to_numpy(), "ward")
        clusters = fcluster(tree, min(fcluster(tree, _APART, "distance").max(), MOST_CONCEPTS), "maxclust")
    means = {cluster: table[clusters == cluster].mean() for cluster in dict.fromkeys(clusters)}
    names = _names(list(means.values()))
    rows = {}
    for plants in dict.fromkeys(names):  # clusters that no plant tells apart are one concept
        members = table[
            np.isin(clusters, [cluster for cluster, own in zip(means, names, strict=True) if own == plants])
        ]
        typical = members.index[((members - members.mean()) ** 2).sum(axis=1).to_numpy().argmin()]
        rows[" + ".join(plants) or "nothing new"] = list(plants), typical, members.index.tolist()
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="concept"), pd.Index(["plants", "id", "ids"]))


def _prominence(study: Study, front: pd.DataFrame, supply: pd.DataFrame) -> pd.DataFrame:
    """A column for each plant that the search sizes. Those that places repeat count as one."""
    placed, spec = study.spec.topology.placed, study.spec
    owners = {name: plant.part_of or name for name, plant in study.plants.items()}
    free = {
        name: placed.get(owner, owner)
        for name, owner in owners.items()
        if study.size_root(name) in study.design_variables
    }
    kinds, invested = {owners[name]: kind for name, kind in free.items()}, []
    for row in front.to_dict("records"):
        design = Design.of(study, {name: row[f"size.{name}"] for name in study.design_variables})
        invested.append([net_investment(design, name, design.sizes[name]) for name in free])
    shares = [_shares(pd.DataFrame(invested, front.index, pd.Index(list(free))), free)]
    demanded = {spec.buses[part.bus].carrier for part in spec.components.values() if isinstance(part, Demand)}
    for carrier in sorted(demanded & set(supply.columns.get_level_values(0))):
        shares.append(_shares(pd.DataFrame(supply[carrier]).loc[front.index], kinds))
    return pd.DataFrame(np.max(shares, axis=0), front.index, shares[0].columns)


def _shares(amounts: pd.DataFrame, kinds: dict[str, str]) -> pd.DataFrame:
    summed = {
        kind: amounts[[name for name in amounts if kinds.get(str(name)) == kind]].sum(axis=1)
        for kind in dict.fromkeys(kinds.values())
    }
    total = amounts.sum(axis=1)
    return pd.DataFrame(summed, amounts.index, dtype=float).div(total.where(total > 0), axis=0).fillna(0.0)


def _names(means: list[pd.Series]) -> list[tuple[str, ...]]:
    """The most prominent plants. Of concepts that would share a name, each adds the plant that sets it apart."""
    named = [mean.loc[(mean >= min(_NAMED, mean.max())) & (mean > 0)] for mean in means]
    leading = [tuple(map(str, mean.nlargest(_MOST_NAMED).index)) for mean in named]
    names = []
    for mean, own in zip(means, leading, strict=True):
        alike = [other for other, name in zip(means, leading, strict=True) if set(name) == set(own)]
        name = next(name for name in leading if set(name) == set(own))
        ahead = (mean - pd.DataFrame(alike).min()).drop(list(own))
        names.append((*name, str(ahead.idxmax())) if len(ahead) and ahead.max() >= _NAMED / 2 else name)
    return names
