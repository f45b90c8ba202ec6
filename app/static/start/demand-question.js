// One demand of a new study: a yearly sum with a standard profile, or a meter file.
import { Labelled, NumberInput, Select } from "../common/inputs.js";
import { t } from "../common/language.js";
import { withValue } from "../common/paths.js";
import { html } from "../common/view.js";
import { IconButton } from "../common/widgets.js";
import { DropZone } from "../data/drop-zone.js";
import { FileReading } from "../data/file-reading.js";
import { choiceLabel } from "../forms/words.js";
import { PROFILES } from "./site-kinds.js";

const UNITS = ["kW", "kWh", "MW", "MWh", "W", "Wh"];

/** With `followFile`, the study takes its time from this demand's file. */
export function DemandQuestion({ carrier, demand, time, followFile, onDemand, onRead }) {
  const set = (key, value) => onDemand(withValue(demand, [key], value));
  if (demand.series) {
    const onKeys = (keys) =>
      set(
        "series",
        Object.entries(keys).reduce(
          (entry, [key, value]) => withValue(entry, [key], value ?? undefined),
          demand.series,
        ),
      );
    return html`
      <div class="stack">
        <div class="row">
          <b class="grow">${demand.series.file}</b>
          <${Select}
            aria-label=${t("Unit in the file")}
            blank=${t("Unit in the file")}
            value=${demand.series.unit}
            options=${UNITS.map((unit) => [unit, unit])}
            onValue=${(unit) => onKeys({ unit })} />
          <${IconButton} icon="close" label=${t("Do without this file")} onClick=${() => set("series", undefined)} />
        </div>
        <${FileReading}
          key=${demand.series.file}
          entry=${demand.series}
          frame=${{ time }}
          followFile=${followFile}
          onKeys=${onKeys}
          onRead=${onRead} />
      </div>
    `;
  }
  return html`
    <div class="two">
      <${DropZone} label=${t("Drop a meter file here, or choose one")} onFile=${(file) => set("series", { file })} />
      <div class="stack">
        <${Labelled}
          label=${t("Or the yearly sum")}
          control=${(id) => html`
            <${NumberInput}
              id=${id}
              unit="kWh/a"
              required
              value=${demand.annual}
              onValue=${(sum) => set("annual", sum)} />
          `} />
        <${Labelled}
          label=${t("Standard profile")}
          help=${t("The study will say that this demand is not measured.")}
          control=${(id) => html`
            <${Select}
              id=${id}
              value=${demand.profile}
              options=${PROFILES[carrier].map((name) => [name, choiceLabel(name)])}
              onValue=${(profile) => set("profile", profile)} />
          `} />
      </div>
    </div>
  `;
}
