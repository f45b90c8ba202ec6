"""Which designs to try: one, the best for one KPI, or the whole front."""

from .campaign import Campaign, open_campaign
from .campaign_comparison import CampaignComparison
from .comparison import compare
from .coordinator import Progress
from .evaluation import evaluate
from .optimum import optimise
from .runner import run
from .sweep import sweep

__all__ = [
    "Campaign",
    "CampaignComparison",
    "Progress",
    "compare",
    "evaluate",
    "open_campaign",
    "optimise",
    "run",
    "sweep",
]
