// The folder's runs, kept up to date, and how one is named in a list.
import { later, t } from "../common/language.js";
import { moment } from "../common/numbers.js";
import { useAnswer } from "../common/server.js";
import { html, useRef } from "../common/view.js";

const STATES = {
  running: later("Running"),
  stopping: later("Stopping"),
  stopped: later("Stopped"),
  finished: later("Finished"),
  failed: later("Failed"),
};
const [WHILE_ACTIVE, WHILE_IDLE] = [1000, 8000];

export function isActive(run) {
  return run.state === "running" || run.state === "stopping";
}

/** `runs` are those of the session's study, or without one all. A run that a command began is known by its name. */
export function useRuns(session) {
  const every = useRef(WHILE_ACTIVE);
  const { answer: all, failure, busy, again } = useAnswer("runs", {}, { every: every.current });
  every.current = !all || busy || all.some(isActive) ? WHILE_ACTIVE : WHILE_IDLE;
  const isOwn = (run) => !session || (run.study ? run.study === session.id : run.name === session.data.name);
  return { runs: all?.filter(isOwn), all, failure, busy, again };
}

export function runTitle(run) {
  return [run.id.split("/").at(-1), moment(run.started)].filter(Boolean).join(" · ");
}

export function StateBadge({ run }) {
  return html`
    <span class="badge ${run.state}">
      ${
        isActive(run) &&
        html`
          <span class="spinner" />
        `
      }${t(STATES[run.state])}
    </span>
  `;
}

export function RunSummary({ run }) {
  return html`
    <span class="run-summary">
      <b>${run.name}${run.scenario && `, ${run.scenario}`}</b>
      <small>${runTitle(run)}</small>
      <${StateBadge} run=${run} />
    </span>
  `;
}
