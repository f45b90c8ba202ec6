"""What an operation is worth: its KPIs, exergy accounts and statistics."""

from .comparison import Comparison
from .exergy import ExergyAccounts, exergy_accounts
from .exergy_cost import bus_factors, unit_expenditure
from .finance import Finance
from .lines import duration_curves, line_flows, line_statistics, node_states
from .performance import grid_peaks, monthly_balances, renewable_heat_share, seasonal_cops
from .places import place_totals, plants_by_place, technology_totals
from .result import Result, UncertainResult
from .schemes.network_plan import plan_tables
from .schemes.scheme_payments import payments_by_year
from .statistics import autarky, plant_statistics, spectrum

__all__ = [
    "Comparison",
    "ExergyAccounts",
    "Finance",
    "Result",
    "UncertainResult",
    "autarky",
    "bus_factors",
    "duration_curves",
    "exergy_accounts",
    "grid_peaks",
    "line_flows",
    "line_statistics",
    "monthly_balances",
    "node_states",
    "payments_by_year",
    "place_totals",
    "plan_tables",
    "plant_statistics",
    "plants_by_place",
    "renewable_heat_share",
    "seasonal_cops",
    "spectrum",
    "technology_totals",
    "unit_expenditure",
]
