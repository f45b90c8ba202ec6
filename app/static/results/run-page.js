// Starts, stops and resumes runs, and shows how the chosen one stands.
import { Icon } from "../common/icons.js";
import { Labelled, NumberInput, Select } from "../common/inputs.js";
import { capitalised, later, t } from "../common/language.js";
import { duration, shown } from "../common/numbers.js";
import { keysOf } from "../common/paths.js";
import { call, useTask } from "../common/server.js";
import { html, useState } from "../common/view.js";
import { Button, Empty, Facts, FailureNotice, Fold, Notice, Waiting } from "../common/widgets.js";
import { ProblemList } from "../editor/problems.js";
import { GrowingFront } from "./growing-front.js";
import { isActive, RunSummary, runTitle, StateBadge, useRuns } from "./runs.js";

const STAGES = {
  starting: later("Building the model and finding the first designs …"),
  searching: later("Searching …"),
  verifying: later("Checking the best designs over the whole year …"),
  reporting: later("Writing the report …"),
};

function StartForm({ session, onStarted }) {
  const [effort, setEffort] = useState({});
  const [scenario, setScenario] = useState();
  const starting = useTask();
  const scenarios = keysOf(session.data.scenarios).map((name) => [name, name]);
  const field = (label, key, hint, unit) => html`
    <${Labelled}
      label=${label}
      control=${(id) => html`
        <${NumberInput}
          id=${id}
          hint=${hint}
          unit=${unit}
          value=${effort[key]}
          onValue=${(value) => setEffort({ ...effort, [key]: value })} />
      `} />
  `;

  const start = () =>
    starting.run(async () => {
      if (await session.save())
        onStarted(await call("start", { study: session.id, scenario: scenario ?? null, effort }));
    });

  return html`
    <div class="start-form stack not-the-study">
      <${Button}
        kind="primary large"
        icon="play"
        busy=${starting.busy}
        disabled=${session.errors.length > 0}
        onClick=${start}>
        ${session.isDirty ? t("Save and start a run") : t("Start a run")}
      <//>
      <${FailureNotice} failure=${starting.failure} />
      ${
        scenarios.length > 0 &&
        html`
          <${Labelled}
            label=${t("Scenario")}
            control=${(id) => html`
              <${Select}
                id=${id}
                blank=${t("The study as it stands")}
                value=${scenario}
                options=${scenarios}
                onValue=${setScenario} />
            `} />
        `
      }
      <${Fold} kind="more" summary=${t("Effort")}>
        <div class="stack">
          ${field(t("Designs to try"), "evaluations", session.outline.evaluations)}
          ${field(t("End after about"), "minutes", t("no limit"), "min")}
          ${field(t("Processes"), "workers", t("one for each core"))}
        </div>
      <//>
    </div>
  `;
}

function Failed({ run, session, address }) {
  const { message, is_infeasible: isInfeasible, culprits } = run.failure;
  const blame = () => session.update({ blame: { message, culprits }, selection: null });
  const actions =
    isInfeasible &&
    session &&
    html`
      <a class="button" href=${address("system")} onClick=${blame}>${t("Show it in the diagram")}</a>
    `;
  return html`
    <${Notice} level="error" actions=${actions}>
      ${
        isInfeasible &&
        html`
          <b>${t("No design can supply this site.")}</b>
        `
      }${capitalised(message)}
    <//>
  `;
}

function Progress({ run }) {
  const { stage, seconds_left: left } = run.progress ?? {};
  const share = stage === "searching" || !stage ? run.evaluations / run.target : Number.NaN;
  const text = run.state === "stopping" ? t("Stopping. What is done is kept.") : t(STAGES[stage] ?? STAGES.searching);
  return html`
    <div class="stack tight" role="status">
      <div class="row spread">
        <span>${text}</span>
        ${
          left > 0 &&
          html`
            <span>${t("about {time} left", { time: duration(left) })}</span>
          `
        }
      </div>
      ${
        Number.isFinite(share)
          ? html`
              <progress aria-label=${text} value=${share} />
            `
          : html`
              <progress key="unknown" aria-label=${text} />
            `
      }
      <p class="help">${t("The run goes on if you close this window.")}</p>
    </div>
  `;
}

