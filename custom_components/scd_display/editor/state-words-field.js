// The user's own words and icon for single states of an entity: a row for each such state.

import { create, iconButton, setChildren } from "./dom.js";
import { IconField } from "./icon-field.js";
import { SelectorField } from "./selector-field.js";

/** @import { Field, FieldContext } from "./types" */
/** @typedef {{state: string, text?: string, icon?: string}} Words */

export class StateWordsField {
  #context;
  #picker;
  /** @type {{value: string, label: string}[]} The states that the entity lists. */ #states = [];
  /** @type {Words[]} */ #words = [];
  /** @type {Map<string, HTMLElement>} */ #rows = new Map();
  #list = create("div.fields");

  /** @param {FieldContext} context */
  constructor(context) {
    this.#context = context;
    this.#picker = new SelectorField({
      ...context,
      label: context.host.say("add_state"),
      hint: "",
      onChange: (state) => state && this.#change(String(state), {}),
    });
    const heading = create("div", {}, context.label, create("p.status", {}, context.hint));
    this.element = create("div.state-words", {}, heading, this.#list, this.#picker.element);
  }

  /**
   * @param {Field} field
   * @param {unknown} value
   */
  update(field, value) {
    const { selector } = field.selector.object.fields.state;
    this.#states = selector.select.options;
    this.#picker.update({ ...field, selector }, undefined);
    this.#show(/** @type {Words[]} */ (value ?? []));
  }

  /** @param {Words[]} words */
  #show(words) {
    this.#words = words;
    this.#rows = new Map(
      words.map((row) => [row.state, this.#rows.get(row.state) ?? this.#createRow(row)]),
    );
    setChildren(this.#list, [...this.#rows.values()]);
  }

  /**
   * Add or change the row of a state. Without `changes`, delete it.
   * @param {string} state
   * @param {Partial<Words>} [changes]
   */
  #change(state, changes) {
    const byState = new Map(this.#words.map((row) => [row.state, row]));
    if (changes) byState.set(state, { ...byState.get(state), ...changes, state });
    else byState.delete(state);
    this.#show([...byState.values()]);
    this.#context.onChange(this.#words);
  }

  /** @param {Words} words */
  #createRow({ state, text = "", icon }) {
    const { host } = this.#context;
    const label = (/** @type {string} */ key) =>
      host.translate(`selector.state_words.fields.${key}.name`);
    const title = this.#states.find(({ value }) => value === state)?.label ?? state;
    const input = create("input", { type: "text", value: text });
    input.oninput = () => this.#change(state, { text: input.value });
    const iconField = new IconField({
      ...this.#context,
      label: label("icon"),
      onChange: (name) => this.#change(state, { icon: String(name) }),
    });
    iconField.update(undefined, icon);
    const remove = iconButton("delete-outline", host.say("delete"), () => this.#change(state));
    return create(
      "div.state-row",
      { role: "group", ariaLabel: title },
      create("div", {}, create("span.title", {}, title), remove),
      create("label.other", {}, create("span.status", {}, label("text")), input),
      iconField.element,
    );
  }
}
