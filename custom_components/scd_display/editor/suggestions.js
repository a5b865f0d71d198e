// The checklist of suggested pages, each with its dots and with the members that it would show now.

import { button, create, notice, setChildren } from "./dom.js";
import { LazyPictures } from "./lazy-pictures.js";

/** @import { Host } from "./home-assistant.js" */
/** @import { Display, Suggestion } from "./types" */

export class Suggestions {
  #host;
  #display;
  #onAdded;
  #addButton;
  #pictures;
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
    this.#pictures = new LazyPictures(host, display);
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
    this.#pictures.setDisplay(display);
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
  #createItem({ key, group, name, ticked, payload, reason, detail, members }) {
    const host = this.#host;
    const words = host.translate(`selector.suggested.options.${group}`);
    const now = reason ? host.say(`reason_${reason}`, { detail }) : host.say("would_show");
    const status = name ? `${words} · ${now}` : now;
    // The members' pictures take the place of the page's, which would repeat the first of them.
    const own = members.length ? undefined : payload;
    const page = this.#createTick(key, ticked, own, name ?? words, status);
    const items = members.map((member) =>
      create("li", {}, this.#createTick(member.key, true, member.payload, member.name)),
    );
    const hint = create("p.status", {}, host.say("members_now"));
    const list = items.length > 0 && create("div.members", {}, hint, create("ul", {}, ...items));
    return create(reason ? "li.hidden" : "li", {}, page, list);
  }

  /**
   * @param {string} value
   * @param {boolean} checked
   * @param {object | undefined} payload
   * @param {string} title
   * @param {string} [status]
   */
  #createTick(value, checked, payload, title, status) {
    const picture = create("span.picture");
    if (payload) this.#pictures.show(picture, payload);
    const lines = [create("span.title", {}, title), create("span.status", {}, status)];
    const checkbox = create("input", { type: "checkbox", value, checked });
    return create("label.open", {}, checkbox, picture, create("span.words", {}, ...lines));
  }

  /** @returns {string[]} */
  #ticked() {
    return this.#values(":scope > li > label :checked");
  }

  /**
   * @param {string} selector
   * @returns {string[]}
   */
  #values(selector) {
    return [...this.#list.querySelectorAll(selector)].map(({ value }) => value);
  }

  async #add() {
    const host = this.#host;
    this.#addButton.disabled = true;
    const leftOut = this.#values("label:has(:checked) + .members input:not(:checked)");
    const fields = { display: this.#display.id, keys: this.#ticked(), left_out: leftOut };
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
