// The part of the address after # names the page, so that a reload and the back button work.
import { useEffect, useState } from "./view.js";

export function link(...parts) {
  return `#/${parts.filter(Boolean).map(encodeURIComponent).join("/")}`;
}

export function go(...parts) {
  location.hash = link(...parts);
}

function currentParts() {
  try {
    return location.hash.slice(2).split("/").map(decodeURIComponent);
  } catch {
    return [""];
  }
}

export function useAddress() {
  const [parts, setParts] = useState(currentParts);
  useEffect(() => {
    const follow = () => setParts(currentParts());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return parts;
}
