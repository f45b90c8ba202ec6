"""The report of a large campaign: the page's size, the time to write it, and the time until it answers.

The archive is that of a short real campaign, filled up with SYNTHETIC designs. Those of the synthetic front have the
sizes of real designs, so the highlighted ones are operated for real. The rest have random KPIs and random sizes, none
of them zero, which compress worse than real ones.

    python benchmarks/report_page.py [--designs 53000] [--campaign FOLDER]
"""

import argparse
import shutil
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from exerfront.design import open_campaign, run
from exerfront.design.archive.database import Archive
from exerfront.design.archive.records import Evaluation
from exerfront.report import write_report

FRONT = 1909  # as in the published district study
FLAGS = [
    *("--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--disable-gpu-compositing", "--disable-gpu-rasterization"),
]


def fill(folder: Path, total: int) -> None:
    campaign, draw = open_campaign(folder), np.random.default_rng(1)
    study, real, first = campaign.study, campaign.front, len(campaign.designs) + 1
    signs = np.array([-1 if kpi.direction == "max" else 1 for kpi in study.kpis.values()])
    values = real[list(study.kpis)].to_numpy() * signs
    best, span = values.min(axis=0), np.ptp(values, axis=0)
    largest = [*(size.max for size in study.design_variables.values()), 100.0, 0.1]
    objectives = [list(study.kpis).index(name) for name in study.spec.objectives]
    outcomes, plants = [], campaign.supply.shape[1]
    with closing(Archive(folder, write=True)) as archive, archive.transaction():
        for number in range(first, total + 1):
            leading = number - first < FRONT
            scaled = draw.uniform(0.35, 1.5, len(signs))
            if leading:  # on a plane, so that none beats another
                scaled[objectives] = 0.05 + 0.3 * draw.dirichlet(np.ones(len(objectives)))
            # A leading design may be highlighted, so it is a real one with a slightly different CO2 price.
            own = archive.point(int(draw.choice(real.index)))
            own[-2] += draw.random()
            archive.add_design(number, 0, "synthetic", own if leading else draw.random(len(largest)) * largest)
            kpis, supply = ((best + span * scaled) * signs).tolist(), draw.random(plants).tolist()
            if leading:
                archive.add_estimate(number, kpis)
            for fidelity in ("screened", "full") if leading else ("screened",):
                outcomes.append(Evaluation(number, fidelity, "feasible", kpis=kpis, gap=0.0, supply=supply))
        archive.add_outcomes(outcomes, len(signs))
        archive.put("state", archive.get("state") | {"evaluated": total, "evaluations": total, "published": None})


def response_times(page_file: Path, chromium: str) -> dict[str, float]:
    """Seconds for each step, one after the other, at laptop width and without a graphics card."""
    drawn = "#view-front[data-drawn=true]"
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=chromium, args=FLAGS)) as b,
    ):
        page = b.new_page(viewport={"width": 1366, "height": 768})
        steps = {
            "open, until the controls answer": (lambda: page.goto(page_file.as_uri()), "body[data-ready]"),
            "draw the front over all designs": (lambda: page.click("nav >> text=Explore"), drawn),
            "re-colour": (lambda: page.select_option("#colouring", "heat_source"), drawn),
            "rank all feasible designs": (lambda: page.select_option("#scope", "all"), drawn),
            "change a weight": (lambda: page.locator(".weight input").first.fill("100"), drawn),
        }
        seconds = {}
        for name, (act, finished) in steps.items():
            start = time.perf_counter()
            act()
            page.wait_for_selector(finished)
            seconds[name] = time.perf_counter() - start
        return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--designs", type=int, default=53_000)
    parser.add_argument("--campaign", type=Path, help="a campaign to copy, instead of a short new one of district")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "campaign"
        if arguments.campaign:
            shutil.copytree(arguments.campaign, folder)
        else:
            run("district", folder, evaluations=200, verify=8, optima=3)
        fill(folder, arguments.designs)
        wall, processor = time.perf_counter(), time.process_time()
        page_file = write_report(campaign := open_campaign(folder))
        wall, processor = time.perf_counter() - wall, time.process_time() - processor
        print(f"{len(campaign.designs):,} designs, {len(campaign.front):,} on the front")
        print(f"size: {page_file.stat().st_size / 1e6:.1f} MB (aim: under 10)")
        print(f"written in {wall:.1f} s, {processor:.1f} s of CPU, with every option operated (aim: under 30)")
        if chromium := shutil.which("chromium"):
            for name, seconds in response_times(page_file, chromium).items():
                print(f"{name}: {seconds:.2f} s" + " (aim: under 3)" * name.startswith("open"))
        else:
            print("There is no chromium on PATH, so the page's response is not measured.")


if __name__ == "__main__":
    main()
