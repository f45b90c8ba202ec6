// The report's own page within the app, and the saving of pages, papers and tables.
import { later, t } from "../common/language.js";
import { call, useAnswer, useTask } from "../common/server.js";
import { html, useEffect, useRef, useState } from "../common/view.js";
import { Button, FailureNotice, IconButton, Notice, Waiting } from "../common/widgets.js";

const KINDS = {
  pdf: later("Paper (PDF)"),
  docx: later("Word"),
  xlsx: later("Tables (Excel)"),
  html: later("Web page"),
};

/** `onDesign` is told of the design that the reader selects in the page. */
export function ReportFrame({ action, parameters, version, waiting, onDesign }) {
  const { answer, failure, busy, again } = useAnswer(action, parameters, { version });
  const frame = useRef();
  useEffect(() => {
    const listen = ({ source, data }) => {
      if (source === frame.current?.contentWindow && Number.isInteger(data?.design)) onDesign?.(data.design);
    };
    addEventListener("message", listen);
    return () => removeEventListener("message", listen);
  }, [onDesign]);
  if (busy)
    return html`
      <${Waiting} cancel=${() => call("cancel", { task: "writing" })}>${waiting}<//>
    `;
  if (failure)
    return html`
      <div class="sheet"><${FailureNotice} failure=${failure} again=${again} /></div>
    `;
  return html`
    <iframe key=${answer} ref=${frame} title=${t("Report")} src="/internal/pages/${answer}" />
  `;
}

function downloadAddress(file) {
  return `/internal/download?${new URLSearchParams({ file })}`;
}

/** A document is written into the folder, and also handed to the browser. `action` is the route that writes it. */
export function SaveButtons({ action, subject, disabled }) {
  const task = useTask();
  const [kind, setKind] = useState(null);
  const [saved, setSaved] = useState(null);

  function save(chosen) {
    setKind(chosen);
    setSaved(null);
    task.run(async () => {
      const file = await call(action, { kind: chosen, ...subject });
      setSaved(file);
      Object.assign(document.createElement("a"), { href: downloadAddress(file), download: "" }).click();
    });
  }

  const close = html`
    <${IconButton} icon="close" label=${t("Close")} onClick=${() => task.run(async () => setSaved(null))} />
  `;
  return html`
    <div class="row save-buttons" role="group" aria-label=${t("Save as")}>
      ${Object.entries(KINDS).map(
        ([each, label]) => html`
          <${Button}
            icon="download"
            kind=${each === "pdf" && "primary"}
            busy=${task.busy && each === kind}
            disabled=${task.busy || disabled}
            onClick=${() => save(each)}>
            ${t(label)}
          <//>
        `,
      )}
      <div class="toast">
        ${
          saved &&
          html`
            <${Notice} level="check" actions=${close}>
              ${t("Saved in your folder as")}${" "}
              <a href=${downloadAddress(saved)} download>${saved}</a>
            <//>
          `
        }
        ${
          task.failure &&
          html`
            <${Notice} level="error" actions=${close}>${task.failure.message}<//>
          `
        }
      </div>
    </div>
  `;
}
