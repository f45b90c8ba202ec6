// The editors of values that hold others: models, mappings and lists.
import { Select, TextInput, Tick } from "../common/inputs.js";
import { t } from "../common/language.js";
import { isMapping, keysOf, leaves, own, startsWith, valueAt } from "../common/paths.js";
import { html, useRef, useState } from "../common/view.js";
import { Button, Fold } from "../common/widgets.js";
import { kpiChoices, nameChoices, suggestionsFor, valueChoices } from "./choices.js";
import { useSession } from "./editing.js";
import { Field } from "./field.js";
import { ancestorsOf, catalogue, formOf, formsOf } from "./schema.js";
import { beginning, formsAt } from "./value-forms.js";
import { stated, wordsFor } from "./words.js";

/** A model with no more keys than these shows them all. */
const FEW_KEYS = 4;
const MOST_ITEMS = 60;
const FIRST_KEYS = ["size", "existing", "build", "retires", "profile", "annual", "price", "investment", "lifetime"];
const PATHWAY_KEYS = ["build", "retires"];

function concerns(session, path) {
  const paths = [...session.findings.map((finding) => finding.path), session.focus ?? []];
  return paths.some((other) => startsWith(other, path));
}

/** The main keys and those that are set come first. The others lie in a fold. */
export function ObjectEditor({ path, model, omitted = [] }) {
  const session = useSession();
  const value = session.get(path);
  const properties = model.properties;
  const isIdle = (key) => PATHWAY_KEYS.includes(key) && !session.data.pathway && own(value, key) === undefined;
  const isFixed = (key) => omitted.includes(key) || (key === "type" && properties.type?.const) || isIdle(key);
  const firstKeys = properties.type?.const ? FIRST_KEYS : ["preset", "status", "levied"];
  const rank = (key) => (firstKeys.includes(key) ? firstKeys.indexOf(key) : firstKeys.length + Number(key === "label"));
  const keys = [...new Set([...Object.keys(properties), ...keysOf(value)])]
    .filter((key) => !isFixed(key))
    .sort((one, other) => rank(one) - rank(other));
  const inherits = path[0] === "places" && path.length === 4;
  const isRequired = (key) => !inherits && path[0] !== "place_types" && Boolean(model.required?.includes(key));
  const isStated = (key) =>
    [path, ...ancestorsOf(session.data, path)].some((at) => session.get([...at, key]) !== undefined);
  // A field stays where it is while it is edited, also when it is emptied or gets its first value.
  const upper = useRef(new Set()).current;
  const lower = useRef();
  for (const key of keys) {
    const isMain = keys.length <= FEW_KEYS || wordsFor(key, model.title).main || isRequired(key);
    const isInUse = (isStated(key) || concerns(session, [...path, key])) && !lower.current;
    if (isMain || isInUse || !Object.hasOwn(properties, key)) upper.add(key);
  }
  const field = (key) => html`
    <${Field}
      key=${key}
      path=${[...path, key]}
      schema=${own(properties, key)}
      model=${model.title}
      required=${isRequired(key)} />
  `;
  const others = keys.filter((key) => !upper.has(key));
  return html`
    <div class="fields">${keys.filter((key) => upper.has(key)).map(field)}</div>
    ${
      others.length > 0 &&
      html`
        <${Fold} kind="more" summary=${t("More settings")}>
          <div class="fields" ref=${lower}>${others.map(field)}</div>
        <//>
      `
    }
  `;
}

function NewEntry({ path, choices, onAdd }) {
  const session = useSession();
  const [name, setName] = useState();
  const taken = keysOf(session.get(path));
  if (choices) {
    const free = choices.filter(([choice]) => !taken.includes(choice));
    const key = `${taken.length}`; // a new element, so that the menu shows its prompt again
    return (
      free.length > 0 &&
      html`
        <${Select}
          key=${key}
          class="adder"
          aria-label=${t("Add …")}
          blank=${t("Add …")}
          options=${free}
          onValue=${(chosen) => chosen && onAdd(chosen)} />
      `
    );
  }
  const prompt = path.at(-1) === "by_year" ? t("Year") : t("Name");

  function onSubmit(event) {
    event.preventDefault();
    onAdd(name.trim());
    setName(undefined);
  }

  return html`
    <form class="inline adder not-the-study" onSubmit=${onSubmit}>
      <${TextInput}
        aria-label=${prompt}
        hint=${prompt}
        suggestions=${suggestionsFor(session, path)}
        value=${name}
        onValue=${setName} />
      <${Button} type="submit" icon="add" disabled=${!name?.trim() || taken.includes(name.trim())}>${t("Add")}<//>
    </form>
  `;
}