function RunDetail({ run, session, address, refresh }) {
  const task = useTask();
  const act = (action, parameters) =>
    task.run(async () => {
      await call(action, { run: run.id, ...parameters });
      refresh();
    });
  const isCut = run.state === "finished" && run.ended === "time";
  const canResume = !run.failure?.is_infeasible && (isCut || ["stopped", "failed"].includes(run.state));
  const facts = [
    [t("Designs tried"), shown(run.evaluations ?? 0), run.target && t("of {count}", { count: shown(run.target) })],
    [t("Verified"), shown(run.verified ?? 0)],
    [t("On the front"), shown(run.front ?? 0)],
    [t("Time"), duration(Math.max(run.progress?.seconds ?? 0, run.seconds ?? 0))],
  ];
  return html`
    <section class="card stack" data-run=${run.id} data-state=${run.state}>
      <div class="row">
        <h2 class="grow">
          ${run.name}${run.scenario && `, ${run.scenario}`}${" "}
          <${StateBadge} run=${run} />
          <small>${runTitle(run)}</small>
        </h2>
        ${
          run.state === "running" &&
          html`
            <${Button} icon="stop" busy=${task.busy} onClick=${() => act("stop")}>${t("Stop")}<//>
          `
        }
        ${
          canResume &&
          html`
            <${Button} icon="play" busy=${task.busy} onClick=${() => act("resume", { effort: {} })}>${t("Resume")}<//>
          `
        }
        ${
          run.state === "finished" &&
          !isCut &&
          run.ended !== "exhausted" &&
          html`
            <${Button}
              icon="play"
              busy=${task.busy}
              onClick=${() => act("resume", { effort: { evaluations: 2 * Math.max(run.target, run.evaluations) } })}>
              ${t("Try twice as many")}
            <//>
          `
        }
        ${
          run.front > 0 &&
          !isActive(run) &&
          html`
            <a class="button primary" href=${address("decide", run.id)}>
              ${t("See the results")}
              <${Icon} name="next" />
            </a>
          `
        }
      </div>
      <${FailureNotice} failure=${task.failure} />
      ${
        run.failure &&
        html`
          <${Failed} run=${run} session=${session} address=${address} />
        `
      }
      ${
        isActive(run) &&
        html`
          <${Progress} run=${run} />
        `
      }
      ${
        !run.failure?.is_infeasible &&
        html`
          <${Facts} facts=${facts} />
        `
      }
      <${GrowingFront} run=${run} />
    </section>
  `;
}

export function RunPage({ session, part, address }) {
  const { runs, all, failure, busy, again } = useRuns(session);
  const run = all?.find(({ id }) => id === part) ?? (part && busy ? undefined : runs?.[0]);
  const obstacles = session?.findings.filter((finding) => finding.level === "error" || finding.culprits.length) ?? [];

  function onStarted(id) {
    location.hash = address("run", id);
    again();
  }

  return html`
    <div class="split">
      <div class="side-list">
        ${
          session &&
          html`
            <${StartForm} session=${session} onStarted=${onStarted} />
          `
        }
        ${runs?.map(
          (each) => html`
            <a key=${each.id} href=${address("run", each.id)} aria-current=${each === run}>
              <${RunSummary} run=${each} />
            </a>
          `,
        )}
      </div>
      <div class="sheet">
        <${FailureNotice} failure=${failure} again=${again} />
        ${
          obstacles.length > 0 &&
          html`
            <section class="card stack">
              <h2>${t("Mend this before you start")}</h2>
              <${ProblemList} session=${session} findings=${obstacles} />
            </section>
          `
        }
        ${
          run &&
          html`
            <${RunDetail} key=${run.id} run=${run} session=${session} address=${address} refresh=${again} />
          `
        }
        ${
          !run &&
          busy &&
          html`
            <${Waiting} />
          `
        }
        ${
          !run &&
          !busy &&
          !failure &&
          !obstacles.length &&
          html`
            <${Empty} icon="chart" title=${t("No run yet")}>
              ${t("A run tries many sizes, and keeps the designs that no other beats in every aim. You can watch them being found.")}
            <//>
          `
        }
      </div>
    </div>
  `;
}
