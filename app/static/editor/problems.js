// The state of the check, and the list of what it has found. A click leads to the field.
import { go } from "../common/address.js";
import { Icon } from "../common/icons.js";
import { capitalised, t } from "../common/language.js";
import { html, useState } from "../common/view.js";
import { Dialog } from "../common/widgets.js";
import { pathTitle } from "../forms/words.js";
import { sectionOf } from "./settings-page.js";

/** Opens the page on which a finding can be mended. Answers false if only the YAML can show it. */
function reveal(session, { path, culprits }) {
  if (culprits.length) {
    session.update({ selection: null });
    go("study", session.id, "system");
  } else if (!path.length || path[0] === "format" || !session.isReadable) {
    return false;
  } else if (["components", "buses", "series"].includes(path[0])) {
    session.update({ selection: path.length > 1 ? path.slice(0, 2) : null, focus: path });
    go("study", session.id, path[0] === "series" ? "data" : "system");
  } else {
    session.update({ focus: path });
    go("study", session.id, "settings", sectionOf(path[0]));
  }
  return true;
}

export function ProblemList({ session, findings, onChosen }) {
  return html`
    <ul class="problem-list">
      ${findings.slice(0, 100).map(
        (finding) => html`
          <li>
            <button
              type="button"
              class=${finding.level}
              onClick=${() => {
                const isShown = reveal(session, finding);
                onChosen?.(isShown);
              }}>
              <${Icon} name=${finding.level} />
              <span>
                <b>${pathTitle(session, finding.path)}</b>
                ${capitalised(finding.message)}
              </span>
            </button>
          </li>
        `,
      )}
    </ul>
  `;
}

export function ProblemsButton({ session, showYaml }) {
  const [isOpen, setOpen] = useState(false);
  const errors = session.errors.length;
  const count = session.findings.length;
  let [level, text] = ["check", t("No problems")];
  if (errors) [level, text] = ["error", errors === 1 ? t("1 problem") : t("{count} problems", { count: errors })];
  else if (count) [level, text] = ["warning", count === 1 ? t("1 warning") : t("{count} warnings", { count })];
  if (!session.checks) [level, text] = ["info", t("Checking …")];

  function onChosen(isShown) {
    setOpen(false);
    if (!isShown) showYaml();
  }

  return html`
    <button
      type="button"
      class="button status ${level}"
      aria-live="polite"
      aria-busy=${!session.isChecked}
      onClick=${() => setOpen(true)}>
      ${
        session.isChecked
          ? html`
              <${Icon} name=${level} />
            `
          : html`
              <span class="spinner" />
            `
      }${text}
    </button>
    ${
      isOpen &&
      html`
        <${Dialog} title=${t("What the check has found")} onClose=${() => setOpen(false)}>
          ${
            !count &&
            html`
              <p>${t("The study is valid, and nothing in it looks like a slip.")}</p>
            `
          }
          <${ProblemList} session=${session} findings=${session.findings} onChosen=${onChosen} />
        <//>
      `
    }
  `;
}
