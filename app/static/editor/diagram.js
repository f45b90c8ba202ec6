// A single-line diagram: each bus is an upright bar, and each plant has a wire to every bus that it uses.
import { Icon, PlantIcon } from "../common/icons.js";
import { capitalised, later, t } from "../common/language.js";
import { prettyUnit, shown } from "../common/numbers.js";
import { entriesOf, own, samePath, startsWith } from "../common/paths.js";
import { classes, html } from "../common/view.js";
import { useWidth } from "../common/widgets.js";
import { unitOf } from "../forms/words.js";

/** Wires lie on a grid of this height. The right side is half a step lower, so that no two wires overlap. */
const STEP = 14;
/** As in editor.css. */
const NARROWEST_CARD = 170;
const NAME_WIDTH = 110;
const SIDES = [
  { import: later("Purchase"), renewable: later("Generation"), link: later("Connections"), asset: later("Other") },
  { demand: later("Demand"), converter: later("Conversion"), storage: later("Storage"), export: later("Sale") },
];

function layOut(plants, side) {
  const rows = [];
  let top = side ? STEP / 2 : 0;
  for (const [kind, heading] of Object.entries(SIDES[side])) {
    const isKnown = (plant) => SIDES.some((kinds) => Object.hasOwn(kinds, plant.kind));
    const group = plants.filter((plant) => (isKnown(plant) ? plant.kind : "asset") === kind);
    if (group.length) {
      rows.push({ heading, top, height: 2 * STEP });
      top += 2 * STEP;
    }
    for (const plant of group) {
      const height = STEP * Math.max(4, plant.wires.length + 1);
      rows.push({ plant, top, height });
      top += height;
    }
  }
  return { rows, height: top };
}

function wireHeight({ plant, top }, position) {
  const count = plant.wires.length;
  const step = count === 1 ? 2 : count === 2 ? 1 + 2 * position : 1 + position;
  return top + STEP * step;
}

export const ROOT = "system";

function placeTitle(diagram, place) {
  return place === ROOT ? t("Whole system") : (diagram.places.find(({ id }) => id === place)?.title ?? place);
}

/** A place shows its own buses and those that its plants use. Of a connection it shows its own end. */
function partOf(diagram, place) {
  const here = diagram.plants.filter((plant) => plant.places.includes(place));
  const used = new Set(diagram.buses.filter((bus) => bus.place === place).map((bus) => bus.id));
  for (const plant of here) {
    const wires = plant.places.length > 1 ? [plant.wires[plant.places.indexOf(place)]] : plant.wires;
    for (const wire of wires) used.add(wire?.bus);
  }
  const buses = diagram.buses.filter((bus) => used.has(bus.id));
  const plants = here.map((plant) => ({
    ...plant,
    title:
      plant.places.length > 1
        ? placeTitle(
            diagram,
            plant.places.find((end) => end !== place),
          )
        : plant.title,
    wires: buses.flatMap((bus) => plant.wires.filter((wire) => wire.bus === bus.id)),
  }));
  return { buses, plants };
}

/** The one figure that says most about a plant. */
function summary(session, plant) {
  const written = plant.path ? session.get(plant.path) : undefined;
  const sizes = entriesOf(session.outline.sizes).filter(([name]) => name.startsWith(`${plant.id}@`));
  const size = own(session.outline.sizes, plant.id);
  if (size) {
    const unit = prettyUnit(size.unit);
    const largest = Math.max(size.max ?? 0, ...sizes.map(([, vintage]) => vintage.max ?? 0));
    const existing = typeof written?.existing === "number" && sizes.length ? written.existing : size.existing;
    const fixed = size.fixed || sizes.find(([, vintage]) => vintage.fixed)?.[1].fixed;
    const parts = [
      existing && t("{size} stands", { size: `${shown(existing)} ${unit}` }),
      fixed && `${shown(fixed)} ${unit}`,
      largest && t("up to {size}", { size: `${shown(largest)} ${unit}` }),
    ];
    return parts.filter(Boolean).join(", ");
  }
  const key = ["annual", "price", "max_power", "profile"].find((name) => own(written, name) !== undefined);
  if (!key) return "";
  if (typeof written[key] === "number") return `${shown(written[key])} ${unitOf(session, [...plant.path, key])}`;
  if (typeof written[key] === "string") return t("Series {name}", { name: written[key] });
  return own(written[key], "by_year") ? t("By year") : t("Varies over time");
}

function Wire({ wire, y, from, to, colour, dimmed }) {
  const way = Math.sign(to - from);
  const arrow = (tip, heading) => html`
    <path d="M${tip} ${y}l${-8 * heading} -4.5v9z" fill=${colour} />
  `;
  return html`
    <g class=${classes("wire", dimmed && "dimmed")}>
      <path d="M${from + (wire.in ? 4 * way : 0)} ${y}H${to}" stroke=${colour} />
      ${wire.in && arrow(from + way, -way)} ${wire.out && arrow(to - 5 * way, way)}
      <circle cx=${to} cy=${y} r="4.5" fill=${colour} />
    </g>
  `;
}

function levelOf(session, item, culprits) {
  const found = item.path ? session.findings.filter((finding) => startsWith(finding.path, item.path)) : [];
  if (isBlamed(item, culprits) || found.some((finding) => finding.level === "error")) return "error";
  return found.length ? "warning" : null;
}

