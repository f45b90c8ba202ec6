// The first page: the folder's studies and runs, and the ways to begin a new study.
import { go, link } from "../common/address.js";
import { Icon } from "../common/icons.js";
import { t } from "../common/language.js";
import { call, useAnswer, useTask } from "../common/server.js";
import { TopBar } from "../common/top-bar.js";
import { html } from "../common/view.js";
import { FailureNotice, Waiting } from "../common/widgets.js";
import { RunSummary, useRuns } from "../results/runs.js";

const SHOWN_RUNS = 6;

function runAddress(run, studies) {
  const tab = run.state === "finished" ? "decide" : "run";
  return studies.some(({ id }) => id === run.study)
    ? link("study", run.study, tab, run.id)
    : link("results", tab, run.id);
}

export function HomePage() {
  const { answer, failure, again } = useAnswer("home", {});
  const { runs = [] } = useRuns(null);
  const copying = useTask();
  const copy = (name) => copying.run(async () => go("study", await call("copy_example", { name })));
  return html`
    <${TopBar} />
    <main class="page home">
      <section class="welcome">
        <div>
          <h1>${t("From a meter file to a decision")}</h1>
          <p>
            ${t("Describe a site. Exerfront sizes its plant for cost, CO₂ and exergy, and checks each proposal over the whole year.")}
          </p>
        </div>
        <a class="button primary large" href=${link("new")}>
          ${t("New study")}
          <${Icon} name="next" />
        </a>
      </section>
      <${FailureNotice} failure=${failure} again=${again} />
      <${FailureNotice} failure=${copying.failure} />
      ${
        !answer &&
        !failure &&
        html`
          <${Waiting} />
        `
      }
      ${
        answer &&
        html`
          <h2>
            ${t("Your studies")}${" "}
            <small>${answer.folder}</small>
          </h2>
          ${
            !answer.studies.length &&
            html`
              <p class="absent">${t("This folder holds no study yet. Answer a few questions, or copy an example.")}</p>
            `
          }
          <div class="tiles">
            ${answer.studies.map(
              (study) => html`
                <a class="tile" href=${link("study", study.id)}>
                  <b>
                    ${study.name}${
                      study.has_draft &&
                      html`
                        ${" "}
                        <span class="badge warning">${t("Unsaved changes")}</span>
                      `
                    }
                  </b>
                  <small>${study.id}</small>
                  <p>${study.description}</p>
                </a>
              `,
            )}
          </div>
          ${
            runs.length > 0 &&
            html`
              <h2>
                ${t("Runs")}${" "}
                <small><a href=${link("results", "run")}>${t("Show all")}</a></small>
              </h2>
              <div class="tiles">
                ${runs.slice(0, SHOWN_RUNS).map(
                  (run) => html`
                    <a class="tile" href=${runAddress(run, answer.studies)}><${RunSummary} run=${run} /></a>
                  `,
                )}
              </div>
            `
          }
          <h2>
            ${t("Examples")}${" "}
            <small>${t("A click copies one into your folder.")}</small>
          </h2>
          <div class="tiles">
            ${answer.examples.map(
              (example) => html`
                <button
                  type="button"
                  class="tile"
                  disabled=${copying.busy}
                  data-example=${example.id}
                  onClick=${() => copy(example.id)}>
                  <b>${example.name}</b>
                  <p>${example.description}</p>
                </button>
              `,
            )}
          </div>
        `
      }
    </main>
  `;
}
