// Adds or changes a page. The fields and their checks are the page dialog's, sent by the server.
// The form sends only what the user has changed, so a change that is made elsewhere is kept.

import { DOUBLE_TAP_MS } from "../card/scd-display-card.js";
import { ClockField } from "./clock-field.js";
import { button, create, icon, notice, setChildren } from "./dom.js";
import { EntityList } from "./entity-list.js";
import { IconField } from "./icon-field.js";
import { Preview } from "./preview.js";
import { SelectorField } from "./selector-field.js";
import { StateWordsField } from "./state-words-field.js";

/** @import { Host } from "./home-assistant.js" */
/** @import { Answers, Control, Display, Field, FieldContext, Problems, Row } from "./types" */

const TYPING_MS = 100;
/** Answers that belong to the chosen entity, and mean nothing for another. */
const ENTITY_ANSWERS = ["attribute", "active_states", "state_words", "threshold"];

/** @type {Record<string, new (context: FieldContext) => Control>} */
const OWN_FIELDS = { icon: IconField, clock: ClockField, state_words: StateWordsField };

/** @type {(one: unknown, other: unknown) => boolean} */
const isSame = (one, other) => JSON.stringify(one ?? null) === JSON.stringify(other ?? null);

/** @type {(display: Display, id?: string) => Row | undefined} */
const findRow = ({ pages, alerts, indicators }, id) =>
  [...pages, ...alerts, ...indicators].find((row) => row.id === id);

export class PageForm {
  #host;
  #display;
  #pageId;
  /** @type {Answers} The stored page, or the first answers for a new page. */ #initial;
  /** @type {Answers} Null is an emptied field, and undefined its default. */ #changes = {};
  /** @type {Map<unknown, Answers>} For when an entity is picked again. */ #byEntity = new Map();
  /** The fields that were changed both here and elsewhere. */
  #conflicts = new Set();
  /** @type {unknown} */ #previewedState;
  #isClosed = false;
  #preview;
  #members;
  #saveButton;
  #more;
  /** @type {Map<string, {control: Control, problem: HTMLElement, element: HTMLElement}>} */
  #fields = new Map();
  /** @type {number | undefined} */ #typingTimer;
  /** @type {string | undefined} */ #warnedAbout;
  /** The fields whose errors are shown before Save, so that a form does not open with errors. */
  #touched = new Set();
  #showsAllProblems = false;
  #isSaving = false;
  #requests = 0;
  #inView = create("div.fields");
  #folded = create("div.fields");
  #problem = create("div.notices");

