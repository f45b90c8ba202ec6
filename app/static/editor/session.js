// An open study. Its text is the one truth: the server patches it for the forms, reads it, and keeps it as a draft.
import { samePath, valueAt, withValue } from "../common/paths.js";
import { call } from "../common/server.js";

const PAUSE_BEFORE_CHECK = 60;
const MOST_UNDO_STEPS = 300;

export class Session {
  text = "";
  savedText = "";
  /** Of the file on which the text builds. */
  version = "";
  /** What the forms show. It follows an edit at once, before the server has answered. */
  data = {};
  isReadable = true;
  lines = [];
  /** The last check: findings, diagram, sizes and so on. */
  outline = { findings: [] };
  checkedText = null;
  checks = 0;
  isOpen = false;
  isRestored = false;
  isChangedOnDisk = false;
  failure = null;
  /** Why the server could not keep the draft. */
  draftFailure = null;
  /** The keys that have followed the last edit, as they take its value over by a YAML anchor. */
  alsoChanged = [];
  /** The entry that the System or Data page has open, and the field that is to get the focus. */
  selection = null;
  focus = null;
  /** The buses and plants that a failed run has named. */
  blame = null;

  #past = [];
  #future = [];
  #lastEdited = null;
  #waiting = [];
  #working = null;
  #isChecking = false;
  #timer;

  constructor(id, notify) {
    this.id = id;
    this.notify = notify;
  }

  get isDirty() {
    return this.text !== this.savedText || this.#waiting.some((edit) => edit.changes);
  }
  get isChecked() {
    return this.checkedText === this.text && !this.#working;
  }
  /** Whether there are edits that the server has not yet kept as a draft. */
  get isUnkept() {
    return this.#waiting.length > 0 || (Boolean(this.draftFailure) && this.isDirty);
  }
  get canUndo() {
    return this.#past.length > 0;
  }
  get canRedo() {
    return this.#future.length > 0;
  }
  get findings() {
    return this.outline.findings;
  }
  get errors() {
    return this.findings.filter((finding) => finding.level === "error");
  }

  update(changes) {
    Object.assign(this, changes);
    this.notify();
  }

  async open() {
    try {
      const { text, version, draft } = await call("open", { study: this.id });
      this.savedText = text;
      this.version = draft?.version ?? version;
      this.isRestored = Boolean(draft);
      this.isChangedOnDisk = this.version !== version;
      this.#past = draft ? [text] : [];
      await this.#show(draft?.text ?? text);
      this.update({ isOpen: !this.failure });
    } catch (failure) {
      this.update({ failure });
    }
  }

  get(path) {
    return valueAt(this.data, path);
  }

  /** `undefined` removes the key. Keystrokes in one field make one step to undo. */
  set(path, value, isTyping = false) {
    this.change([value === undefined ? { path, remove: true } : { path, value }], isTyping ? path : null);
  }

  /** Several changes as one step. */
  change(changes, field = null) {
    for (const { path, value, remove, rename } of changes) {
      const isIdle = rename !== undefined || (remove && this.get(path) === undefined);
      if (!isIdle) this.data = withValue(this.data, path, remove ? undefined : value);
    }
    const last = this.#waiting.at(-1);
    if (last?.changes && samePath(last.field, field)) last.changes = changes;
    else this.#waiting.push({ changes, field });
    this.#work();
  }

  type(text) {
    this.#record(["the text itself"]);
    this.#show(text);
  }

  async undo() {
    await this.#working;
    this.#step(this.#past, this.#future);
  }

  async redo() {
    await this.#working;
    this.#step(this.#future, this.#past);
  }

  /** Answers whether the file now holds the text. */
  async save() {
    await (this.#waiting.length ? this.#work() : this.#working);
    if (this.#waiting.length) return false;
    const text = this.text;
    try {
      const version = await call("save", { study: this.id, text, version: this.version });
      this.#lastEdited = null;
      this.update({ version, savedText: text, isRestored: false, isChangedOnDisk: false, failure: null });
      if (this.errors.length) this.recheck();
      return true;
    } catch (failure) {
      this.update(failure.kind === "conflict" ? { isChangedOnDisk: true } : { failure });
      return false;
    }
  }

  /** Takes the file's text. The user's own stays within reach of undo. */
  async loadFromDisk() {
    await this.#working;
    try {
      const { text, version } = await call("open", { study: this.id });
      this.#record(null);
      Object.assign(this, { savedText: text, version, isChangedOnDisk: false, isRestored: false });
      await this.#show(text);
    } catch (failure) {
      this.update({ failure });
    }
  }

  /** Another program may have written the study or its data while the window was away. */
  async lookAtDisk() {
    const known = this.version;
    const version = await call("version", { study: this.id }).catch(() => known);
    if (!this.isOpen || this.version !== known) return;
    if (version === known || version === null) this.recheck();
    else if (this.isDirty) this.update({ isChangedOnDisk: true });
    else await this.loadFromDisk();
  }

  recheck() {
    this.checkedText = null;
    this.#check();
  }

  #step(from, to) {
    if (!from.length) return;
    to.push(this.text);
    this.#lastEdited = null;
    this.isRestored = false;
    this.#show(from.pop());
  }

  #record(field) {
    if (!samePath(field, this.#lastEdited)) this.#past = [...this.#past, this.text].slice(-MOST_UNDO_STEPS);
    this.#lastEdited = field;
    this.#future = [];
    this.blame = null;
  }

  #show(text) {
    this.text = text;
    this.#waiting = [{}];
    return this.#work();
  }

  #work() {
    this.#working ??= this.#sendEdits();
    this.notify();
    return this.#working;
  }

  async #sendEdits() {
    while (this.#waiting.length) {
      const edit = this.#waiting.shift();
      const { changes, field } = edit;
      const text = this.text;
      try {
        const answer = await call("edit", { study: this.id, text, version: this.version, changes: changes ?? [] });
        if (this.text === text) this.#take(answer, changes, field);
      } catch (failure) {
        this.failure = failure;
        if (failure.kind === "offline") {
          this.#waiting.unshift(edit); // it goes with the next edit or save
          break;
        }
        // The forms ran ahead, and go back to what the text holds.
        if (changes) this.#waiting = [{}];
      }
    }
    this.#working = null;
    this.notify();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), PAUSE_BEFORE_CHECK);
  }

  #take(answer, changes, field) {
    if (answer.text !== this.text) this.#record(field);
    if (changes || this.failure?.kind === "offline") this.failure = null;
    this.text = answer.text;
    this.lines = answer.lines;
    this.alsoChanged = answer.also_changed;
    this.draftFailure = answer.draft_failure;
    this.isReadable = answer.data !== null;
    if (answer.data && !this.#waiting.length) this.data = answer.data;
  }

  async #check() {
    const text = this.text;
    if (this.#isChecking || this.checkedText === text) return;
    this.#isChecking = true;
    try {
      const answer = await call("check", { study: this.id, text });
      this.outline = { ...this.outline, ...answer, diagram: answer.diagram ?? this.outline.diagram };
    } catch (failure) {
      this.outline = {
        ...this.outline,
        findings: [{ level: "error", message: failure.message, path: [], culprits: [] }],
      };
    }
    this.#isChecking = false;
    this.update({ checkedText: text, checks: this.checks + 1 });
    this.#check();
  }
}
