import numpy as np
import pandas as pd

from ..draft import Draft


def read_series(draft: Draft) -> None:
    for name, given in draft.data.pop("series", {}).items():
        if isinstance(given, list):
            draft.arrays[name] = np.array(given, float)
        else:
            s = pd.read_csv(draft.file.parent / given["file"], index_col=0, parse_dates=True)[given["column"]]
            factor = {"MW": 1000, "EUR/MWh": 1e-3}.get(given.get("unit"), 1) * given.get("scale", 1)
            draft.arrays[name] = s[~s.index.duplicated()].reindex(draft.time.index()).to_numpy() * factor
