// The frame around an open study: its tabs, its tools, and the YAML beside them.
import { go, link } from "../common/address.js";
import { language, later, t } from "../common/language.js";
import { call, useTask } from "../common/server.js";
import { TopBar } from "../common/top-bar.js";
import { html, useEffect, useErrorBoundary, useMemo, useState } from "../common/view.js";
import { Button, Empty, FailureNotice, IconButton, Notice, Waiting } from "../common/widgets.js";
import { DataPage } from "../data/data-page.js";
import { Editing } from "../forms/editing.js";
import { pathTitle, stated } from "../forms/words.js";
import { DecidePage } from "../results/decide-page.js";
import { RunPage } from "../results/run-page.js";
import { ProblemsButton } from "./problems.js";
import { Session } from "./session.js";
import { SettingsPage } from "./settings-page.js";
import { SystemPage } from "./system-page.js";
import { YamlPane } from "./yaml-pane.js";

const TABS = {
  data: [later("Data"), DataPage],
  system: [later("System"), SystemPage],
  settings: [later("Assumptions"), SettingsPage],
  run: [later("Run"), RunPage],
  decide: [later("Decide"), DecidePage],
};
const FORM_TABS = ["data", "system", "settings"];
const MOST_NAMED_KEYS = 6;

function useSession(id) {
  const [, setRound] = useState(0);
  const session = useMemo(() => new Session(id, () => setRound((round) => round + 1)), [id]);
  useEffect(() => {
    const onFocus = () => session.lookAtDisk();
    const onKey = (event) => shortcut(session, event);
    const onLeave = (event) => session.isUnkept && event.preventDefault();
    session.open();
    addEventListener("beforeunload", onLeave);
    addEventListener("focus", onFocus);
    addEventListener("keydown", onKey);
    return () => {
      removeEventListener("beforeunload", onLeave);
      removeEventListener("focus", onFocus);
      removeEventListener("keydown", onKey);
    };
  }, [session]);
  useEffect(() => {
    if (session.isOpen) session.recheck();
  }, [language]);
  return session;
}

function shortcut(session, event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  const key = event.key.toLowerCase();
  // Elsewhere the fields are no part of the study, and undo is the browser's.
  const isEditing = !event.target.closest?.(".not-the-study, dialog");
  if (key === "s") session.save();
  else if (isEditing && (key === "y" || (key === "z" && event.shiftKey))) session.redo();
  else if (isEditing && key === "z") session.undo();
  else return;
  event.preventDefault();
}

function Banners({ session }) {
  const copying = useTask();
  const saveCopy = () =>
    copying.run(async () => go("study", await call("save_copy", { study: session.id, text: session.text })));
  const dismiss = (changes) => html`
    <${IconButton} icon="close" label=${t("Close")} onClick=${() => session.update(changes)} />
  `;
  if (session.isChangedOnDisk) {
    const actions = html`
      <${Button} onClick=${saveCopy} busy=${copying.busy}>${t("Save mine as a copy")}<//>
      <${Button} onClick=${() => session.loadFromDisk()}>${t("Load the file on disk")}<//>
    `;
    return html`
      <${Notice} level="warning" actions=${actions}>
        ${copying.failure?.message ?? t("The file has changed on disk since you opened it. It will not be overwritten.")}
      <//>
    `;
  }
  if (session.failure) {
    return html`
      <${Notice} level="error" actions=${dismiss({ failure: null })}>${session.failure.message}<//>
    `;
  }
  if (session.draftFailure)
    return html`
      <${Notice} level="warning">${session.draftFailure}<//>
    `;
  if (session.alsoChanged.length) {
    const titles = session.alsoChanged.slice(0, MOST_NAMED_KEYS).map((path) => pathTitle(session, path));
    if (session.alsoChanged.length > MOST_NAMED_KEYS) titles.push("…");
    return html`
      <${Notice} level="warning" actions=${dismiss({ alsoChanged: [] })}>
        ${t("These share the value, and have changed with it: {keys}", { keys: titles.join("; ") })}
      <//>
    `;
  }
  if (!session.isRestored) return null;
  const actions = html`
    <${Button} onClick=${() => session.loadFromDisk()}>${t("Discard them")}<//>
    ${dismiss({ isRestored: false })}
  `;
  return html`
    <${Notice} actions=${actions}>${t("Your unsaved changes are back.")}<//>
  `;
}

/** A study that the forms cannot draw must still be open to repair. */
function Tab({ session, tab, part, showYaml }) {
  const [fault, recover] = useErrorBoundary((error) => console.error(error));
  useEffect(() => fault && recover(), [session.text]);
  if (FORM_TABS.includes(tab) && (fault || !session.isReadable)) {
    const action = html`
      <div class="row">
        <${Button} icon="code" onClick=${showYaml}>${t("Show the YAML")}<//>
        ${
          session.canUndo &&
          html`
            <${Button} icon="undo" onClick=${() => session.undo()}>${t("Undo")}<//>
          `
        }
      </div>
    `;
    return html`
      <${Empty} icon="error" title=${t("The forms cannot read this text")} action=${action}>
        ${session.errors[0]?.message}
      <//>
    `;
  }
  if (fault)
    return html`
      <${FailureNotice}
        failure=${{ message: t("This page could not be drawn. Your work is kept.") }}
        again=${recover} />
    `;
  const address = (...parts) => link("study", session.id, ...parts);
  return html`
    <${TABS[tab][1]} session=${session} part=${part} address=${address} />
  `;
}

export function StudyPage({ id, tab: asked, part }) {
  const session = useSession(id);
  const [showsYaml, setShowsYaml] = useState(false);
  const tab = Object.hasOwn(TABS, asked ?? "") ? asked : "system";
  if (!session.isOpen) {
    return html`
      <${TopBar} title=${id} />
      <main class="page">
        ${
          session.failure
            ? html`
                <${FailureNotice} failure=${session.failure} />
              `
            : html`
                <${Waiting}>${t("Opening the study …")}<//>
              `
        }
      </main>
    `;
  }
  const tabs = Object.entries(TABS).map(([name, [label]]) => [link("study", id, name), t(label), name === tab]);
  const showYaml = () => setShowsYaml(true);
  return html`
    <${Editing.Provider} value=${{ session }}>
      <${TopBar} title=${stated(session.data.report?.title) || String(session.data.name ?? id)} tabs=${tabs}>
        <${ProblemsButton} session=${session} showYaml=${showYaml} />
        <${IconButton} icon="undo" label=${t("Undo")} disabled=${!session.canUndo} onClick=${() => session.undo()} />
        <${IconButton} icon="redo" label=${t("Redo")} disabled=${!session.canRedo} onClick=${() => session.redo()} />
        <${Button} kind="plain" icon="code" aria-pressed=${showsYaml} onClick=${() => setShowsYaml(!showsYaml)}>YAML<//>
        <${Button} kind=${session.isDirty ? "save" : "plain saved"} onClick=${() => session.save()}>
          ${session.isDirty ? t("Save") : t("Saved")}
        <//>
      <//>
      <div class="banners"><${Banners} session=${session} /></div>
      <div class="workbench">
        <main><${Tab} key=${tab} session=${session} tab=${tab} part=${part} showYaml=${showYaml} /></main>
        ${
          showsYaml &&
          html`
            <${YamlPane} session=${session} />
          `
        }
      </div>
    <//>
  `;
}
