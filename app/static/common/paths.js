// Reading and changing a study's data by key paths. Users choose the keys, so none is looked up in a prototype.

export function isMapping(value) {
  return value !== null && typeof value === "object" && !Array.isArray(value);
}

export function own(holder, key) {
  return holder !== null && typeof holder === "object" && Object.hasOwn(holder, key) ? holder[key] : undefined;
}

export function valueAt(data, path) {
  return path.reduce(own, data);
}

export function entriesOf(value) {
  return isMapping(value) ? Object.entries(value) : [];
}

export function keysOf(value) {
  return isMapping(value) ? Object.keys(value) : [];
}

/** A copy with this value at the path. `undefined` removes the key. */
export function withValue(data, [step, ...rest], value) {
  const inner = rest.length ? withValue(own(data, step), rest, value) : value;
  if (typeof step === "number") {
    const items = Array.isArray(data) ? data : [];
    return inner === undefined ? items.toSpliced(step, 1) : items.toSpliced(step, 1, inner);
  }
  const copy = { ...(isMapping(data) ? data : {}), [step]: inner };
  if (inner === undefined) delete copy[step];
  return copy;
}

export function startsWith(path, start) {
  return start.length <= path.length && start.every((step, at) => String(step) === String(path[at]));
}

export function samePath(one, other) {
  return Boolean(one && other) && one.length === other.length && startsWith(one, other);
}

/** Each number, text and switch, with its path. */
export function leaves(data, path = []) {
  if (data === null || typeof data !== "object") return [[path, data]];
  const entries = Array.isArray(data) ? [...data.entries()] : Object.entries(data);
  return entries.flatMap(([step, value]) => leaves(value, [...path, step]));
}

/** The name itself, or the name with the first number that is free. */
export function freeName(name, taken) {
  let free = name;
  for (let number = 2; taken.includes(free); number++) free = `${name}_${number}`;
  return free;
}
