import numpy as np
import pandas as pd

from ..draft import Draft
from .derived import derive_series, is_derived


def read_series(draft: Draft) -> None:
    entries = draft.data.pop("series", {})
    for name, given in entries.items():
        if is_derived(given):
            continue
        if isinstance(given, list):
            draft.arrays[name] = np.array(given, float)
        else:
            s = pd.read_csv(draft.file.parent / given["file"], index_col=0, parse_dates=True)[given["column"]]
            factor = {"MW": 1000, "EUR/MWh": 1e-3}.get(given.get("unit"), 1) * given.get("scale", 1)
            draft.arrays[name] = s[~s.index.duplicated()].reindex(draft.time.index()).to_numpy() * factor
    derive_series(draft, {name: given for name, given in entries.items() if is_derived(given)})