function isBlamed(item, culprits) {
  return [item.id, ...(item.names ?? [])].some((name) => culprits.includes(name));
}

/** Where the bars stand. In a narrow window they close up, and their names take more rows. */
function barsOf(buses, room) {
  const margin = buses.length <= 2 ? 72 : 40;
  const gaps = Math.max(buses.length - 1, 0);
  const fitting = (room - 2 * NARROWEST_CARD - 2 * margin) / Math.max(gaps, 1);
  const gap = Math.floor(Math.max(Math.min(fitting, buses.length <= 3 ? 110 : 66), 28));
  const bars = new Map(buses.map((bus, at) => [bus.id, { x: margin + gap * at, bus }]));
  return { bars, gap, width: 2 * margin + gap * gaps, rows: Math.ceil(NAME_WIDTH / gap) };
}

function BusNames({ session, layout: { bars, gap, rows }, culprits, onSelect }) {
  function name({ x, bus }, at) {
    const style = {
      left: `${x}px`,
      top: `${6 + 28 * (at % rows)}px`,
      "--colour": bus.colour,
      "--most": `${gap * rows - 4}px`,
    };
    const kind = classes("bus", levelOf(session, bus, culprits));
    return html`
      <div key=${bus.id} class="bus-name" style=${style}>
        <button
          type="button"
          class=${kind}
          data-bus=${bus.id}
          title=${bus.title}
          disabled=${!bus.path}
          aria-pressed=${samePath(bus.path, session.selection)}
          onClick=${() => onSelect(bus)}>
          ${capitalised(bus.title)}
        </button>
      </div>
    `;
  }
  const height = `${8 + 28 * Math.min(rows, bars.size)}px`;
  return html`
    <div class="bus-names" style=${{ height }}><div>${[...bars.values()].map(name)}</div></div>
  `;
}

function Side({ session, rows, height, bars, culprits, onSelect }) {
  function card({ plant, heading, top, height: tall }) {
    const style = { top: `${top}px`, height: `${tall}px` };
    if (heading)
      return html`
        <h3 key=${heading} style=${style}>${t(heading)}</h3>
      `;
    const level = levelOf(session, plant, culprits);
    const wired = plant.wires.map((wire) => capitalised(bars.get(wire.bus).bus.title)).join(", ");
    const isLink = plant.kind === "link";
    return html`
      <div key=${plant.id} class="slot" style=${style}>
        <button
          type="button"
          class=${classes("plant", level)}
          data-plant=${plant.id}
          aria-description=${wired}
          aria-pressed=${samePath(plant.path, session.selection)}
          title="${plant.title} (${plant.id})"
          onClick=${() => onSelect(plant)}>
          <${PlantIcon} type=${isLink ? "link" : (plant.technology ?? plant.kind)} colour=${plant.colour} />
          <span>
            <b>${plant.title}</b>
            <small>${summary(session, plant) || wired}</small>
          </span>
          ${
            level &&
            html`
              <${Icon} name=${level} />
            `
          }
        </button>
      </div>
    `;
  }
  return html`
    <div class="side" style=${{ height: `${height}px` }}>${rows.map(card)}</div>
  `;
}

function Wiring({ sides, layout: { bars, width }, height, selected, culprits }) {
  function bar({ x, bus }) {
    const line = `M${x} 0V${height - 8}`;
    const halo =
      isBlamed(bus, culprits) &&
      html`
        <path class="blamed" d=${line} />
      `;
    return [
      halo,
      html`
        <path class="bar" d=${line} stroke=${bus.colour} />
      `,
    ];
  }
  function wires(row, side) {
    const dimmed = selected && selected !== row.plant;
    return row.plant?.wires.map((wire, position) => {
      const { x, bus } = bars.get(wire.bus);
      const y = wireHeight(row, position);
      return html`
        <${Wire} wire=${wire} y=${y} from=${side * width} to=${x} colour=${bus.colour} dimmed=${dimmed} />
      `;
    });
  }
  return html`
    <svg width=${width} height=${height} aria-hidden="true">
      ${[...bars.values()].map(bar)}${sides.map(({ rows }, side) => rows.map((row) => wires(row, side)))}
    </svg>
  `;
}

/** `culprits` are the names of the buses and plants that make the study infeasible. */
export function Diagram({ session, place, culprits, onSelect }) {
  const [element, room] = useWidth();
  const { buses, plants } = partOf(session.outline.diagram, place);
  const sides = [layOut(plants, 0), layOut(plants, 1)];
  const height = Math.max(...sides.map((side) => side.height), 10 * STEP) + STEP;
  const layout = barsOf(buses, room);
  const selected = plants.find((plant) => samePath(plant.path, session.selection));
  const shared = { session, culprits, onSelect, height };
  return html`
    <div class="diagram" ref=${element} style=${{ "--bars": `${layout.width}px` }}>
      <${BusNames} layout=${layout} ...${shared} />
      <${Side} rows=${sides[0].rows} bars=${layout.bars} ...${shared} />
      <${Wiring} sides=${sides} layout=${layout} selected=${selected} ...${shared} />
      <${Side} rows=${sides[1].rows} bars=${layout.bars} ...${shared} />
    </div>
  `;
}