  /**
   * @param {Host} host
   * @param {Display} display
   * @param {string | undefined} pageId The stored page to change.
   * @param {Answers} [answers] The first answers for a new page.
   */
  constructor(host, display, pageId, answers) {
    this.#host = host;
    this.#display = display;
    this.#pageId = pageId;
    const stored = findRow(display, pageId);
    this.#initial = stored?.answers ?? answers ?? {};
    const list = answers?.alert ? "alert" : answers?.kind === "indicator" ? "indicator" : "page";
    this.title = stored?.title ?? `${host.say(`add_${list}`)} · ${display.name}`;

    this.#preview = new Preview(host, display, (label) => this.#change("label", label));
    this.#members = new EntityList(host, display, null, () => this.#showPreview());
    this.#saveButton = button(host.say("save"), () => this.#save(), "accent");
    const cancel = button(host.say("cancel"), () => this.#close());
    const summary = create("summary", {}, host.say("more_options"), icon("chevron-down"));
    this.#more = create("details", { hidden: true }, summary, this.#folded);
    this.element = create(
      "div.page-form",
      {},
      this.#preview.element,
      create(
        "div.column",
        {},
        create("ha-card.form", {}, this.#inView, this.#more),
        this.#members.element,
      ),
      create("footer", {}, this.#problem, create("div", {}, cancel, this.#saveButton)),
    );
    if (!customElements.get("ha-form")) this.#inView.before(notice("error", host.say("no_forms")));
    if (stored || !pageId) {
      this.#reload();
    } else {
      host.toast(host.explain({ translation_key: "page_gone" }));
      this.#close();
    }
  }

  get #answers() {
    return { ...this.#initial, ...this.#changes };
  }

  get hasUnsavedEdits() {
    const differs = (/** @type {string} */ name) =>
      !isSame(this.#changes[name], this.#initial[name]);
    return !this.#isClosed && Object.keys(this.#changes).some(differs);
  }

  #close() {
    this.#isClosed = true;
    this.#host.closeView(this.#display.id);
  }

  setHass() {
    this.#members.setHass();
    if (!this.element.isConnected) return;
    if (this.#entityState !== this.#previewedState) this.#showPreview();
    for (const { control } of this.#fields.values()) {
      if (control instanceof SelectorField) control.element.hass = this.#host.hass;
    }
  }

  /** @param {Display} display */
  update(display) {
    const wasAway = this.#display.problem;
    const isBack = wasAway && !display.problem;
    this.#display = display;
    this.#preview.display = display;
    this.#members.update(display);
    // These fields ask the bridge for their dots only when they are made.
    if (isBack) for (const name of Object.keys(OWN_FIELDS)) this.#fields.delete(name);
    const [before, stored] = [this.#initial, findRow(display, this.#pageId)?.answers];
    // While it is saving, the page changes because of this form.
    if (!stored || this.#isSaving || isSame(stored, before)) {
      if (isBack || (display.problem && !wasAway)) this.#reload();
      return;
    }
    this.#initial = stored;
    for (const [name, value] of Object.entries(this.#changes)) {
      const isNew = !isSame(stored[name], before[name]) && !isSame(stored[name], value);
      if (isNew) this.#conflicts.add(name);
    }
    this.#reload();
  }

  get #entityState() {
    return this.#host.hass.states[String(this.#answers.entity_id)];
  }

  #draft() {
    const answers = Object.entries(this.#pageId ? this.#changes : this.#answers);
    // JSON leaves out what is undefined, and the stored value would then be kept.
    const sent = Object.fromEntries(answers.map(([name, value]) => [name, value ?? null]));
    return { display: this.#display.id, page_id: this.#pageId, answers: sent };
  }

  #showPreview() {
    this.#previewedState = this.#entityState;
    this.#preview.show(this.#draft(), this.#answers.kind === "indicator");
  }

  /**
   * @param {string} name
   * @param {unknown} value
   */
  #change(name, value) {
    if (name === "entity_id") {
      const answers = this.#answers;
      this.#byEntity.set(answers.entity_id, answers);
      for (const key of ENTITY_ANSWERS) this.#changes[key] = this.#byEntity.get(value)?.[key];
    }
    this.#changes[name] = value ?? null;
    // A condition is incomplete while it is being built, so its errors wait for Save.
    if (name !== "condition") this.#touched.add(name);
    this.#requests++; // An answer that is on its way would bring back the old value.
    this.#saveButton.textContent = this.#host.say("save");
    clearTimeout(this.#typingTimer);
    this.#typingTimer = setTimeout(() => this.#reload(), TYPING_MS);
  }

  /** Fetch the fields that apply to the answers so far, and the preview. */
  async #reload() {
    const request = ++this.#requests;
    try {
      this.#showPreview();
      this.#preview.showStates(this.#draft());
      const form = await this.#host.call("form", this.#draft());
      if (request !== this.#requests) return;
      this.#showFields(form.fields);
      this.#showProblems(form);
      this.#members.setScope(form.scope);
    } catch (error) {
      setChildren(this.#problem, [notice("error", this.#host.explain(error))]);
    }
  }

  /** @param {Field[]} fields */
  #showFields(fields) {
    const answers = this.#answers;
    this.#fields = new Map(
      fields.map(({ name }) => [name, this.#fields.get(name) ?? this.#createField(name)]),
    );
    for (const field of fields) {
      const value = answers[field.name] === undefined ? field.default : answers[field.name];
      this.#fields.get(field.name)?.control.update(field, value ?? undefined);
    }
    const elements = (/** @type {boolean} */ isFolded) =>
      fields
        .filter(({ folded }) => folded === isFolded)
        .map(({ name }) => this.#fields.get(name)?.element);
    setChildren(this.#inView, elements(false));
    setChildren(this.#folded, elements(true));
    this.#more.hidden = !this.#folded.firstChild;
  }

  /** @param {string} name */
  #createField(name) {
    const host = this.#host;
    const kind = String(this.#answers.kind);
    const control = new (OWN_FIELDS[name] ?? SelectorField)({
      host,
      name,
      display: this.#display,
      kind,
      label: host.dialogText(`step.${kind}.data.${name}`),
      hint: host.dialogText(`step.${kind}.data_description.${name}`),
      onChange: (value) => this.#change(name, value),
    });
    const problem = create("div.notices");
    const element = create("div.field", {}, control.element, problem);
    element.dataset.name = name;
    return { control, problem, element };
  }

  /**
   * Put each problem under its field, or above the buttons if it has no field.
   * @param {Problems} problems
   */
  #showProblems({ errors, warnings, notices }) {
    const general = notices.map((problem) => notice("info", this.#host.describe(problem)));
    for (const [name, { problem }] of this.#fields) {
      const hasConflict = this.#conflicts.has(name);
      setChildren(problem, [hasConflict && notice("warning", this.#host.say("changed_elsewhere"))]);
    }
    for (const [name, problem] of Object.entries({ ...warnings, ...errors })) {
      const isError = name in errors;
      if (isError && !this.#showsAllProblems && !this.#touched.has(name)) continue;
      const element = notice(isError ? "error" : "warning", this.#host.describe(problem));
      const field = this.#fields.get(name);
      if (field) field.problem.append(element);
      else general.push(element);
    }
    setChildren(this.#problem, general);
    if (this.#folded.querySelector(".field > .notices > *")) this.#more.open = true;
  }

  async #save() {
    if (this.#isSaving) return;
    const host = this.#host;
    clearTimeout(this.#typingTimer);
    this.#requests++;
    const answers = JSON.stringify(this.#answers);
    const fields = { ...this.#draft(), accept_warnings: answers === this.#warnedAbout };
    this.#isSaving = this.#saveButton.disabled = true;
    const result = await host.attempt("save", fields);
    if (!this.element.isConnected) return;
    if (result?.saved) {
      if (result.notices.length) host.toast(host.describe(result.notices[0]));
      this.#close();
      return;
    }

    if (result) {
      this.#showsAllProblems = true;
      await this.#reload();
      this.#showProblems(result);
      if (!Object.keys(result.errors).length) {
        this.#warnedAbout = answers;
        this.#saveButton.textContent = host.say("save_anyway");
      }
      this.element.querySelector(".field > .notices > *")?.scrollIntoView({ block: "center" });
    }
    // The second click of a double click must not accept a warning that nobody has read.
    setTimeout(() => (this.#isSaving = this.#saveButton.disabled = false), DOUBLE_TAP_MS);
  }
}
