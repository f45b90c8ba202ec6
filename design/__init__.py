"""Which designs to try: one, the best for one KPI, or the whole front."""

from .batch.counterfactuals import WhyNot, why_not
from .batch.parameter_sweep import sweep
from .batch.side_by_side import compare
from .campaigns.coordinator import Progress
from .campaigns.front_comparison import CampaignComparison
from .campaigns.results import Campaign, open_campaign
from .campaigns.runner import polish, run
from .evaluation import appraise, evaluate
from .near_optimum import Alternatives, alternatives
from .optimum import optimise
from .replays.one_design import replay
from .replays.replay_result import ReplayResult
from .replays.stored_replays import CampaignReplays
from .replays.whole_front import replay_campaign
from .risk.sensitivity_analysis import sensitivity
from .risk.stress_test import stress

__all__ = [
    "Alternatives",
    "Campaign",
    "CampaignComparison",
    "CampaignReplays",
    "Progress",
    "ReplayResult",
    "WhyNot",
    "alternatives",
    "appraise",
    "compare",
    "evaluate",
    "open_campaign",
    "optimise",
    "polish",
    "replay",
    "replay_campaign",
    "run",
    "sensitivity",
    "stress",
    "sweep",
    "why_not",
]
