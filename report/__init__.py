"""Pictures and tables of a campaign, a design or a comparison."""

from .exports import export_tables, figures
from .figure import Figure
from .page import write_report

__all__ = ["Figure", "export_tables", "figures", "write_report"]
