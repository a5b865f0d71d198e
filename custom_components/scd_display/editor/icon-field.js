// Picks an icon from a searchable grid of the display's own dots.

import { create, icon, setChildren, setText } from "./dom.js";
import { drawIcon } from "./pictures.js";

/** @import { Field, FieldContext } from "./types" */

const AUTOMATIC = "";
const NO_ICON = "none";

export class IconField {
  #context;
  #search;
  #summary;
  /** @type {Map<string, string[]>} */ #icons = new Map();
  #value = AUTOMATIC;
  #current = create("span.current");
  #name = create("span.title");
  #grid = create("div.icon-grid");

  /** @param {FieldContext} context */
  constructor(context) {
    this.#context = context;
    const { host, display, label } = context;
    const searchLabel = host.say(display.problem ? "type_icon" : "search_icons");
    this.#search = create("input", {
      type: "search",
      placeholder: searchLabel,
      ariaLabel: searchLabel,
    });
    this.#search.oninput = () => this.#showGrid();
    this.#search.onkeydown = (/** @type {KeyboardEvent} */ event) => {
      if (event.key !== "Enter") return;
      event.preventDefault(); // It would press the summary, which gets the focus.
      this.#grid.querySelector("button")?.click();
    };
    const words = create("span.words", {}, create("span.status", {}, label), this.#name);
    this.#summary = create("summary", {}, this.#current, words, icon("chevron-down"));
    this.element = create("details.icon-field", {}, this.#summary, this.#search, this.#grid);
    this.element.ontoggle = () => this.#showGrid();
    // Without the bridge's icons there is no grid, but a name can still be typed.
    if (display.problem) return;
    host.call("draw", { display: display.id, payload: { icons: true } }).then(
      ({ icons }) => {
        this.#icons = new Map(Object.entries(icons).sort(([a], [b]) => a.localeCompare(b)));
        this.#showValue();
        this.#showGrid();
      },
      () => {},
    );
  }

  /**
   * @param {Field | undefined} _field
   * @param {unknown} value
   */
  update(_field, value) {
    this.#value = String(value ?? AUTOMATIC);
    this.#showValue();
  }

  /** @param {string} name */
  #caption(name) {
    const { host } = this.#context;
    if (name === AUTOMATIC) return host.say("icon_automatic");
    return name === NO_ICON ? host.say("icon_none") : name;
  }

  /** @param {string} name */
  #picture(name) {
    const dots = this.#icons.get(name);
    if (dots) return drawIcon(this.#context.display, [{ dots }]);
    const symbol = name === AUTOMATIC ? "auto-fix" : name === NO_ICON ? "cancel" : "form-textbox";
    return create("span.symbol", {}, icon(symbol));
  }

  #showValue() {
    setText(this.#name, this.#caption(this.#value));
    setChildren(this.#current, [this.#picture(this.#value)]);
  }

  #showGrid() {
    if (!this.element.open) return;
    const typed = this.#search.value.trim();
    const matches = [...this.#icons.keys()].filter((name) =>
      name.toLowerCase().includes(typed.toLowerCase()),
    );
    const choices = this.#context.kind === "indicator" ? [AUTOMATIC] : [AUTOMATIC, NO_ICON];
    // What was typed is a choice too: it may be an `mdi:` name, or an indicator's character.
    const names = typed ? new Set([...matches, typed]) : [...choices, ...matches];
    const buttons = [...names].map((name) =>
      create(
        "button",
        { ariaPressed: String(name === this.#value), onclick: () => this.#pick(name) },
        this.#picture(name),
        create("span", {}, this.#caption(name)),
      ),
    );
    setChildren(this.#grid, buttons);
  }

  /** @param {string} name */
  #pick(name) {
    this.#value = name;
    this.#showValue();
    this.#search.value = "";
    this.element.open = false;
    this.#summary.focus();
    this.#context.onChange(name);
  }
}
