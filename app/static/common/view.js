// Preact, with htm in place of JSX, so that the browser runs these files as they are. All text is set as text.
// htm drops spaces at a line break, and the formatter breaks lines freely, so a space that counts is written ${" "}.
import htm from "../vendor/htm.js";
import { h } from "../vendor/preact.js";

export { createContext, render } from "../vendor/preact.js";
export {
  useContext,
  useEffect,
  useErrorBoundary,
  useId,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from "../vendor/preact-hooks.js";

export const html = htm.bind(h);

/** Joins the class names that apply. */
export function classes(...names) {
  return names.filter(Boolean).join(" ");
}
