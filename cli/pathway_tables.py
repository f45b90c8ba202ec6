"""A pathway in the terminal: what is built when, and each period."""

from ..kpis.result import Result
from .terminal import print_table


def print_pathway(result: Result) -> None:
    study = result.study
    years = [str(year) for year in result.capacity.index]
    rows = [[name, *sizes, study.size_unit(name)] for name, *sizes in result.capacity.T.itertuples() if any(sizes)]
    print_table("What stands", ["", *years, "unit"], rows)
