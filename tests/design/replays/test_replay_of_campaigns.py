"""A campaign whose replays are known by hand.

The site needs 1 kW in each of the last two of four hours, at 0.5 and 0.4. Each kWh of storage, filled at 0.1 or 0.2,
saves 0.4 and then 0.2, which is 876 and 438 a year, and costs 100. A plan of two
hours never fills it. At an end value of 0.15 it buys one kWh.
"""

import json
import shutil

import pytest

from exerfront.cli import main
from exerfront.design import CampaignReplays, open_campaign, replay_campaign, run
from exerfront.design.replays.stored_replays import Overtaking
from exerfront.report.content_model import Notice, Table
from exerfront.report.sections.outline import Report
from exerfront.study import InputError

STUDY = """
format: 1
name: Evening
time: {start: 2026-01-01, steps: 4, cyclic: false}
economics: {years: 1}
series: {load: [0, 0, 1, 1], price: [0.1, 0.2, 0.5, 0.4]}
buses: {power: {carrier: electricity}}
components:
  site: {type: demand, bus: power, profile: load}
  grid: {type: import, bus: power, price: price, cexc: 0, max_power: 1}
  store: {type: storage, bus: power, size: {max: 2, unit: 1}, investment: 100, embodied_cexc: 10}
objectives: [cost, cexc]
designs: {nothing: {sizes: {}}}
baseline: nothing
search: {evaluations: 24, population: 8, optima: 0, polish: false}
replay: {window: 2h, replan: 2h, end_values: {store: 0.15}}
"""


@pytest.fixture(scope="module")
def replayed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("evening")
    (folder / "study.yaml").write_text(STUDY)
    return replay_campaign(run(folder / "study.yaml", folder / "out", workers=0), workers=1).campaign.folder


def ids_by_size(folder):
    return {round(size): int(id) for id, size in open_campaign(folder).front["size.store"].items()}


def test_the_folder_keeps_what_survives_of_each_saving_and_who_loses_it(replayed):
    replays = CampaignReplays(open_campaign(replayed))
    ids = ids_by_size(replayed)
    assert replays.controls == ["forecast", "rules"]
    assert replays.saving(ids[1], "forecast").share == pytest.approx(1)
    assert replays.saving(ids[2], "forecast").share == pytest.approx((876 - 200) / (876 + 438 - 200))
    assert replays.saving(ids[2], "rules").replayed == pytest.approx(-200)
    assert replays.saving(ids[0], "rules").share is None
    assert replays.replays["forecast"][ids[2]].losing_plant == "store"
    assert replays.replays["forecast"][ids[1]].losing_plant is None
    assert replays.overtakings(list(ids.values()), "forecast") == [Overtaking("cost", ids[2], ids[1])]
    assert replays.front("rules").loc[ids[1], "cost"] == pytest.approx(1971 + 100)


def test_a_second_call_replays_no_design_again(replayed):
    totals = []
    replay_campaign(replayed, workers=1, progress=lambda done, total: totals.append(total))
    assert set(totals) <= {2}  # the baseline under both controls, since the study may name another by now


def test_newer_settings_replace_the_stored_ones_and_another_system_is_refused(replayed, tmp_path):
    folder = shutil.copytree(replayed, tmp_path / "out")
    file = tmp_path / "study.yaml"
    file.write_text(STUDY.replace("window: 2h", "window: 4h").replace("series: {", "series: {spare: [1, 1, 1, 1], "))
    replays = replay_campaign(folder, file, controls=["forecast"], workers=1)
    assert replays.saving(ids_by_size(folder)[2], "forecast").share == pytest.approx(1)
    file.write_text(STUDY.replace("investment: 100", "investment: 101"))
    with pytest.raises(InputError, match="another study, as in components"):
        replay_campaign(folder, file)


def test_keys_that_a_later_release_stores_are_passed_over(replayed, tmp_path):
    campaign = open_campaign(shutil.copytree(replayed, tmp_path / "out"))
    for id, stored in campaign.attached("replay.rules").items():
        campaign.attach("replay.rules", id, stored | {"newer": 1})
    assert len(CampaignReplays(campaign).front("rules")) == 3


def test_the_command_prints_the_shares_and_warns_of_the_ranking(replayed, tmp_path, capsys):
    folder = shutil.copytree(replayed, tmp_path / "out")
    with pytest.raises(SystemExit) as ended:
        main(["replay", str(folder), "--workers", "1", "--json"])
    said = capsys.readouterr()
    assert ended.value.code == 0
    assert "under forecast, the ranking changes" in said.err
    figures = json.loads(said.out)["forecast"]["designs"][str(ids_by_size(folder)[2])]
    assert figures["saving"]["replayed"] == pytest.approx(676)


def test_the_command_refuses_sizes_for_a_campaign(replayed, capsys):
    with pytest.raises(SystemExit) as ended:
        main(["replay", str(replayed), "--size", "store=1"])
    assert ended.value.code == 2
    assert "--size: a campaign is replayed as it was run" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("language", "label", "warning"),
    [("en", "Share of the saving that survives", "ranking"), ("de", "Anteil der Einsparung, der bleibt", "Rangfolge")],
)
def test_the_report_gives_the_share_and_the_warning(replayed, language, label, warning):
    report = Report(replayed, language=language)
    blocks = {section.key: section.blocks for section in report.sections if section.key.startswith("replay")}
    (table,) = (block for block in blocks["replay"] if isinstance(block, Table))
    column = [column.design for column in table.columns].index(str(ids_by_size(replayed)[2]))
    shares = [row.cells[column].value for row in table.rows if row.label == label]
    assert shares == pytest.approx([100 * 676 / 1114, 100 * -200 / 1114])
    assert any(isinstance(block, Notice) and warning in block.text for block in blocks["replay_warnings"])
