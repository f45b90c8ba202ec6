// Inputs that report each keystroke, and leave what is being typed alone.
import { t } from "./language.js";
import { parsed, tidy, typed } from "./numbers.js";
import { classes, html, useId, useRef, useState } from "./view.js";

/**
 * Reports a number, or undefined when it is emptied. What is no number is marked and not reported.
 * With the unit %, the value is a fraction.
 */
export function NumberInput({ value, onValue, unit, required, hint, invalid, ...rest }) {
  const scale = unit?.startsWith("%") ? 100 : 1;
  const [draft, setDraft] = useState(null);
  const reported = useRef(value);
  const noteId = useId();
  // A draft holds only until the value changes from outside, as by undo.
  const isTyped = draft !== null && reported.current === value;
  const text = isTyped ? draft : typeof value === "number" ? typed(value * scale) : String(value ?? "");
  const isFaulty = isTyped && (draft.trim() ? Number.isNaN(parsed(draft)) : Boolean(required));

  function onInput(event) {
    const entered = event.currentTarget.value;
    const number = entered.trim() ? tidy(parsed(entered) / scale) : undefined;
    const isUsable = number === undefined ? !required : !Number.isNaN(number);
    reported.current = isUsable ? number : value;
    setDraft(entered);
    if (isUsable && number !== value) onValue(number);
  }

  return html`
    <span class="number-input">
      <span class=${classes("with-unit", (isFaulty || invalid) && "invalid")}>
        <input
          type="text"
          inputmode="decimal"
          autocomplete="off"
          value=${text}
          onInput=${onInput}
          onBlur=${() => isFaulty || setDraft(null)}
          placeholder=${typeof hint === "number" ? typed(hint * scale) : hint}
          ...${rest}
          aria-invalid=${Boolean(isFaulty || invalid)}
          data-unreadable=${isFaulty || undefined}
          aria-errormessage=${isFaulty ? noteId : undefined} />
        ${
          unit &&
          html`
            <span class="unit">${unit}</span>
          `
        }
      </span>
      ${
        isFaulty &&
        html`
          <span id=${noteId} class="finding error">${t("Enter a number, such as 1500 or 0.25.")}</span>
        `
      }
    </span>
  `;
}

export function TextInput({ value, onValue, suggestions, long, hint, invalid, ...rest }) {
  const listId = useId();
  const shared = {
    value: String(value ?? ""),
    placeholder: hint,
    onInput: (event) => onValue(event.currentTarget.value || undefined),
    "aria-invalid": Boolean(invalid),
    ...rest,
  };
  if (long)
    return html`
      <textarea rows="3" ...${shared} />
    `;
  if (!suggestions?.length)
    return html`
      <input type="text" autocomplete="off" ...${shared} />
    `;
  return html`
    <input type="text" autocomplete="off" list=${listId} ...${shared} />
    <datalist id=${listId}>
      ${suggestions.map(
        (text) => html`
          <option value=${text} />
        `,
      )}
    </datalist>
  `;
}

/** `options` are pairs of a value and its label. With `blank`, that label stands for no value. */
export function Select({ value, onValue, options, blank, invalid, ...rest }) {
  const all = blank === undefined ? [...options] : [[undefined, blank], ...options];
  if (!all.some(([known]) => known === (value ?? undefined))) all.unshift([value, String(value ?? "")]);
  const position = all.findIndex(([known]) => (known ?? undefined) === (value ?? undefined));
  const onChange = (event) => onValue(all[event.currentTarget.selectedIndex][0]);
  return html`
    <select value=${String(position)} onChange=${onChange} aria-invalid=${Boolean(invalid)} ...${rest}>
      ${all.map(
        ([, label], at) => html`
          <option value=${String(at)}>${label}</option>
        `,
      )}
    </select>
  `;
}

export function Tick({ checked, onValue, children, ...rest }) {
  return html`
    <label class="tick">
      <input
        type="checkbox"
        checked=${checked}
        onChange=${(event) => onValue(event.currentTarget.checked)}
        ...${rest} />
      <span>${children}</span>
    </label>
  `;
}

/** A label above an input. `control` makes the input from the id that it must bear. */
export function Labelled({ label, aside, help, control }) {
  const id = useId();
  return html`
    <div class="field">
      <div class="field-head">
        <label for=${id}>${label}</label>
        ${
          aside &&
          html`
            <small>${aside}</small>
          `
        }
      </div>
      ${control(id)}
      ${
        help &&
        html`
          <p class="help">${help}</p>
        `
      }
    </div>
  `;
}
