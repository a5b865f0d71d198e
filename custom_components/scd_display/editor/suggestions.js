// The checklist of suggested pages, each with its dots.

import { button, create, notice, setChildren } from "./dom.js";
import { drawStills } from "./pictures.js";

/** @import { Host } from "./home-assistant.js" */
/** @import { Display, Suggestion } from "./types" */

export class Suggestions {
  #host;
  #display;
  #onAdded;
  #addButton;
  #list = create("ul");
  #notices = create("div.notices");

  /**
   * @param {Host} host
   * @param {Display} display
   * @param {() => unknown} [onAdded]
   */
  constructor(host, display, onAdded) {
    this.#host = host;
    this.#display = display;
    this.#onAdded = onAdded;
    this.title = `${host.say("add_page")} · ${display.name}`;
    this.#addButton = button(host.say("add_selected"), () => this.#add(), "accent");
    this.#addButton.disabled = true;
    this.#list.onchange = () => (this.#addButton.disabled = !this.#ticked().length);
    const heading = create("h2", {}, host.say("suggested"));
    const hint = create("p.hint", {}, host.say("suggested_hint"));
    this.element = create(
      "ha-card.suggestions",
      {},
      create("div.card-top", {}, create("div", {}, heading, hint)),
      this.#list,
      this.#notices,
      create("div.card-actions", {}, this.#addButton),
    );
    this.#load();
  }

  setHass() {}

  /** @param {Display} display */
  update(display) {
    const isBack = this.#display.problem && !display.problem;
    this.#display = display;
    if (isBack) this.#load();
  }

  async #load() {
    const host = this.#host;
    /** @type {Suggestion[] | undefined} */
    const suggestions = await host.attempt("suggestions", { display: this.#display.id });
    if (!suggestions) return;
    setChildren(
      this.#list,
      suggestions.map((suggestion) => this.#createItem(suggestion)),
    );
    const nothing = !suggestions.length && notice("info", host.say("nothing_to_suggest"));
    setChildren(this.#notices, [nothing]);
    this.#addButton.disabled = !this.#ticked().length;
  }

  /** @param {Suggestion} suggestion */
  #createItem({ key, ticked, payload, reason, detail }) {
    const [host, display] = [this.#host, this.#display];
    const picture = create("span.picture", {}, drawStills(display, []));
    if (payload && !display.problem) {
      host.call("draw", { display: display.id, payload }).then(
        ({ stills }) => setChildren(picture, [drawStills(display, stills)]),
        () => {}, // The picture stays blank, and the page can still be added.
      );
    }
    const label = host.translate(`selector.suggested.options.${key}`);
    const checkbox = create("input", { type: "checkbox", value: key, checked: ticked });
    const status = reason && create("span.status", {}, host.say(`reason_${reason}`, { detail }));
    const words = create("span.words", {}, create("span.title", {}, label), status);
    return create(
      reason ? "li.hidden" : "li",
      {},
      create("label.open", {}, checkbox, picture, words),
    );
  }

  /** @returns {string[]} */
  #ticked() {
    return [...this.#list.querySelectorAll(":checked")].map(({ value }) => value);
  }

  async #add() {
    const host = this.#host;
    this.#addButton.disabled = true;
    const fields = { display: this.#display.id, keys: this.#ticked() };
    const result = await host.attempt("add_suggested", fields);
    this.#addButton.disabled = false;
    if (!result) return;
    const errors = Object.values(result.errors).map((error) =>
      notice("error", host.describe(error)),
    );
    setChildren(this.#notices, errors);
    if (!errors.length) this.#onAdded?.();
  }
}
