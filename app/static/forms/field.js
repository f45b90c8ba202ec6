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
import { formName, modelAt, wrapperKey } from "./schema.js";
import { beginning, formsAt, formTitle, writtenForm } from "./value-forms.js";
import { helpFor, unitOf, wordsFor } from "./words.js";

const COLLECTIONS = ["object", "map", "list", "pair"];

export function Findings({ findings, id }) {
  if (!findings.length) return null;
  return html`
    <div id=${id} aria-live="polite">
      ${findings.map(
        ({ level, message }) => html`
          <p class="finding ${level}">${capitalised(message)}</p>
        `,
      )}
    </div>
  `;
}

function Editor({ path, form, model, required, ...input }) {
  const key = form.kind === "object" && wrapperKey(form);
  if (key)
    return html`
      <${Field} path=${[...path, key]} schema=${form.model.properties[key]} model=${model} label="" required />
    `;
  if (form.kind === "off")
    return html`
      <p class="switched-off">${t("Switched off")}</p>
    `;
  if (samePath(path, ["objectives"]))
    return html`
      <${ObjectivesEditor} />
    `;
  if (form.kind === "object")
    return html`
      <${ObjectEditor} path=${path} model=${form.model} />
    `;
  const Collection = { map: MapEditor, list: ListEditor, pair: PairEditor }[form.kind];
  if (Collection)
    return html`
      <${Collection} path=${path} form=${form} model=${model} />
    `;
  return html`
    <${PlainEditor} path=${path} form=${form} required=${required} ...${input} />
  `;
}

/** The menu of a field's forms, and the button that takes its value away. */
function Tools({ path, name, forms, form, onChoose, onRemove, resets }) {
  const options = [...new Set([...forms, form])].map((each) => [formName(each), formTitle(each, path)]);
  const choose = (chosen) => onChoose(forms.find((each) => formName(each) === chosen) ?? form);
  const menu = html`
    <${Select}
      class="form-choice"
      aria-label=${t("Form of {name}", { name })}
      value=${formName(form)}
      options=${options}
      onValue=${choose} />
  `;
  const removal = resets ? t("Reset {name}", { name }) : t("Remove {name}", { name });
  const button = html`
    <${IconButton} icon=${resets ? "undo" : "close"} label=${removal} onClick=${onRemove} />
  `;
  return [options.length > 1 && menu, onRemove && button];
}

/** The help, and the default with its source. An empty field shows a plain default by itself. */
function Notes({ id, path, help, fallback, unit }) {
  const session = useSession();
  const isShownAlready = fallback?.isPlain && (session.get(path) === undefined || fallback.value === 0);
  const notes = [help, fallback && !isShownAlready && defaultText(session, path, fallback, unit)].filter(Boolean);
  return (
    notes.length > 0 &&
    html`
      <p class="help" id=${id}>
        ${notes.map(
          (note) => html`
            <span>${note}</span>
          `,
        )}
      </p>
    `
  );
}

/** A ref for the field's element, which gets the focus when the session asks for that. */
function useFocus(session, path) {
  const element = useRef();
  useEffect(() => {
    if (!samePath(session.focus, path)) return;
    session.focus = null;
    element.current.scrollIntoView({ block: "center" });
    element.current.querySelector("input, textarea, select:not(.form-choice), button")?.focus();
  });
  return element;
}

/**
 * `model` names the model that has the key. `label` replaces the key's own words, and an empty one shows none.
 * A `required` field cannot be emptied; with `onRemove` it can be removed.
 */
export function Field({ path, schema, model, label, name, required, onRemove }) {
  const session = useSession();
  const [wished, setWished] = useState(null);
  const element = useFocus(session, path);
  const id = useId();
  const written = session.get(path);
  const forms = formsAt(session, path, schema, model, written);
  const form = writtenForm(forms, path, written) ?? forms.find((each) => formName(each) === wished) ?? forms[0];
  const isCollection = COLLECTIONS.includes(form.kind);
  const isOwn = (finding) => samePath(finding.path, path) || (!isCollection && startsWith(finding.path, path));
  const findings = session.findings.filter(isOwn);
  const fallback = label === undefined ? defaultOf(session, path, schema) : null;
  const unit = unitOf(session, path, model);
  const title = label ?? wordsFor(path.at(-1), model).label;
  const spoken = name ?? (title || wordsFor(path.findLast((step) => typeof step === "string")).label);
  const isOptional = !required && !(form.kind === "object" && path.length === 1 && !canBeNull(schema));
  const isDormant = (written ?? null) === null && form.kind === "object" && isOptional && canBeNull(schema);
  const canClear =
    isOptional && written !== undefined && Boolean(isCollection || !schema || fallback || form.kind === "off");

  function choose(chosen) {
    setWished(formName(chosen));
    session.set(path, beginning(session, chosen, written ?? fallback?.value, path));
  }

  const remove = onRemove ?? (canClear && (() => session.set(path, undefined)));
  const tools = html`
    <${Tools}
      path=${path}
      name=${spoken}
      forms=${forms}
      form=${form}
      onChoose=${choose}
      onRemove=${remove}
      resets=${Boolean(fallback) && !onRemove} />
  `;
  const help = label === undefined ? helpFor(path.at(-1), model, schema) : "";
  const notes = html`
    <${Notes} id="${id}-help" path=${path} help=${help} fallback=${fallback} unit=${unit} />
  `;
  const found = html`
    <${Findings} findings=${findings} id="${id}-found" />
  `;
  const editor = isDormant
    ? html`
        <div><${Button} icon="add" onClick=${() => choose(form)}>${t("Set up")}<//></div>
      `
    : html`
        <${Editor}
          path=${path}
          form=${form}
          model=${model}
          required=${required}
          id=${id}
          unit=${unit}
          fallback=${fallback}
          aria-label=${title ? undefined : spoken}
          aria-describedby="${id}-found ${id}-help"
          invalid=${findings.some((finding) => finding.level === "error")} />
      `;
  const heading = isCollection
    ? html`
        <b>${title}</b>
      `
    : html`
        <label for=${id}>${title}</label>
      `;
  const head =
    (title || forms.length > 1 || remove) &&
    html`
      <div class="field-head">${heading}${tools}</div>
    `;

  let parts = [head, editor, found, notes];
  if (!title && (!isCollection || form.kind === "pair"))
    parts = [
      html`
        <div class="inline">${editor}${tools}</div>
      `,
      found,
    ];
  else if (isCollection) parts = [head, notes, found, editor];
  const group = isCollection ? { role: "group", "aria-label": spoken } : {};
  const kind = classes("field", isCollection && "group", !title && "bare");
  return html`
    <div ref=${element} class=${kind} data-path=${path.join(".")} ...${group}>${parts}</div>
  `;
}

function canBeNull(schema) {
  return schema?.anyOf?.some((member) => member.type === "null") ?? false;
}

/** The form of a plant, a bus, a place or a line. */
export function EntryForm({ path }) {
  const session = useSession();
  const model = modelAt(session.data, path);
  if (!model)
    return html`
      <${Field} path=${path} label="" required />
    `;
  return html`
    <${Findings} findings=${session.findings.filter((finding) => samePath(finding.path, path))} />
    <${ObjectEditor} path=${path} model=${model} />
  `;
}
