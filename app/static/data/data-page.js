// The study's series: from files, from standard profiles and from the weather.
import { Icon } from "../common/icons.js";
import { Select } from "../common/inputs.js";
import { later, t } from "../common/language.js";
import { entriesOf, freeName, isMapping, keysOf, leaves, own, startsWith } from "../common/paths.js";
import { useAnswer } from "../common/server.js";
import { classes, html, useState } from "../common/view.js";
import { Button, Empty, Fold, IconButton, Notice } from "../common/widgets.js";
import { ObjectEditor } from "../forms/collections.js";
import { Field, Findings } from "../forms/field.js";
import { model } from "../forms/schema.js";
import { pathTitle } from "../forms/words.js";
import { DropZone } from "./drop-zone.js";
import { FileReading } from "./file-reading.js";
import { SeriesView } from "./series-view.js";

const RECIPES = [
  [later("Standard load profile"), "profile", { bdew: "h25" }],
  [later("Air temperature"), "air", { weather: "temperature" }],
  [later("Yield of PV"), "sun", { pv: {} }],
  [later("Yield of wind"), "wind_yield", { wind: {} }],
  [later("Weekly schedule"), "schedule", { schedule: [{ days: "mon-fri", hours: "08:00-18:00", value: 1 }] }],
  [later("Sum of series"), "sum", { sum: [0] }],
];
const ORIGINS = ["of", "sum", "product", "weather", "pv", "collector", "wind", "bdew", "schedule"];
const NO_SERIES_KEYS = ["type", "bus", "carrier", "label", "en", "de", "weather", "bdew", "column", "sheet", "name"];

function kindOf(entry) {
  if (own(entry, "file") !== undefined) return t("From a file");
  if (Array.isArray(entry)) return t("List");
  if (leaves(entry).some(([path]) => path.at(-1) === "bdew")) return t("Standard profile, not measured");
  if (["weather", "pv", "wind", "collector"].some((key) => own(entry, key))) return t("From the weather");
  return own(entry, "schedule") ? t("Weekly schedule") : t("Formula");
}

function usesOf(session, name) {
  const { components, series, weather, technologies, buses, ambient_temperature } = session.data;
  return leaves({ components, series, weather, technologies, buses, ambient_temperature })
    .filter(([path, value]) => value === name && !NO_SERIES_KEYS.includes(path.at(-1)))
    .map(([path]) => path.slice(0, path[0] === "series" ? 2 : 3));
}

/** A measured load stands for itself, so the yearly sum that scaled a standard profile goes. */
function use(session, name, path) {
  const changes = [{ path, value: name }];
  const isMeasured = own(session.data.series[name], "file") !== undefined;
  if (isMeasured && path.at(-1) === "profile") changes.push({ path: [...path.slice(0, 2), "annual"], remove: true });
  session.change(changes);
}

function Uses({ session, name }) {
  const uses = [...new Set(usesOf(session, name).map((path) => pathTitle(session, path)))];
  const keys = {
    demand: ["profile"],
    import: ["price", "co2"],
    export: ["price"],
    renewable: ["profile"],
    pv: ["profile"],
  };
  const targets = entriesOf(session.data.components).flatMap(([part, entry]) =>
    (own(keys, entry?.type) ?? []).filter((key) => entry[key] !== name).map((key) => ["components", part, key]),
  );
  const weather = ["temperature", "ghi", "wind_speed"].map((key) => ["weather", key]);
  const options = [...targets, ...weather].map((path) => [path, pathTitle(session, path)]);
  return html`
    <div class="row uses">
      <span>${uses.length ? t("Used for: {names}", { names: uses.join(", ") }) : t("Not used yet.")}</span>
      <${Select}
        key=${uses.join()}
        aria-label=${t("Use it for …")}
        blank=${t("Use it for …")}
        options=${options}
        onValue=${(path) => path && use(session, name, path)} />
    </div>
  `;
}

function FromFile({ session, path, entry }) {
  const [read, setRead] = useState(null);
  const { time, units } = session.data;
  const onKeys = (keys) =>
    session.change(
      Object.entries(keys).map(([key, value]) => ({ path: [...path, key], value, remove: value === null })),
    );
  const differs =
    read?.time &&
    (!read.series || read.time.step !== (time?.step ?? "1h")) &&
    ["start", "steps", "step"].some((key) => String(read.time[key]) !== String(time?.[key] ?? "1h"));
  const adopt = html`
    <${Button} onClick=${() => session.set(["time"], { ...time, ...read.time })}>${t("Give the study this time")}<//>
  `;
  return html`
    <${FileReading} study=${session.id} entry=${entry} frame=${{ time, units }} onKeys=${onKeys} onRead=${setRead} />
    ${
      differs &&
      html`
        <${Notice} actions=${adopt}>${t("The file has {steps} steps of {step} from {start}.", read.time)}<//>
      `
    }
    <${Fold} kind="more" summary=${t("How the file is read")}>
      <${ObjectEditor} path=${path} model=${model("FileSeries")} />
    <//>
  `;
}

