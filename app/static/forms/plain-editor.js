// The input of a field that holds one number, text, switch or choice.
import { NumberInput, Select, TextInput } from "../common/inputs.js";
import { t } from "../common/language.js";
import { tidy } from "../common/numbers.js";
import { html } from "../common/view.js";
import { seriesChoices, suggestionsFor, valueChoices } from "./choices.js";
import { useSession } from "./editing.js";
import { choiceLabel } from "./words.js";

const LONG_TEXTS = ["description", "introduction", "recommendation", "closing"];

function optionsOf(session, path, form) {
  if (form.kind === "series") return seriesChoices(session, path);
  if (form.kind === "choice") return form.options.map((option) => [option, choiceLabel(option)]);
  if (form.kind === "switch")
    return [
      [true, t("yes")],
      [false, t("no")],
    ];
  return valueChoices(session, path);
}

export function PlainEditor({ path, form, required, unit, fallback, ...input }) {
  const session = useSession();
  const value = session.get(path) ?? undefined;
  const type = (typed) => session.set(path, typed, true);
  const options = optionsOf(session, path, form);
  if (options) {
    const usual = options.find(([option]) => option === fallback?.value)?.[1];
    const blank = usual ? `(${usual})` : "–";
    return html`
      <${Select}
        value=${value}
        options=${options}
        blank=${required && value !== undefined ? undefined : blank}
        onValue=${(chosen) => session.set(path, chosen)}
        ...${input} />
    `;
  }
  if (form.kind === "change") {
    const asChange = (share) => `${share < 0 ? "" : "+"}${tidy(100 * share)}%`;
    return html`
      <${NumberInput}
        value=${tidy(Number.parseFloat(value) / 100)}
        unit="%"
        required
        onValue=${(share) => type(asChange(share))}
        ...${input} />
    `;
  }
  if (form.kind === "number") {
    const hint = typeof fallback?.value === "object" ? t("from the default below") : fallback?.value;
    return html`
      <${NumberInput} value=${value} unit=${unit} hint=${hint} required=${required} onValue=${type} ...${input} />
    `;
  }
  return html`
    <${TextInput}
      value=${value}
      hint=${typeof fallback?.value === "string" ? fallback.value : undefined}
      suggestions=${suggestionsFor(session, path)}
      long=${LONG_TEXTS.some((key) => path.includes(key))}
      onValue=${(text) => type(text ?? (required ? "" : undefined))}
      ...${input} />
  `;
}
