// One design with other sizes or prices: its figures for the whole year beside the old ones, and its replay.
import { Labelled, NumberInput, Select } from "../common/inputs.js";
import { capitalised, later, t } from "../common/language.js";
import { prettyUnit, shown, tidy } from "../common/numbers.js";
import { withValue } from "../common/paths.js";
import { call, useAnswer } from "../common/server.js";
import { html, useState } from "../common/view.js";
import { Button, FailureNotice, Fold, Notice, Waiting } from "../common/widgets.js";
import { SaveButtons } from "./documents.js";
import { Figures } from "./figures.js";

const CONTROLS = { forecast: later("With forecasts"), rules: later("With simple rules") };
const SHOWN_SIZES = 12;

function designTitle({ id, option, kpis }, choices) {
  const figures = choices.objectives.map(
    (name) => `${shown(kpis[name] * choices.kpis[name].factor)} ${choices.kpis[name].unit}`,
  );
  return [option, t("Design {id}", { id }), figures.join(", ")].filter(Boolean).join(" · ");
}

function SizeInput({ variable, value, original, onValue }) {
  const unit = prettyUnit(variable.unit);
  const step = 10 ** Math.floor(Math.log10(variable.max || 1) - 2);
  const aside = value !== original && t("was {value}", { value: `${shown(original)} ${unit}` });
  return html`
    <${Labelled}
      label=${variable.title}
      aside=${aside}
      control=${(id) => html`
        <div class="inline">
          <input
            type="range"
            min="0"
            max=${variable.max}
            step=${step}
            value=${value}
            aria-label=${t("Slider for {name}", { name: variable.title })}
            onInput=${(event) => onValue(Number(event.currentTarget.value))} />
          <${NumberInput}
            id=${id}
            unit=${unit}
            required
            value=${value === original ? Number(value.toPrecision(5)) : value}
            onValue=${onValue} />
        </div>
      `} />
  `;
}

function PriceInput({ price, change, onChange }) {
  const label = price.key.endsWith("investment") ? t("{name}: investment", { name: price.title }) : price.title;
  const asChange = (share) => (share ? `${share < 0 ? "" : "+"}${tidy(100 * share)}%` : undefined);
  const aside = price.value !== null && change !== undefined && t("was {value}", { value: shown(price.value) });
  const control = (id) =>
    price.value === null
      ? html`
          <${NumberInput}
            id=${id}
            unit="%"
            hint=${t("no change")}
            value=${change && tidy(Number.parseFloat(change) / 100)}
            onValue=${(share) => onChange(asChange(share))} />
        `
      : html`
          <${NumberInput}
            id=${id}
            unit=${price.unit}
            required
            value=${change ?? price.value}
            onValue=${(value) => onChange(value === price.value ? undefined : value)} />
        `;
  return html`
    <${Labelled} key=${price.key} label=${label} aside=${aside} control=${control} />
  `;
}

