// Adds or changes a page. The fields and their checks are the page dialog's, sent by the server.

import { ClockField } from "./clock-field.js";
import { button, create, icon, notice, setChildren } from "./dom.js";
import { IconField } from "./icon-field.js";
import { Preview } from "./preview.js";
import { SelectorField } from "./selector-field.js";
import { StateWordsField } from "./state-words-field.js";

/** @import { Host } from "./home-assistant.js" */
/** @import { Answers, Control, Display, Field, FieldContext, Problems } from "./types" */

const TYPING_MS = 100;
/** Answers that mean nothing once another entity is chosen. */
const ENTITY_ANSWERS = ["attribute", "active_states", "state_words", "threshold"];

/** @type {Record<string, new (context: FieldContext) => Control>} */
const OWN_FIELDS = { icon: IconField, clock: ClockField, state_words: StateWordsField };

export class PageForm {
  #host;
  #display;
  #pageId;
  #answers;
  #preview;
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
    this.#answers = answers;
    const stored = [...display.pages, ...display.alerts, ...display.indicators].find(
      ({ id }) => id === pageId,
    );
    const list = answers?.alert ? "alert" : answers?.kind === "indicator" ? "indicator" : "page";
    this.title = stored?.title ?? `${host.say(`add_${list}`)} · ${display.name}`;

    this.#preview = new Preview(host, display, (label) => this.#change("label", label));
    this.#saveButton = button(host.say("save"), () => this.#save(), "accent");
    const cancel = button(host.say("cancel"), () => host.closeView(display.id));
    const summary = create("summary", {}, host.say("more_options"), icon("chevron-down"));
    this.#more = create("details", { hidden: true }, summary, this.#folded);
    this.element = create(
      "div.page-form",
      {},
      this.#preview.element,
      create("ha-card.form", {}, this.#inView, this.#more),
      create("footer", {}, this.#problem, create("div", {}, cancel, this.#saveButton)),
    );
    if (!customElements.get("ha-form")) this.#inView.before(notice("error", host.say("no_forms")));
    this.#reload();
  }

  setHass() {
    for (const { control } of this.#fields.values()) {
      if (control instanceof SelectorField) control.element.hass = this.#host.hass;
    }
  }

  /** @param {Display} display */
  update(display) {
    const isBack = this.#display.problem && !display.problem;
    this.#display = display;
    this.#preview.display = display;
    if (isBack) {
      // These fields ask the bridge for their dots only when they are made.
      for (const name of Object.keys(OWN_FIELDS)) this.#fields.delete(name);
      this.#reload();
    } else if (this.#answers && !this.#isSaving && !this.#preview.isWaiting) {
      this.#preview.show(this.#draft());
    }
  }

  #draft() {
    return { display: this.#display.id, page_id: this.#pageId, answers: this.#answers };
  }

  /**
   * @param {string} name
   * @param {unknown} value
   */
  #change(name, value) {
    // An emptied field is sent as null. Left out, it might keep its stored value.
    const answers = { ...this.#answers, [name]: value ?? null };
    if (name === "entity_id") for (const key of ENTITY_ANSWERS) delete answers[key];
    this.#answers = answers;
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
      this.#answers ??= await this.#host.call("open", this.#draft());
      this.#preview.show(this.#draft());
      this.#preview.showStates(this.#draft());
      const form = await this.#host.call("form", this.#draft());
      if (request !== this.#requests) return;
      this.#showFields(form.fields);
      this.#showProblems(form);
    } catch (error) {
      const message = this.#host.explain(error);
      if (this.#answers) {
        setChildren(this.#problem, [notice("error", message)]);
      } else if (this.element.isConnected) {
        // The stored page did not open, so there is no form to show.
        this.#host.toast(message);
        this.#host.closeView(this.#display.id);
      }
    }
  }

  /** @param {Field[]} fields */
  #showFields(fields) {
    const answers = this.#answers ?? {};
    this.#fields = new Map(
      fields.map(({ name }) => [name, this.#fields.get(name) ?? this.#createField(name)]),
    );
    for (const field of fields) {
      const value = field.name in answers ? answers[field.name] : field.default;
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
    const kind = String(this.#answers?.kind);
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
    for (const { problem } of this.#fields.values()) setChildren(problem, []);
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
    if (this.#isSaving || !this.#answers) return;
    const host = this.#host;
    clearTimeout(this.#typingTimer);
    this.#requests++;
    const answers = JSON.stringify(this.#answers);
    const fields = { ...this.#draft(), accept_warnings: answers === this.#warnedAbout };
    this.#isSaving = this.#saveButton.disabled = true;
    const result = await host.attempt("save", fields);
    this.#isSaving = this.#saveButton.disabled = false;
    if (!result || !this.element.isConnected) return;
    if (result.saved) {
      if (result.notices.length) host.toast(host.describe(result.notices[0]));
      host.closeView(this.#display.id);
      return;
    }

    this.#showsAllProblems = true;
    await this.#reload();
    this.#showProblems(result);
    if (!Object.keys(result.errors).length) {
      this.#warnedAbout = answers;
      this.#saveButton.textContent = host.say("save_anyway");
    }
    this.element.querySelector(".field > .notices > *")?.scrollIntoView({ block: "center" });
  }
}
