"""Pictures and tables of a campaign, a design or a comparison."""

from .decision_paper import write_paper
from .drawing.figure import Figure
from .exports import export_tables, figures
from .page import write_report

__all__ = ["Figure", "export_tables", "figures", "write_paper", "write_report"]
