"""The search for the best sizes, with settings that the public functions do not take."""

from exerfront.design.evaluation import result_of
from exerfront.design.optimum import with_goal
from exerfront.dispatch.size_search.optimiser import SizeOptimiser
from exerfront.dispatch.sizing.goal import CaseGoals


def optimum_with(settings, study, minimise="cost", limits=None, gap=0.005, time_limit=None):
    goals = CaseGoals(*with_goal(study, minimise, limits or {}, gap, None))
    return SizeOptimiser(goals, gap, time_limit, settings).find()


def result_with(settings, study, minimise="cost", limits=None, gap=0.005, time_limit=None):
    return result_of(optimum_with(settings, study, minimise, limits, gap, time_limit).operations, None)
