// Small parts that all pages use.
import { Icon } from "./icons.js";
import { t } from "./language.js";
import { classes, html, useEffect, useId, useLayoutEffect, useRef, useState } from "./view.js";

export function Button({ icon, kind, busy, children, ...rest }) {
  const mark = busy
    ? html`
        <span class="spinner" />
      `
    : icon &&
      html`
        <${Icon} name=${icon} />
      `;
  return html`
    <button type="button" class=${classes("button", kind)} ...${rest} disabled=${busy || rest.disabled}>
      ${mark}${children}
    </button>
  `;
}

export function IconButton({ icon, label, ...rest }) {
  return html`
    <button type="button" class="icon-button" title=${label} aria-label=${label} ...${rest}>
      <${Icon} name=${icon} />
    </button>
  `;
}

/** `level` is error, warning, info or check. */
export function Notice({ level = "info", children, actions }) {
  return html`
    <div class="notice ${level}" role=${level === "error" ? "alert" : "status"}>
      <${Icon} name=${level} />
      <div class="text">${children}</div>
      ${
        actions &&
        html`
          <div class="actions">${actions}</div>
        `
      }
    </div>
  `;
}

export function FailureNotice({ failure, again }) {
  if (!failure) return null;
  const retry =
    again &&
    html`
      <${Button} onClick=${again}>${t("Try again")}<//>
    `;
  const level = failure.kind === "cancelled" ? "info" : "error";
  const message = failure.kind === "cancelled" ? t("Cancelled.") : failure.message;
  return html`
    <${Notice} level=${level} actions=${retry}>${message}<//>
  `;
}

export function Waiting({ children, cancel }) {
  return html`
    <div class="waiting" role="status">
      <span class="spinner" />
      ${children}
      ${
        cancel &&
        html`
          <${Button} onClick=${cancel}>${t("Cancel")}<//>
        `
      }
    </div>
  `;
}

export function Empty({ icon, title, children, action }) {
  return html`
    <div class="empty">
      <${Icon} name=${icon} />
      <h2>${title}</h2>
      <p>${children}</p>
      ${action}
    </div>
  `;
}

export function Facts({ facts }) {
  return html`
    <dl class="facts">
      ${facts.map(
        ([label, value, unit]) => html`
          <div>
            <dt>${label}</dt>
            <dd>
              ${value}${" "}
              <small>${unit}</small>
            </dd>
          </div>
        `,
      )}
    </dl>
  `;
}

/** The browser's own modal dialog, which holds the focus and closes on Escape. */
export function Dialog({ title, onClose, wide, children }) {
  const element = useRef();
  const id = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement;
    const dialog = element.current;
    dialog.showModal();
    return () => {
      dialog.close();
      opener?.focus();
    };
  }, []);
  return html`
    <dialog ref=${element} class=${classes(wide && "wide")} aria-labelledby=${id} onCancel=${onClose}>
      <header>
        <h2 id=${id}>${title}</h2>
        <${IconButton} icon="close" label=${t("Close")} onClick=${onClose} />
      </header>
      <div class="body">${children}</div>
    </dialog>
  `;
}

/** Its content is made only while it is open, which keeps a study of many entries quick.
 * It `begins` open, or is `forced` open. */
export function Fold({ summary, begins, forced, kind, children }) {
  const [isOpen, setOpen] = useState(Boolean(begins || forced));
  useEffect(() => {
    if (forced) setOpen(true);
  }, [forced]);
  return html`
    <details class=${kind} open=${isOpen} onToggle=${(event) => setOpen(event.currentTarget.open)}>
      <summary>${summary}</summary>
      ${isOpen && children}
    </details>
  `;
}

/** A ref for an element, and that element's present width. */
export function useWidth() {
  const element = useRef();
  const [width, setWidth] = useState(600);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(Math.max(entry.contentRect.width, 240)));
    observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return [element, width];
}
