// A field that Home Assistant's own selector draws.

import { create } from "./dom.js";

/** @import { Field, FieldContext } from "./types" */

export class SelectorField {
  #name;

  /** @param {FieldContext} context */
  constructor({ host, name, label, hint, onChange }) {
    this.#name = name;
    this.element = create("ha-form", {
      hass: host.hass,
      computeLabel: () => label,
      computeHelper: () => hint,
      localizeValue: (/** @type {string} */ key) => host.translate(`selector.${key}`),
    });
    this.element.addEventListener("value-changed", (/** @type {CustomEvent} */ event) =>
      onChange(event.detail.value[name]),
    );
  }

  /**
   * @param {Field} field
   * @param {unknown} value
   */
  update({ name, selector, required }, value) {
    const schema = [{ name, selector, required }];
    if (JSON.stringify(schema) !== JSON.stringify(this.element.schema))
      this.element.schema = schema;
    this.element.data = { [this.#name]: value };
  }
}
