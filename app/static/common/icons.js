// Line icons on a grid of 24 by 24.
import { html } from "./view.js";

const SHAPES = {
  add: "M12 5v14M5 12h14",
  close: "M6 6l12 12M18 6L6 18",
  check: "M5 13l4 4L19 7",
  undo: "M9 14L4 9l5-5M4 9h10a6 6 0 010 12h-3",
  redo: "M15 14l5-5-5-5M20 9H10a6 6 0 000 12h3",
  warning: "M12 4L2.5 20h19zM12 10v4M12 17v.01",
  error: "M12 3a9 9 0 100 18 9 9 0 000-18M12 8v5M12 16v.01",
  info: "M12 3a9 9 0 100 18 9 9 0 000-18M12 11v5M12 8v.01",
  remove: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
  upload: "M12 16V4M7 9l5-5 5 5M4 16v4h16v-4",
  download: "M12 4v12M7 11l5 5 5-5M4 17v3h16v-3",
  play: "M7 4l13 8-13 8z",
  stop: "M6 6h12v12H6z",
  code: "M8 7l-5 5 5 5M16 7l5 5-5 5",
  next: "M5 12h14M13 6l6 6-6 6",
  chart: "M4 4v16h16M7 15l4-5 3 3 5-7",
  file: "M6 3h8l5 5v13H6zM14 3v5h5",
  sun: "M12 8a4 4 0 100 8 4 4 0 000-8M12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.5 1.5M17.5 17.5L19 19M5 19l1.5-1.5M17.5 6.5L19 5",
  wind: "M3 8h11a3 3 0 10-3-3M3 12h16a3 3 0 11-3 3M3 16h7a2.5 2.5 0 11-2.5 2.5",
  flame: "M12 3c1 4 6 6 6 12a6 6 0 01-12 0c0-3 2-4 3-6 1 1 1.5 2 2 2 1-2 1.5-5 1-8z",
  bolt: "M13 2L5 14h6l-1 8 9-13h-6z",
  battery: "M3 8h16v9H3zM21 11v3M7 11v3M11 11v3",
  tank: "M6 6c0-4 12-4 12 0v12c0 4-12 4-12 0zM6 12c4-2 8 2 12 0",
  pump: "M12 3a9 9 0 100 18 9 9 0 000-18M8 4l12 5M8 20l12-5",
  snow: "M12 3v18M4 7.5l16 9M4 16.5l16-9",
  ground: "M3 7h18M9 3v14a3 3 0 006 0V3",
  house: "M3 11l9-7 9 7M6 10v10h12V10M10 20v-5h4v5",
  factory: "M3 20V10l6 4v-4l6 4V4h5v16z",
  town: "M3 20V9h7v11M10 20V4h8v16M2 20h20M13 8h2M13 12h2",
  car: "M3 16v-4l3-6h12l3 6v4zM3 12h18M7 16v2M17 16v2",
  import: "M14 4h6v16h-6M3 12h12M11 8l4 4-4 4",
  export: "M10 4H4v16h6M9 12h12M17 8l4 4-4 4",
  link: "M4 8h15M15 4l4 4-4 4M20 16H5M9 12l-4 4 4 4",
  box: "M4 5h16v14H4zM4 19L20 5",
};

export function Icon({ name }) {
  return html`
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${SHAPES[name] ?? SHAPES.box} /></svg>
  `;
}

const PLANT_ICONS = [
  [/^(pv|flat_plate|tube_|collector|solar)/, "sun"],
  [/^wind/, "wind"],
  [/heat_pump$/, "pump"],
  [/chiller$|^ice_/, "snow"],
  [/^(borehole|horizontal_|ground_)/, "ground"],
  [/^(electrode|electrolyser|fuel_cell)|chp$/, "bolt"],
  [/boiler$/, "flame"],
  [/^battery$/, "battery"],
  [/^(tank|pit_store|hydrogen_store|storage)$/, "tank"],
  [/^ev_fleet$/, "car"],
  [/^(demand|building_mass)$/, "house"],
  [/^renewable$/, "sun"],
];

/** For a technology of the library, or a type of component. */
export function PlantIcon({ type, colour }) {
  const name = PLANT_ICONS.find(([pattern]) => pattern.test(type))?.[1] ?? type;
  return html`
    <span class="plant-icon" style=${{ "--colour": colour ?? "#7b8794" }}><${Icon} name=${name} /></span>
  `;
}