export function MapEditor({ path, form, model }) {
  const session = useSession();
  const [added, setAdded] = useState(null);
  const choices = nameChoices(session, path, form);

  const isSmall = leaves(session.get(path) ?? {}).length <= FEW_KEYS;

  function add(name) {
    const at = [...path, name];
    const before = path[0] === "scenarios" && path.length === 2 ? valueAt(session.data, name.split(".")) : undefined;
    const forms = formsAt(session, at, form.values, model, undefined);
    const isCount = name.endsWith("test_reference_year");
    const last = Object.values(session.get(path) ?? {}).at(-1);
    session.set(at, isCount ? before : beginning(session, forms[0], path.at(-1) === "by_year" ? last : 1));
    session.update({ focus: at });
    setAdded(name);
  }

  function entry(name) {
    const at = [...path, name];
    const label = choices?.find(([choice]) => choice === name)?.[1] ?? stated(session.get([...at, "label"])) ?? name;
    const remove = () => session.set(at, undefined);
    const shared = { path: at, schema: form.values, model, required: true };
    if (!isMapping(session.get(at)) || (path[0] === "scenarios" && path.length === 2)) {
      return html`
        <${Field} key=${name} label=${label} onRemove=${remove} ...${shared} />
      `;
    }
    const isOpen = name === added || concerns(session, at);
    return html`
      <${Fold} key=${name} kind="entry" summary=${label} forced=${isOpen} begins=${isSmall}>
        <${Field} label="" name=${label} ...${shared} />
        <${Button} kind="quiet" icon="remove" onClick=${remove}>${t("Remove {name}", { name: label })}<//>
      <//>
    `;
  }

  return html`
    <div class="fields">${keysOf(session.get(path)).map(entry)}</div>
    <${NewEntry} path=${path} choices=${choices} onAdd=${add} />
  `;
}

export function ListEditor({ path, form, model }) {
  const session = useSession();
  const items = session.get(path) ?? [];

  function add() {
    const at = [...path, items.length];
    const last = items.at(-1);
    const free = valueChoices(session, at)?.find(([choice]) => !items.includes(choice))?.[0];
    const next = path.at(-1) === "periods" && last ? last + 5 : Array.isArray(last) && last;
    session.set(at, free ?? (next || beginning(session, formsOf(form.items)[0], last)));
    session.update({ focus: at });
  }

  return html`
    <div class="items">
      ${items.slice(0, MOST_ITEMS).map(
        (_, at) => html`
          <${Field}
            key="${at} of ${items.length}"
            path=${[...path, at]}
            schema=${form.items}
            model=${model}
            label=""
            name="${wordsFor(path.at(-1), model).label} ${at + 1}"
            required
            onRemove=${() => session.set([...path, at], undefined)} />
        `,
      )}
    </div>
    ${
      items.length > MOST_ITEMS
        ? html`
            <p class="help">${t("{count} more are in the YAML.", { count: items.length - MOST_ITEMS })}</p>
          `
        : html`
            <div><${Button} kind="quiet" icon="add" onClick=${add}>${t("Add")}<//></div>
          `
    }
  `;
}

export function PairEditor({ path, form, model }) {
  const session = useSession();
  if (!session.get(path)) {
    return html`
      <div><${Button} icon="add" onClick=${() => session.set(path, beginning(session, form))}>${t("Set up")}<//></div>
    `;
  }
  return html`
    <div class="pair">
      ${form.items.map(
        (schema, at) => html`
          <${Field}
            path=${[...path, at]}
            schema=${schema}
            model=${model}
            label=""
            name=${at ? t("Value") : t("Size")}
            required />
        `,
      )}
    </div>
  `;
}

export function ObjectivesEditor() {
  const session = useSession();
  const schema = catalogue.schema.properties.objectives;
  const written = session.get(["objectives"]);
  const chosen = formOf(formsOf(schema), written ?? []).kind === "list" ? (written ?? schema.default) : [];
  const known = kpiChoices(session);
  const unknown = chosen.filter((name) => !known.some(([kpi]) => kpi === name)).map((name) => [name, String(name)]);
  const toggle = (name, isOn) =>
    session.set(["objectives"], isOn ? [...chosen, name] : chosen.filter((kpi) => kpi !== name));
  return html`
    <div class="ticks">
      ${[...known, ...unknown].map(
        ([name, label]) => html`
          <${Tick} checked=${chosen.includes(name)} onValue=${(isOn) => toggle(name, isOn)}>${label}<//>
        `,
      )}
    </div>
  `;
}
