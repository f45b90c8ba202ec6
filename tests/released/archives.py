"""Helpers that compare a released archive with what its own release read from it."""

import sqlite3
from contextlib import closing

import pandas as pd
import pytest


def rows(folder, query):
    with closing(sqlite3.connect(f"{(folder / 'archive.sqlite').as_uri()}?mode=ro", uri=True)) as database:
        return database.execute(query).fetchall()


def assert_table_holds(table, file, ids=slice(None), columns=slice(None)):
    """Later releases may add columns."""
    then = pd.read_csv(file, index_col=list(range(table.index.nlevels))).loc[ids, columns]
    now = table.loc[ids, then.columns]
    assert (now.index.names, list(now.index)) == (then.index.names, list(then.index))
    for column in then:
        found, stored = (side[column].dropna().to_dict() for side in (now, then))
        assert found == (pytest.approx(stored, rel=1e-7) if then[column].dtype == float else stored), column


def within(then, now):
    return all(within(value, now[key]) for key, value in then.items()) if isinstance(then, dict) else then == now
