"""The replayed front beside the ideal one."""

import numpy as np
import pandas as pd

from ...design.replays.stored_replays import CampaignReplays
from ...dispatch.replay.replayed_operation import Control
from ..content.choices import Choices
from ..content.summary import kpi_title
from ..drawing.figure import Figure
from ..drawing.formatting import kpi_unit, shortened, titled
from ..drawing.language import tr
from ..drawing.marks import Axis, Label, Mark, Panel
from ..drawing.palette import DISTINCT, INK, UNCLASSED

_LOOKS = {"forecast": (DISTINCT[0], "circle"), "rules": (DISTINCT[1], "diamond")}
_MOST_PANELS = 2


def control_title(control: Control) -> str:
    return tr("With simple rules") if control == "rules" else tr("With a rolling plan")


def replayed_front_figure(choices: Choices, replays: CampaignReplays) -> Figure:
    across, *others = choices.study.spec.objectives
    panels = [_panel(choices, replays, across, up) for up in others[:_MOST_PANELS]]
    caption = tr(
        "Each design of the front, once with full knowledge and once under each control. The lines show where the "
        "options move."
    )
    return Figure(tr("The front in real operation"), caption, panels, height=520 if len(panels) > 1 else 400)


def _panel(choices: Choices, replays: CampaignReplays, across: str, up: str) -> Panel:
    study = choices.study
    kpis = [across, up]
    factors = np.array([kpi_unit(study, kpi)[1] for kpi in kpis])
    ideal = replays.campaign.front.reindex(columns=kpis) * factors
    fronts: dict[Control, pd.DataFrame] = {
        control: replays.front(control).reindex(columns=kpis) * factors for control in replays.controls
    }
    marks = []
    labels = []
    for option in (option for option in choices.options if option.design.id in ideal.index):
        x, y = ideal.loc[option.design.id]
        labels.append(Label(x, y, f"{option.letter}\N{EN SPACE}", "left", bold=True))
        for front in (front for front in fronts.values() if option.design.id in front.index):
            moved_x, moved_y = front.loc[option.design.id]
            marks.append(Mark("line", [x, moved_x], [y, moved_y], colour=UNCLASSED, size=1))
    drawn = [(tr("Knowing the whole year"), ideal, INK, "circle-open", 10)]
    drawn += [(control_title(control), front, *_LOOKS[control], 6) for control, front in fronts.items()]
    for name, front, colour, symbol, size in drawn:
        tips = [f"{tr('Design {id}', id=design)}: {name}" for design in front.index]
        x, y = front.to_numpy().T
        marks.append(Mark("points", x, y, name, colour, size=size, symbol=symbol, tip=tips))
    x_axis, y_axis = (Axis(titled(shortened(kpi_title(study, kpi)), kpi_unit(study, kpi)[0])) for kpi in kpis)
    return Panel(x_axis, y_axis, marks, labels)
