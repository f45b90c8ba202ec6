// The address holds the reader's place and choices, as in #explore?max.cost=5000, so they outlast a reload.
"use strict";

/** The value of each control before the reader has touched it. */
const untouched = new Map();
const MOST_REMEMBERED = 2000; // selected designs: a longer address may be cut off

function addressParts() {
  const [place, query = ""] = location.hash.slice(1).split("?");
  const [tab, design] = place.split("/");
  return { place, tab, design, query };
}

const nameOf = (control) => control.name || control.id;
const valueOf = (control) => (control.type === "checkbox" ? String(control.checked) : control.value);

function rememberChoices() {
  if (!untouched.size) return;
  const choices = new URLSearchParams();
  for (const [control, first] of untouched) if (valueOf(control) !== first) choices.set(nameOf(control), valueOf(control));
  const ids = [...state.selected].slice(0, MOST_REMEMBERED).map((row) => data.front.ids[row]);
  if (ids.length) choices.set("selected", ids.join("."));
  const sorted = listing.columns.indexOf(listing.column);
  if (sorted || listing.falling) choices.set("sort", `${listing.falling ? "-" : ""}${sorted}`);
  const query = String(choices);
  if (query === addressParts().query) return;
  try {
    history.replaceState(null, "", `#${addressParts().place}${query && "?"}${query}`);
  } catch {
    // Safari allows only a hundred changes in ten seconds. The next one catches up.
  }
}

/** Sets each control as a reader would have, so that its own handler does the rest. */
function restoreChoices() {
  const choices = new URLSearchParams(addressParts().query);
  const controls = [...document.querySelectorAll(".explorer :is(aside, .menus) :is(input, select)")];
  const firsts = controls.map(valueOf);
  for (const control of controls.filter((each) => choices.has(nameOf(each)))) {
    const value = choices.get(nameOf(control));
    if (control.options && ![...control.options].some((option) => option.value === value)) continue;
    if (control.type === "checkbox") control.checked = value === "true";
    else control.value = value;
    control.closest("details")?.setAttribute("open", "");
    for (const kind of ["input", "change"]) control.dispatchEvent(new Event(kind));
  }
  const sort = choices.get("sort") ?? "0";
  listing.column = listing.columns[Math.abs(sort)] ?? listing.columns[0];
  listing.falling = sort.startsWith("-");
  const wanted = new Set((choices.get("selected") ?? "").split(".").map(Number));
  controls.forEach((control, k) => untouched.set(control, firsts[k]));
  listeners.push(rememberChoices);
  select([...data.front.ids.keys()].filter((row) => wanted.has(data.front.ids[row])));
}
