// Runs or scenarios side by side, in the report's own page.
import { Tick } from "../common/inputs.js";
import { t } from "../common/language.js";
import { keysOf } from "../common/paths.js";
import { html, useState } from "../common/view.js";
import { Button, Empty } from "../common/widgets.js";
import { ReportFrame, SaveButtons } from "./documents.js";
import { runTitle } from "./runs.js";

function Choice({ title, help, options, lacking, label, onCompare }) {
  const [chosen, setChosen] = useState([]);
  const toggle = (value, isOn) => setChosen([...chosen.filter((other) => other !== value), ...(isOn ? [value] : [])]);
  return html`
    <div class="stack tight" role="group" aria-label=${title}>
      <h3>${title}</h3>
      <p class="help">${options.length < 2 ? lacking : help}</p>
      ${
        options.length > 1 &&
        html`
          ${options.map(
            ([value, text]) => html`
              <${Tick} checked=${chosen.includes(value)} onValue=${(isOn) => toggle(value, isOn)}>${text}<//>
            `,
          )}
          <${Button} disabled=${chosen.length < 2} onClick=${() => onCompare(chosen)}>${label}<//>
        `
      }
    </div>
  `;
}

export function ComparisonView({ session, runs }) {
  const [asked, setAsked] = useState(null);
  const compare = (sides) => setAsked({ sides, round: (asked?.round ?? 0) + 1 });
  const named = keysOf(session?.data.scenarios).filter((name) => name !== "base");
  const scenarios = [["base", t("The study as it stands")], ...named.map((name) => [name, name])];

  async function compareScenarios(chosen) {
    if (await session.save()) compare({ study: session.id, scenarios: chosen });
  }

  return html`
    <div class="split">
      <div class="side-list comparison">
        <${Choice}
          title=${t("Runs")}
          help=${t("Their fronts in one figure.")}
          lacking=${t("This takes two finished runs.")}
          options=${runs.map((run) => [run.id, runTitle(run)])}
          label=${t("Compare the runs")}
          onCompare=${(chosen) => compare({ runs: chosen })} />
        ${
          session &&
          html`
            <${Choice}
              title=${t("Scenarios")}
              help=${t("The cheapest design of each. The first that you tick is the reference.")}
              lacking=${t("Add a scenario under Assumptions.")}
              options=${scenarios}
              onCompare=${compareScenarios}
              label=${session.isDirty ? t("Save and compare") : t("Compare the scenarios")} />
          `
        }
        ${
          asked &&
          html`
            <${SaveButtons} key=${asked.round} action="save_comparison" subject=${{ sides: asked.sides }} />
          `
        }
      </div>
      <div class="framed">
        ${
          asked
            ? html`
                <${ReportFrame}
                  action="compare"
                  parameters=${{ sides: asked.sides }}
                  version=${asked.round}
                  waiting=${t("Comparing …")} />
              `
            : html`
                <${Empty} icon="chart" title=${t("Side by side")}>${t("Tick two or more runs or scenarios.")}<//>
              `
        }
      </div>
    </div>
  `;
}