function FromRecipe({ session, path, entry }) {
  const { answer } = useAnswer("series", { study: session.id, name: path[1] }, { version: session.checks });
  const findings = session.findings.filter((finding) => finding.path.length === 2 && startsWith(finding.path, path));
  const omitted = ORIGINS.some((key) => own(entry, key) !== undefined)
    ? ORIGINS.filter((key) => entry[key] === undefined)
    : [];
  return html`
    ${
      leaves(entry).some(([at]) => at.at(-1) === "bdew") &&
      html`
        <${Notice} level="warning">
          ${t("A standard profile is the mean of many customers. It understates the peaks of one site, and overstates its self-consumption.")}
        <//>
      `
    }
    ${
      answer &&
      html`
        <div class=${classes(session.errors.length && "stale")}><${SeriesView} series=${answer} /></div>
      `
    }
    ${
      isMapping(entry)
        ? html`
            <${Findings} findings=${findings} />
            <${ObjectEditor} path=${path} model=${model("DerivedSeries")} omitted=${omitted} />
          `
        : html`
            <${Field}
              path=${path}
              schema=${{ type: "array", items: { type: "number" } }}
              label=${t("Values")}
              required />
          `
    }
  `;
}

export function DataPage({ session }) {
  const names = keysOf(session.data.series);
  const name =
    session.selection?.[0] === "series" && names.includes(session.selection[1]) ? session.selection[1] : names[0];
  const path = ["series", name];
  const entry = session.get(path);
  const tables = useAnswer("tables", { study: session.id }, { version: names.length });
  const select = (chosen) => session.update({ selection: ["series", chosen] });

  function add(wished, value) {
    const free = freeName(wished, [...keysOf(session.data.series), "time"]);
    session.set(["series", free], value);
    select(free);
  }

  function addFile(file) {
    const stem = file
      .split("/")
      .at(-1)
      .replace(/\.[^.]*$/, "")
      .toLowerCase();
    add(
      stem
        .replace(/[^\p{L}\p{N}]+/gu, "_")
        .replace(/^[_\d]+|_+$/g, "")
        .slice(0, 30) || "data",
      { file },
    );
  }

  const sources = [
    ...RECIPES.map(([label, wished, value]) => [() => add(wished, value), t(label)]),
    ...(tables.answer ?? []).map((file) => [() => addFile(file), t("File {name}", { name: file })]),
  ];
  return html`
    <div class="split">
      <div class="side-list">
        <${DropZone} study=${session.id} onFile=${addFile} />
        <${Select}
          key=${names.length}
          aria-label=${t("Add another series …")}
          blank=${t("Add another series …")}
          options=${sources}
          onValue=${(act) => act?.()} />
        ${names.map((each) => {
          const found = session.findings.find((finding) => startsWith(finding.path, ["series", each]));
          return html`
            <button type="button" key=${each} aria-current=${each === name} onClick=${() => select(each)}>
              <span>
                <b>${each}</b>
                <small>${kindOf(session.data.series[each])}</small>
              </span>
              ${
                found &&
                html`
                  <span class=${found.level}><${Icon} name=${found.level} /></span>
                `
              }
            </button>
          `;
        })}
      </div>
      ${
        name === undefined
          ? html`
              <${Empty} icon="chart" title=${t("No series yet")}>
                ${t("Drop in a meter file, or add a standard profile.")}
              <//>
            `
          : html`
              <div class="sheet" key=${name}>
                <section class="card stack">
                  <div class="row spread">
                    <h2>
                      ${name}${" "}
                      <small>${own(entry, "file") ?? kindOf(entry)}</small>
                    </h2>
                    <${IconButton} icon="remove" label=${t("Remove")} onClick=${() => session.set(path, undefined)} />
                  </div>
                  <${Uses} session=${session} name=${name} />
                  <${own(entry, "file") === undefined ? FromRecipe : FromFile}
                    session=${session}
                    path=${path}
                    entry=${entry} />
                </section>
              </div>
            `
      }
    </div>
  `;
}
