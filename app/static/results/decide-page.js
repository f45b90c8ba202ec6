// What a run has found: the report, trials of single designs, and comparisons.
import { Select } from "../common/inputs.js";
import { later, t } from "../common/language.js";
import { call } from "../common/server.js";
import { html, useEffect, useState } from "../common/view.js";
import { Empty, FailureNotice, Notice, Waiting } from "../common/widgets.js";
import { ComparisonView } from "./comparison.js";
import { ReportFrame, SaveButtons } from "./documents.js";
import { isActive, runTitle, useRuns } from "./runs.js";
import { Trial } from "./trial.js";

const VIEWS = { explore: later("Explore"), trial: later("Change a design"), compare: later("Compare") };

function RunResults({ run, saved, view, design, onDesign }) {
  useEffect(() => {
    call("warm_up", { run: run.id }).catch(() => {}); // a failure shows when a design is tried
  }, []);
  // The page stays loaded behind the other views, and so keeps its filters.
  return html`
    <div class="framed" hidden=${view !== "explore"}>
      <${ReportFrame}
        action="page"
        parameters=${{ run: run.id }}
        version=${[run.verified, saved]}
        waiting=${t("Writing the report …")}
        onDesign=${onDesign} />
    </div>
    ${
      view === "trial" &&
      html`
        <${Trial} run=${run} design=${design} onDesign=${onDesign} />
      `
    }
  `;
}

export function DecidePage({ session, part, address }) {
  const { runs, all, failure, again } = useRuns(session);
  const [view, setView] = useState("explore");
  const [picked, setPicked] = useState(null);
  if (!runs)
    return failure
      ? html`
          <div class="sheet"><${FailureNotice} failure=${failure} again=${again} /></div>
        `
      : html`
          <${Waiting} />
        `;
  const isReady = (each) => each.front > 0 && !isActive(each);
  const ready = runs.filter(isReady);
  const run = all.filter(isReady).find(({ id }) => id === part) ?? ready[0];
  const design = picked?.run === run?.id ? picked?.design : undefined;
  const caution = run?.is_outdated
    ? t("The study has changed since this run. Start a new run to see what the changes do.")
    : run && session?.isDirty && t("Your unsaved changes are not in these results.");
  const toRun = html`
    <a class="button primary" href=${address("run")}>${t("Go to the runs")}</a>
  `;

  function chooseRun(id) {
    location.hash = address("decide", id);
  }

  return html`
    <div class="decide">
      <div class="toolbar">
        <div class="segments" role="group" aria-label=${t("View")}>
          ${Object.entries(VIEWS).map(
            ([name, label]) => html`
              <button type="button" aria-pressed=${name === view} onClick=${() => setView(name)}>${t(label)}</button>
            `,
          )}
        </div>
        ${
          run &&
          view !== "compare" &&
          html`
            <${Select}
              aria-label=${t("Run")}
              value=${run.id}
              options=${ready.map((each) => [each.id, runTitle(each)])}
              onValue=${chooseRun} />
            ${
              view === "explore" &&
              html`
                <${SaveButtons} key=${run.id} action="save_run" subject=${{ run: run.id }} />
              `
            }
          `
        }
      </div>
      ${
        caution &&
        view !== "compare" &&
        html`
          <div class="banners"><${Notice} level="warning">${caution}<//></div>
        `
      }
      ${
        run &&
        html`
          <${RunResults}
            key=${run.id}
            run=${run}
            saved=${session?.version}
            view=${view}
            design=${design}
            onDesign=${(id) => setPicked({ run: run.id, design: id })} />
        `
      }
      ${
        !run &&
        view !== "compare" &&
        html`
          <${Empty} icon="chart" title=${t("No results yet")} action=${toRun}>
            ${runs.some(isActive) ? t("A run is under way. Its results will appear here.") : t("They come from a run.")}
          <//>
        `
      }
      ${
        view === "compare" &&
        html`
          <${ComparisonView} session=${session} runs=${all.filter(isReady)} />
        `
      }
    </div>
  `;
}
