// Picks a clock's format by example, each drawn in dots. Any other format can be typed.

import { create, setChildren } from "./dom.js";
import { drawStills } from "./pictures.js";

/** @import { Field, FieldContext } from "./types" */

export class ClockField {
  #context;
  #text;
  #examples = create("div.clock-grid", { role: "radiogroup" });

  /** @param {FieldContext} context */
  constructor(context) {
    this.#context = context;
    const { host, label, onChange } = context;
    this.#examples.ariaLabel = label;
    this.#text = create("input", { type: "text", spellcheck: false, autocapitalize: "off" });
    this.#text.oninput = () => onChange(this.#text.value);
    const other = create(
      "label.other",
      {},
      create("span.status", {}, host.say("other_format")),
      this.#text,
    );
    this.element = create("div", {}, create("span.status", {}, label), this.#examples, other);
  }

  /**
   * @param {Field} field
   * @param {unknown} value
   */
  update({ selector, examples = {} }, value) {
    if (!this.#examples.firstChild) {
      /** @type {{value: string, label: string}[]} */
      const options = selector.select.options;
      setChildren(
        this.#examples,
        options.map((option) => this.#createExample(option, examples[option.value])),
      );
    }
    if (this.#text.value !== value) this.#text.value = value ?? "";
    for (const radio of this.#examples.querySelectorAll("input"))
      radio.checked = radio.value === value;
  }

  /**
   * @param {{value: string, label: string}} option
   * @param {object | undefined} payload
   */
  #createExample({ value, label }, payload) {
    const { host, display, onChange } = this.#context;
    const radio = create("input", {
      type: "radio",
      name: "clock",
      value,
      onchange: () => onChange(value),
    });
    const picture = create("span.picture", { ariaHidden: "true" });
    const caption = create("span.words", {}, label);
    if (payload && !display.problem) {
      picture.append(drawStills(display, []));
      host.call("draw", { display: display.id, payload }).then(
        ({ stills, scrolls }) => {
          setChildren(picture, [drawStills(display, stills)]);
          if (scrolls) caption.append(create("span.status", {}, host.say("scrolls")));
        },
        () => {}, // The example in words remains.
      );
    }
    return create("label", {}, picture, create("span.choice", {}, radio, caption));
  }
}
