// Takes a file by drop or by choice, and copies it into the folder.
import { Icon } from "../common/icons.js";
import { t } from "../common/language.js";
import { upload, useTask } from "../common/server.js";
import { classes, html, useState } from "../common/view.js";
import { FailureNotice } from "../common/widgets.js";

/** `onFile` gets the copy's path from the study. */
export function DropZone({ study, onFile, label, kinds }) {
  const task = useTask();
  const [isOver, setOver] = useState(false);

  function take(files) {
    setOver(false);
    task.run(async () => {
      for (const file of files) onFile(await upload(file, study));
    });
  }

  function onChange(event) {
    take([...event.currentTarget.files]);
    event.currentTarget.value = "";
  }

  return html`
    <label
      class=${classes("drop-zone", isOver && "over")}
      onDragOver=${() => setOver(true)}
      onDragLeave=${() => setOver(false)}
      onDrop=${(event) => take([...event.dataTransfer.files])}>
      ${
        task.busy
          ? html`
              <span class="spinner" />
            `
          : html`
              <${Icon} name="upload" />
            `
      }
      <b>${label ?? t("Drop a file here, or choose one")}</b>
      <small>${kinds ?? t("CSV, Excel or a weather file. It is copied into the folder.")}</small>
      <input type="file" onChange=${onChange} />
    </label>
    <${FailureNotice} failure=${task.failure} />
  `;
}
