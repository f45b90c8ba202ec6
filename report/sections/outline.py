"""The sections of a report in their order. Every form draws this one list.

To add a section, write a function from `Choices` to blocks, and give it a line here. One that yields nothing is left
out. A section of each design's own takes the `Option` as well, and has its line in `DESIGN_SECTIONS`.
"""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import NamedTuple

from ..business.financing_section import baseline_exemption, financing, financing_by_year, financing_data
from ..business.plan_table_section import plan_data, tables_for_the_plan
from ..business.reason_section import reason_data, reasons
from ..content.choices import Choices, Option
from ..content.labels import stated
from ..content.subject import Subject, contents_of, language_of, opened
from ..content_model import Block, Reach, Section
from ..drawing.language import N_, speaking, tr
from ..options.option_section import room_for_choice
from ..risk.price_changes import other_prices
from ..risk.replay_findings import real_operation, replay_warnings
from ..risk.risk_section import in_scenarios, risk_in_depth
from . import (
    assumption_section,
    data_sheets,
    decision,
    design_sections,
    diagnostic_sections,
    pathway_sections,
    rule_sections,
    side_by_side_sections,
)

TABS = {
    "summary": N_("Summary"),
    "pathway": N_("Pathway"),
    "options": N_("Trade-offs"),
    "explore": N_("Explore"),
    "designs": N_("Designs"),
    "risk": N_("Risk"),
    "assumptions": N_("Assumptions"),
    "diagnostics": N_("Diagnostics"),
}


class Entry(NamedTuple):
    key: str
    title: str
    tab: str
    reach: Reach
    build: Callable[[Choices], Iterable[Block]]


class DesignEntry(NamedTuple):
    key: str
    title: str
    build: Callable[[Choices, Option], Iterable[Block]]
    for_all: bool = False
    """Every published design has it. The others are for the options, which keeps the page small and quick."""
    reach: Reach = Reach.PAGE


SECTIONS = (
    Entry("decision", "", "summary", Reach.ONE_PAGE, decision.decision),
    Entry("replay_warnings", "", "summary", Reach.PAPER, replay_warnings),
    Entry("task", N_("The task"), "summary", Reach.PAPER, decision.introduction),
    Entry("results", N_("Results"), "summary", Reach.PAPER, side_by_side_sections.results),
    Entry("plant", N_("What is built"), "summary", Reach.PAPER, side_by_side_sections.plant),
    Entry("why_not", N_("Why these plants, and not others"), "summary", Reach.PAPER, reasons),
    Entry("money", N_("Money"), "summary", Reach.PAPER, side_by_side_sections.money),
    Entry("exemption", "", "summary", Reach.PAPER, baseline_exemption),
    Entry("plan", N_("The plan"), "pathway", Reach.PAPER, pathway_sections.featured_plan),
    Entry("periods", N_("Period by period"), "pathway", Reach.PAPER, pathway_sections.periods),
    Entry("period_money", "", "pathway", Reach.PAPER, pathway_sections.money_by_period),
    Entry("financing", N_("Financing"), "summary", Reach.PAPER, financing),
    Entry("payments", N_("Support and levies"), "summary", Reach.PAPER, rule_sections.featured_payments),
    Entry("operation", N_("How it runs"), "summary", Reach.PAPER, design_sections.featured_operation),
    Entry("campaigns", "", "summary", Reach.PAGE, diagnostic_sections.campaigns),
    Entry("room", "", "options", Reach.PAGE, room_for_choice),
    Entry("scenarios", N_("Risk: the scenarios"), "risk", Reach.PAPER, in_scenarios),
    Entry("replay", N_("Risk: real operation"), "risk", Reach.PAPER, real_operation),
    Entry("prices", N_("Risk: other prices"), "risk", Reach.PAPER, other_prices),
    Entry("outages", N_("Risk: outages"), "risk", Reach.PAPER, rule_sections.featured_outages),
    Entry("stress", N_("Risk in depth"), "risk", Reach.PAGE, risk_in_depth),
    Entry("plan_tables", N_("Tables for the plan"), "pathway", Reach.PAPER, tables_for_the_plan),
    Entry("assumptions", N_("Assumptions"), "assumptions", Reach.PAPER, assumption_section.assumptions),
    Entry("words", N_("What the words mean"), "assumptions", Reach.PAPER, assumption_section.words),
    Entry("closing", N_("Closing remarks"), "summary", Reach.PAPER, decision.closing),
    Entry("search", N_("The search"), "diagnostics", Reach.PAGE, diagnostic_sections.search),
    Entry("proofs", "", "diagnostics", Reach.PAGE, diagnostic_sections.proofs),
    Entry("inputs", N_("Inputs"), "diagnostics", Reach.PAGE, diagnostic_sections.inputs),
    Entry("views", "", "explore", Reach.FIGURES, diagnostic_sections.still_views),
    Entry("data", "", "", Reach.DATA, data_sheets.data_sheets),
    Entry("financing_data", "", "", Reach.DATA, financing_data),
    Entry("why_not_data", "", "", Reach.DATA, reason_data),
    Entry("plan_data", "", "", Reach.DATA, plan_data),
)
DESIGN_SECTIONS = (
    DesignEntry("figures", "", design_sections.key_figures, for_all=True),
    DesignEntry("sizes", "", design_sections.still_sizes, reach=Reach.FIGURES),
    DesignEntry("plan", N_("The plan"), pathway_sections.plan, for_all=True),
    DesignEntry("system", "", design_sections.system),
    DesignEntry("breakdown", N_("What it costs and consumes"), design_sections.breakdown),
    DesignEntry("cash_flow", N_("Money over the years"), design_sections.cash_flow, for_all=True),
    DesignEntry("financing", N_("Financing"), financing_by_year),
    DesignEntry("payments", "", rule_sections.payments),
    DesignEntry("weeks", N_("How it runs"), design_sections.weeks, for_all=True),
    DesignEntry("flows", N_("Energy and exergy over the year"), design_sections.flows),
    DesignEntry("horizon", N_("Through the year"), design_sections.horizon),
    DesignEntry("use", N_("The use of each plant"), design_sections.use, for_all=True),
    DesignEntry("outages", "", rule_sections.outages),
)


class Report:
    """All that there is to say of a subject, in one language."""

    def __init__(self, subject: Subject, design: int | None = None, language: str | None = None) -> None:
        subject = opened(subject)
        self.language = language_of(subject, language)
        with speaking(self.language):
            self.choices = Choices(contents_of(subject, design))
            self.choices.contents.operate_designs()
            studies = [self.choices.study, *(option.study for option in self.choices.all)]
            self.title = " / ".join(dict.fromkeys(stated(study.spec.report.title) or study.name for study in studies))
            texts = self.choices.study.spec.report
            self.author = stated(texts.author) or ""
            self.logo = texts.logo
            """A data URL, or empty."""
            credits = {tr("For"): stated(texts.client), tr("By"): self.author, tr("Date"): stated(texts.date)}
            self.credits = {role: name for role, name in credits.items() if name}

    @cached_property
    def sections(self) -> list[Section]:
        with speaking(self.language):
            return [
                Section(entry.key, tr(entry.title), entry.tab, entry.reach, partial(entry.build, self.choices))
                for entry in SECTIONS
            ]

    def sections_of(self, option: Option) -> list[Section]:
        """One design in detail."""
        is_whole = option in self.choices.all
        with speaking(self.language):
            return [
                Section(entry.key, tr(entry.title), "designs", entry.reach, partial(entry.build, self.choices, option))
                for entry in DESIGN_SECTIONS
                if is_whole or entry.for_all
            ]
