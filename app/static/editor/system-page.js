// The diagram, with the form of what is selected in it.
import { Icon, PlantIcon } from "../common/icons.js";
import { capitalised, t } from "../common/language.js";
import { shown } from "../common/numbers.js";
import { entriesOf, isMapping, leaves, own, samePath } from "../common/paths.js";
import { html, useEffect, useRef, useState } from "../common/view.js";
import { Button, Empty, IconButton, Notice, Waiting } from "../common/widgets.js";
import { EntryForm } from "../forms/field.js";
import { typeAt } from "../forms/schema.js";
import { pathTitle, typeTitle } from "../forms/words.js";
import { Diagram, ROOT } from "./diagram.js";
import { Library } from "./library.js";

/** A plant goes together with its sizes in named designs, and its place in the lists of resources. */
function removal(session, path) {
  if (path[0] === "places") return [{ path, value: false }]; // this also removes one that the place's type brings
  const name = path[1];
  const mentions = leaves({ designs: session.data.designs ?? {}, resources: session.data.resources ?? {} })
    .filter(
      ([at, value]) => ["sizes", "used_by"].includes(at[2]) && [value, String(at[3]).split("@")[0]].includes(name),
    )
    .map(([at]) => ({ path: at, remove: true }));
  return [...(path[0] === "components" ? mentions.reverse() : []), { path, remove: true }];
}

function Inspector({ session, onClose }) {
  const path = session.selection;
  const heading = useRef();
  const drawn = session.outline.diagram?.plants.find((plant) => samePath(plant.path, path));
  const type = path[0] === "buses" ? "bus" : (typeAt(session.data, path) ?? drawn?.kind ?? "link");
  const isPlace = path[0] === "places" && path.length === 2;
  useEffect(() => {
    if (!document.activeElement?.closest(".inspector")) heading.current.focus({ preventScroll: true });
  }, []);

  function remove() {
    session.change(removal(session, path));
    onClose();
  }

  return html`
    <aside
      class="inspector"
      aria-label=${t("Selected entry")}
      onKeyDown=${(event) => event.key === "Escape" && onClose()}>
      <header>
        <${PlantIcon} type=${isPlace ? "town" : type} colour=${drawn?.colour} />
        <div>
          <h2 tabindex="-1" ref=${heading}>${pathTitle(session, path)}</h2>
          <small>${[isPlace ? t("Place") : typeTitle(type), path.at(-1)].join(" · ")}</small>
        </div>
        ${
          !isPlace &&
          html`
            <${IconButton} icon="remove" label=${t("Remove")} onClick=${remove} />
          `
        }
        <${IconButton} icon="close" label=${t("Close")} onClick=${onClose} />
      </header>
      <div class="body"><${EntryForm} path=${path} /></div>
    </aside>
  `;
}

function Places({ places, parent, chosen, onChoose }) {
  const children = places.filter((place) => place.parent === parent && place.id !== parent);
  if (!children.length) return null;
  return html`
    <ul>
      ${children.map(
        ({ id, title, count }) => html`
          <li key=${id}>
            <button type="button" data-place=${id} aria-current=${id === chosen} onClick=${() => onChoose(id)}>
              ${title}${
                count !== 1 &&
                html`
                  ${" "}
                  <small>${`× ${shown(count)}`}</small>
                `
              }
            </button>
            <${Places} places=${places} parent=${id} chosen=${chosen} onChoose=${onChoose} />
          </li>
        `,
      )}
    </ul>
  `;
}

function isEditable(session) {
  const path = session.selection;
  if (!path || path[0] === "series") return false;
  return path[0] === "places"
    ? session.get(path) !== false
    : isMapping(own(session.data, path[0])) && session.get(path) !== undefined;
}

export function SystemPage({ session, address }) {
  const { diagram } = session.outline;
  const [asked, setPlace] = useState(ROOT);
  const [isAdding, setAdding] = useState(false);
  if (!diagram)
    return html`
      <${Waiting}>${t("Drawing the system …")}<//>
    `;
  const place = diagram.places.some(({ id }) => id === asked) ? asked : ROOT;
  const causes = [...(session.blame ? [session.blame] : []), ...session.findings.filter((it) => it.culprits.length)];
  const isBare = !entriesOf(session.data.components).length && !diagram.plants.length;
  const select = (selection) => session.update({ selection });
  const addButton = html`
    <${Button} kind="primary" icon="add" onClick=${() => setAdding(true)}>${t("Add plant")}<//>
  `;

  function close() {
    document.querySelector(".diagram [aria-pressed=true]")?.focus();
    select(null);
  }

  function choosePlace(id) {
    setPlace(id);
    select(null);
  }

  function added(path) {
    setAdding(false);
    select(path);
  }

  return html`
    <div class="system">
      ${
        diagram.places.length > 0 &&
        html`
          <nav class="places" aria-label=${t("Places")}>
            <button type="button" aria-current=${place === ROOT} onClick=${() => choosePlace(ROOT)}>
              ${t("Whole system")}
            </button>
            <${Places} places=${diagram.places} parent=${ROOT} chosen=${place} onChoose=${choosePlace} />
          </nav>
        `
      }
      <section class="canvas" aria-label=${t("Diagram")}>
        <div class="toolbar">
          ${addButton}
          ${
            place !== ROOT &&
            html`
              <${Button} onClick=${() => select(["places", place])}>${t("Edit this place")}<//>
            `
          }
          <p class="help grow">${t("Click a plant or a bus to edit it.")}</p>
          <a class="button" href=${address("run")}>
            ${t("Go on to the run")}
            <${Icon} name="next" />
          </a>
        </div>
        ${causes.slice(0, 3).map(
          ({ message }) => html`
            <${Notice} level="error">${capitalised(message)}<//>
          `,
        )}
        <div class="drawing">
          ${
            isBare
              ? html`
                  <${Empty} icon="box" title=${t("The system is empty")}>
                    ${t("Begin with a demand, and something that supplies it.")}
                  <//>
                `
              : html`
                  <${Diagram}
                    session=${session}
                    place=${place}
                    culprits=${causes.flatMap((cause) => cause.culprits)}
                    onSelect=${(item) => select(item.path)} />
                `
          }
        </div>
      </section>
      ${
        isEditable(session) &&
        html`
          <${Inspector} key=${String(session.selection)} session=${session} onClose=${close} />
        `
      }
      ${
        isAdding &&
        html`
          <${Library}
            session=${session}
            place=${place === ROOT ? null : place}
            onAdded=${added}
            onClose=${() => setAdding(false)} />
        `
      }
    </div>
  `;
}
