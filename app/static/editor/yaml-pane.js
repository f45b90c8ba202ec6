// The study's text beside the forms. It scrolls to the open entry, and marks the lines of findings.
import { capitalised, t } from "../common/language.js";
import { samePath } from "../common/paths.js";
import { html, useEffect, useRef } from "../common/view.js";

/** As in editor.css. */
const LINE_HEIGHT = 19;

export function YamlPane({ session }) {
  const area = useRef();
  const backdrop = useRef();
  const count = session.text.split("\n").length;
  const selected = session.lines.find(([path]) => samePath(path, session.selection?.slice(0, 2)))?.[1];
  const placed = session.findings.filter((finding) => finding.line).slice(0, 100);
  const marks = [...(selected ? [{ line: selected, level: "selected" }] : []), ...placed];

  function scrollTo(line) {
    area.current.scrollTop = (line - 6) * LINE_HEIGHT;
  }

  function moveCursorTo(line) {
    const position = session.text.split("\n", line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    area.current.focus();
    area.current.setSelectionRange(position, position);
    scrollTo(line);
  }

  useEffect(() => {
    if (selected) scrollTo(selected);
  }, [String(session.selection)]);

  function onScroll(event) {
    backdrop.current.style.translate = `0 ${-event.currentTarget.scrollTop}px`;
  }

  return html`
    <aside class="yaml" aria-label="YAML">
      <h2>${session.id}</h2>
      <div class="yaml-text">
        <div class="backdrop" ref=${backdrop} aria-hidden="true">
          ${marks.map(
            ({ line, level }) => html`
              <div class=${level} style=${{ top: `${(line - 1) * LINE_HEIGHT}px` }} />
            `,
          )}
          <pre>${Array.from({ length: count }, (_, at) => at + 1).join("\n")}</pre>
        </div>
        <textarea
          ref=${area}
          aria-label=${t("The study as YAML")}
          spellcheck=${false}
          wrap="off"
          value=${session.text}
          onInput=${(event) => session.type(event.currentTarget.value)}
          onScroll=${onScroll} />
      </div>
      ${
        placed.length > 0 &&
        html`
          <ul class="yaml-findings">
            ${placed.map(
              ({ line, level, message }) => html`
                <li>
                  <button type="button" class="finding ${level}" onClick=${() => moveCursorTo(line)}>
                    ${`${t("Line {line}", { line })}: ${capitalised(message)}`}
                  </button>
                </li>
              `,
            )}
          </ul>
        `
      }
    </aside>
  `;
}
