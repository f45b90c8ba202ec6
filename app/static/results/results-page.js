// All runs of the folder, also those whose study is not in it.
import { link } from "../common/address.js";
import { t } from "../common/language.js";
import { TopBar } from "../common/top-bar.js";
import { html } from "../common/view.js";
import { DecidePage } from "./decide-page.js";
import { RunPage } from "./run-page.js";

export function ResultsPage({ tab, part }) {
  const address = (...parts) => link("results", ...parts);
  const tabs = [
    [address("run", part), t("Run"), tab !== "decide"],
    [address("decide", part), t("Decide"), tab === "decide"],
  ];
  return html`
    <${TopBar} title=${t("All runs")} tabs=${tabs} />
    <div class="workbench">
      <main><${tab === "decide" ? DecidePage : RunPage} session=${null} part=${part} address=${address} /></main>
    </div>
  `;
}
