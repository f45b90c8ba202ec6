// One key of a study as a field: its label, its form, its default and help, and what the check has found in it.
import { Select } from "../common/inputs.js";
import { capitalised, t } from "../common/language.js";
import { samePath, startsWith } from "../common/paths.js";
import { classes, html, useEffect, useId, useRef, useState } from "../common/view.js";
import { Button, IconButton } from "../common/widgets.js";
import { ListEditor, MapEditor, ObjectEditor, ObjectivesEditor, PairEditor } from "./collections.js";
import { defaultOf, defaultText } from "./defaults.js";
import { useSession } from "./editing.js";
import { PlainEditor } from "./plain-editor.js";
import { formName, formOf, modelAt, wrapperKey } from "./schema.js";
import { beginning, formsAt, formTitle } from "./value-forms.js";
import { helpFor, unitOf, wordsFor } from "./words.js";

const COLLECTIONS = ["object", "map", "list", "pair"];

export function Findings({ findings, id }) {
  if (!findings.length) return null;
  return html`<div id=${id} aria-live="polite">
    ${findings.map(({ level, message }) => html`<p class="finding ${level}">${capitalised(message)}</p>`)}
  </div>`;
}

function Editor({ path, form, model, required, ...input }) {
  const key = form.kind === "object" && wrapperKey(form);
  if (key)
    return html`<${Field} path=${[...path, key]} schema=${form.model.properties[key]} model=${model} label=""
      required />`;
  if (samePath(path, ["objectives"])) return html`<${ObjectivesEditor} />`;
  if (form.kind === "object") return html`<${ObjectEditor} path=${path} model=${form.model} />`;
  const Collection = { map: MapEditor, list: ListEditor, pair: PairEditor }[form.kind];
  if (Collection) return html`<${Collection} path=${path} form=${form} model=${model} />`;
  return html`<${PlainEditor} path=${path} form=${form} required=${required} ...${input} />`;
}

/**
 * `model` names the model that has the key. `label` replaces the key's own words, and an empty one shows none.
 * A `required` field cannot be emptied; with `onRemove` it can be removed.
 */
export function Field({ path, schema, model, label, name, required, onRemove }) {
  const session = useSession();
  const [wished, setWished] = useState(null);
  const element = useRef();
  const id = useId();
  const key = path.at(-1);
  const value = session.get(path) ?? undefined;
  const forms = formsAt(session, path, schema, model, value);
  const unset = forms.find((form) => formName(form) === wished) ?? forms[0];
  const form = value === undefined ? unset : formOf(forms, value);
  const isCollection = COLLECTIONS.includes(form.kind);
  const findings = session.findings.filter(
    (finding) => samePath(finding.path, path) || (!isCollection && startsWith(finding.path, path)),
  );
  const fallback = label === undefined ? defaultOf(session, path, schema) : null;
  const unit = unitOf(session, path, model);
  const title = label ?? wordsFor(key, model).label;
  const spoken = name ?? (title || wordsFor(path.findLast((step) => typeof step === "string")).label);
  const help = label === undefined ? helpFor(key, model, schema) : "";
  const isOptional = !required && !(form.kind === "object" && path.length === 1 && !canBeNull(schema));
  const isDormant = value === undefined && form.kind === "object" && isOptional && canBeNull(schema);

  useEffect(() => {
    if (!samePath(session.focus, path)) return;
    session.focus = null;
    element.current.scrollIntoView({ block: "center" });
    element.current.querySelector("input, textarea, select:not(.form-choice), button")?.focus();
  });

  function choose(chosen) {
    setWished(formName(chosen));
    session.set(path, beginning(session, chosen, value ?? fallback?.value));
  }

  const options = [...new Set([...forms, form])].map((each) => [formName(each), formTitle(each, path)]);
  const canClear = isOptional && session.get(path) !== undefined && (isCollection || !schema || fallback);
  const remove = onRemove ?? (canClear && (() => session.set(path, undefined)));
  const removal = fallback && !onRemove ? t("Reset {name}", { name: spoken }) : t("Remove {name}", { name: spoken });
  const tools = html`
    ${
      options.length > 1 &&
      html`<${Select} class="form-choice" aria-label=${t("Form of {name}", { name: spoken })}
      value=${formName(form)} options=${options}
      onValue=${(chosen) => choose(forms.find((each) => formName(each) === chosen) ?? form)} />`
    }
    ${
      remove &&
      html`<${IconButton} icon=${fallback && !onRemove ? "undo" : "close"} label=${removal} onClick=${remove} />`
    }`;
  // An empty field shows a plain default by itself.
  const namesDefault = fallback && !(fallback.isPlain && value === undefined);
  const notes = [help, namesDefault && defaultText(session, path, fallback, unit)].filter(Boolean);
  const noteLines =
    notes.length > 0 && html`<p class="help" id="${id}-help">${notes.map((note) => html`<span>${note}</span>`)}</p>`;
  const editor = isDormant
    ? html`<div><${Button} icon="add" onClick=${() => choose(form)}>${t("Set up")}<//></div>`
    : html`<${Editor} path=${path} form=${form} model=${model} required=${required} id=${id} unit=${unit}
        fallback=${fallback} aria-label=${title ? undefined : spoken} aria-describedby="${id}-found ${id}-help"
        invalid=${findings.some((finding) => finding.level === "error")} />`;
  const isInline = !title && (!isCollection || form.kind === "pair");

  return html`<div ref=${element} data-path=${path.join(".")} role=${isCollection ? "group" : undefined}
      aria-label=${isCollection ? spoken : undefined}
        class=${classes("field", isCollection && "group", !title && "bare")}>
    ${
      isInline
        ? html`<div class="inline">${editor}${tools}</div>`
        : html`${
            (title || options.length > 1 || remove) &&
            html`<div class="field-head">
          ${isCollection ? html`<b>${title}</b>` : html`<label for=${id}>${title}</label>`}${tools}
        </div>`
          }
        ${isCollection && noteLines}${isCollection && html`<${Findings} findings=${findings} />`}${editor}`
    }
    ${(!isCollection || isInline) && html`<${Findings} findings=${findings} id="${id}-found" />${noteLines}`}
  </div>`;
}

function canBeNull(schema) {
  return schema?.anyOf?.some((member) => member.type === "null") ?? false;
}

/** The form of a plant, a bus, a place or a line. */
export function EntryForm({ path }) {
  const session = useSession();
  const model = modelAt(session.data, path);
  if (!model) return html`<${Field} path=${path} label="" required />`;
  return html`<${Findings} findings=${session.findings.filter((finding) => samePath(finding.path, path))} />
    <${ObjectEditor} path=${path} model=${model} />`;
}