function Workbench({ run, design, choices, original, picker }) {
  const [own, setOwn] = useState({ design, sizes: {} });
  // Another design brings its own sizes, and meets the same prices.
  const resized = own.design === design ? own.sizes : {};
  const setResized = (sizes) => setOwn({ design, sizes });
  const [changes, setChanges] = useState({});
  const [replayed, setReplayed] = useState(null);
  const sizes = { ...original.sizes, ...resized };
  const isChanged = Object.keys({ ...changes, ...resized }).length > 0;
  const subject = { trial: { run: run.id, design, sizes: resized, changes } };
  const trial = useAnswer("trial", isChanged ? subject : null);
  const control = replayed?.of === JSON.stringify(subject) ? replayed.control : null;
  const replay = useAnswer("replay", control ? { ...subject, control } : null);
  const current = isChanged ? (trial.failure ? undefined : trial.answer) : original;
  const columns = [
    { heading: t("Design {id}", { id: design }), figures: original.kpis },
    {
      heading: t("With your changes"),
      figures: isChanged ? current?.kpis : undefined,
      against: original.kpis,
      busy: trial.busy,
    },
  ];
  const isReplayed = control && !replay.busy && !replay.failure;
  if (isReplayed) columns.push({ heading: t(CONTROLS[control]), figures: replay.answer.kpis, against: current?.kpis });
  const cancel = () => call("cancel", { task: "solving" });
  const sizeInput = (variable) => html`
    <${SizeInput}
      key=${variable.name}
      variable=${variable}
      value=${sizes[variable.name]}
      original=${original.sizes[variable.name]}
      onValue=${(size) =>
        setResized(withValue(resized, [variable.name], size === original.sizes[variable.name] ? undefined : size))} />
  `;
  const priceInput = (price) => html`
    <${PriceInput}
      key=${price.key}
      price=${price}
      change=${changes[price.key]}
      onChange=${(value) => setChanges(withValue(changes, [price.key], value))} />
  `;
  const isFew = choices.variables.length <= SHOWN_SIZES / 2;
  const first = choices.variables.filter(({ name }) => isFew || original.sizes[name] > 0).slice(0, SHOWN_SIZES);
  const rest = choices.variables.filter((variable) => !first.includes(variable));
  const investments = choices.prices.filter(({ key }) => key.endsWith("investment"));

  function reset() {
    setResized({});
    setChanges({});
  }

  return html`
    <div class="trial not-the-study">
      <section class="card stack">
        ${picker}
        <h3>${t("Sizes")}</h3>
        ${first.map(sizeInput)}
        ${
          rest.length > 0 &&
          html`
            <${Fold} kind="more" summary=${t("More plant")}><div class="stack">${rest.map(sizeInput)}</div><//>
          `
        }
        ${
          choices.prices.length > 0 &&
          html`
            <h3>${t("Prices")}</h3>
          `
        }
        <div class="two">${choices.prices.filter((price) => !investments.includes(price)).map(priceInput)}</div>
        ${
          investments.length > 0 &&
          html`
            <${Fold} kind="more" summary=${t("Investments")}><div class="two">${investments.map(priceInput)}</div><//>
          `
        }
      </section>
      <div class="outcome">
        <section class="card stack" aria-busy=${trial.busy}>
          <div class="row spread">
            <h2>${t("The whole year")}</h2>
            <${Button} icon="undo" disabled=${!isChanged} onClick=${reset}>${t("Back to the design")}<//>
          </div>
          <${FailureNotice} failure=${trial.failure} again=${trial.failure?.kind === "cancelled" && trial.again} />
          <${Figures} kpis=${choices.kpis} columns=${columns} />
          ${
            trial.busy
              ? html`
                  <${Waiting} cancel=${cancel}>${t("Operating the whole year …")}<//>
                `
              : html`
                  <p class="help">
                    ${!isChanged && `${t("Change a size or a price to see what it does.")} `}
                    ${
                      Number.isFinite(current?.gap) &&
                      t("The operation is proven to be within {gap} % of the best one.", {
                        gap: shown(Math.max(Math.ceil(1e4 * current.gap), 1) / 100),
                      })
                    }
                  </p>
                `
          }
          <${SaveButtons}
            action="save_trial"
            subject=${{ ...subject, title: t("With your changes") }}
            disabled=${Boolean(trial.failure)} />
        </section>
        <section class="card stack">
          <h2>${t("Replay")}</h2>
          <p class="help">
            ${t("The figures above assume that the whole year is known in advance. A replay operates the design step by step, as a real control would.")}
          </p>
          <div class="row">
            ${Object.entries(CONTROLS).map(
              ([name, label]) => html`
                <${Button}
                  icon="play"
                  disabled=${replay.busy}
                  onClick=${() => {
                    setReplayed({ control: name, of: JSON.stringify(subject) });
                    replay.again();
                  }}>
                  ${t(label)}
                <//>
              `,
            )}
          </div>
          ${
            replay.busy &&
            html`
              <${Waiting} cancel=${cancel}>${t("Replaying the year …")}<//>
            `
          }
          <${FailureNotice} failure=${replay.failure} />
          ${
            isReplayed &&
            replay.answer.warnings.map(
              (text) => html`
                <${Notice} level="warning">${capitalised(text)}<//>
              `,
            )
          }
        </section>
      </div>
    </div>
  `;
}

export function Trial({ run, design: asked, onDesign }) {
  const { answer: choices, failure, again } = useAnswer("choices", { run: run.id }, { version: run.verified });
  const design = asked ?? choices?.compromise;
  const original = useAnswer("design", design ? { run: run.id, design } : null);
  if (!choices)
    return failure
      ? html`
          <div class="sheet"><${FailureNotice} failure=${failure} again=${again} /></div>
        `
      : html`
          <${Waiting} />
        `;
  const options = choices.designs.map((each) => [each.id, designTitle(each, choices)]);
  if (!options.some(([id]) => id === design)) options.unshift([design, t("Design {id}", { id: design })]);
  const picker = html`
    <${Labelled}
      label=${t("Start from")}
      control=${(id) => html`
        <${Select} id=${id} value=${design} options=${options} onValue=${onDesign} />
      `} />
  `;
  if (original.failure)
    return html`
      <div class="sheet">
        ${picker}
        <${FailureNotice} failure=${original.failure} again=${original.again} />
      </div>
    `;
  if (!original.answer)
    return html`
      <${Waiting} />
    `;
  return html`
    <${Workbench}
      run=${run}
      design=${original.answer.id}
      choices=${choices}
      original=${original.answer}
      picker=${picker} />
  `;
}
