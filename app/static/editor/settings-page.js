// Forms for all of a study that is neither a series nor in the diagram.
import { Icon } from "../common/icons.js";
import { later, t } from "../common/language.js";
import { entriesOf } from "../common/paths.js";
import { html } from "../common/view.js";
import { DropZone } from "../data/drop-zone.js";
import { Field } from "../forms/field.js";
import { catalogue, componentModel } from "../forms/schema.js";
import { pathTitle } from "../forms/words.js";

const SECTIONS = {
  site: [later("Site and time"), "name description language units time weather ambient_temperature"],
  prices: [later("Prices"), "economics financing library"],
  rules: [later("Rules"), "regulation resources constraints either_or variables"],
  scenarios: [later("Scenarios"), "scenarios uncertainty"],
  periods: [later("Periods"), "pathway"],
  objectives: [later("Objectives"), "objectives limits baseline baseline_scenario designs compromise"],
  places: [later("Places"), "places place_types technologies place_table lines networks power_flow collapsed"],
  report: [later("Report"), "report"],
  more: [later("More"), ""],
};
const ELSEWHERE = ["format", "series", "buses", "components"];

/** A key that no section lists, as a new one in the schema, appears under "More". */
export function sectionOf(key) {
  return Object.keys(SECTIONS).find((name) => SECTIONS[name][1].split(" ").includes(key)) ?? "more";
}

function keysIn(section, data) {
  const known = Object.keys(catalogue.schema.properties);
  if (section !== "more") return SECTIONS[section][1].split(" ").filter((key) => known.includes(key));
  const all = new Set([...known, ...Object.keys(data)]);
  return [...all].filter((key) => sectionOf(key) === "more" && !ELSEWHERE.includes(key));
}

function TradePrices({ session }) {
  const trade = entriesOf(session.data.components).filter(([, entry]) => ["import", "export"].includes(entry?.type));
  return trade.map(([name, { type }]) => {
    const model = componentModel(type);
    return html`
      <section class="card" key=${name}>
        <h3>${pathTitle(session, ["components", name])}</h3>
        <div class="fields">
          ${["price", "co2"].map(
            (key) => html`
              <${Field} path=${["components", name, key]} schema=${model.properties[key]} model=${model.title} />
            `,
          )}
        </div>
      </section>
    `;
  });
}

export function SettingsPage({ session, part, address }) {
  const section = Object.hasOwn(SECTIONS, part ?? "") ? part : "site";
  const placed = session.findings.filter(({ path }) => path.length && !ELSEWHERE.includes(path[0]));
  return html`
    <div class="split">
      <nav class="side-list" aria-label=${t("Assumptions")}>
        ${Object.entries(SECTIONS).map(([name, [label]]) => {
          const found = placed.find(({ path }) => sectionOf(path[0]) === name);
          return html`
            <a href=${address("settings", name)} aria-current=${name === section ? "page" : undefined}>
              <b>${t(label)}</b>
              ${
                found &&
                html`
                  <span class=${found.level}><${Icon} name=${found.level} /></span>
                `
              }
            </a>
          `;
        })}
      </nav>
      <div class="sheet settings" key=${section}>
        <h2>${t(SECTIONS[section][0])}</h2>
        ${
          section === "prices" &&
          html`
            <${TradePrices} session=${session} />
          `
        }
        ${keysIn(section, session.data).map(
          (key) => html`
            <section class="card" key=${key}>
              <${Field} path=${[key]} schema=${catalogue.schema.properties[key]} model="Study" />
            </section>
          `,
        )}
        ${
          section === "report" &&
          html`
            <${DropZone}
              study=${session.id}
              label=${t("Drop your logo here, or choose it")}
              kinds=${t("PNG or JPEG")}
              onFile=${(file) => session.set(["report", "logo"], file)} />
          `
        }
      </div>
    </div>
  `;
}
