// One entity in one type of summary: its tick, the user's own name for it, and its label.

import { create, setChildren, setText } from "./dom.js";

/** @import { EntityList } from "./entity-list.js" */
/** @import { Entity } from "./types" */

const LONGEST_NAME = 40; // commands.py has the same limit

/**
 * Create the box for the user's own name for an entity.
 * @param {Record<string, unknown>} properties
 * @returns {HTMLInputElement}
 */
export const nameInput = (properties) =>
  create("input", { type: "text", maxLength: LONGEST_NAME, enterKeyHint: "done", ...properties });

export class EntityRow {
  #list;
  #shown = "";
  #pendingChanges = 0;
  #isTyping = false;
  /** The server drops an added entity that is unticked. Its row stays, so it can be ticked again. */
  wasTicked = false;
  #tick = create("input", { type: "checkbox", onchange: () => this.#sendTick() });
  #name = nameInput({
    oninput: () => (this.#isTyping = true),
    onchange: () => this.#sendName(),
    onblur: () => (this.#isTyping = false),
  });
  #title = create("span.title");
  #status = create("span.status");
  #picture = create("span.picture");
  #label = create("span.label");

  /**
   * @param {EntityList} list
   * @param {Entity} entity
   */
  constructor(list, entity) {
    this.#list = list;
    this.entity = entity;
    const words = create("span.words", {}, this.#title, this.#status);
    const tick = create("label.open", {}, this.#tick, words);
    /** @type {HTMLElement} */
    this.element = create("li", {}, tick, this.#name, this.#picture, this.#label);
  }

  /** @param {Entity} entity */
  update(entity) {
    this.entity = entity;
    if (!this.#pendingChanges) {
      this.#tick.checked = entity.counts;
      if (!this.#isTyping) this.#name.value = entity.own_name;
    }
    const shown = JSON.stringify(entity);
    if (shown === this.#shown) return;
    this.#shown = shown;

    const { host, pictures, scope } = this.#list;
    const label = entity.payload.text ?? "";
    setText(this.#title, entity.name);
    setText(this.#label, label);
    this.#title.title = entity.entity_id;
    this.#name.placeholder = entity.own_name ? "" : label;
    this.#name.ariaLabel = this.#name.title = host.say("own_name_of", { title: entity.name });
    this.element.classList.toggle("hidden", !entity.counts);
    pictures.show(this.#picture, entity.payload);

    const { hazard, reason } = entity;
    const notes = [
      !scope && host.say(`type_${entity.what}`),
      hazard && host.say(`hazard_${hazard}`),
      entity.is_acknowledged && host.sayAcknowledged(entity.until),
      reason && host.say(`left_out_${reason}`),
    ];
    const showing = entity.is_showing && create("span.showing", {}, host.say("showing_now"));
    const text = notes.filter(Boolean).join(" · ");
    setChildren(this.#status, [text, text && showing && " · ", showing]);
  }

  #sendTick() {
    const { what, hazard } = this.entity;
    this.wasTicked = true;
    // The rows below must not move up when its reason goes.
    this.element.style.minHeight = `${this.element.offsetHeight}px`;
    const counts = this.#tick.checked && (hazard ?? true);
    this.#send("tick", { what, counts, target: this.#list.scope?.target });
  }

  #sendName() {
    this.#isTyping = false;
    this.#send("rename", { name: this.#name.value });
  }

  /**
   * The server sends the new rows before it answers. After a failure, the old values come back.
   * @param {string} command
   * @param {object} fields
   */
  async #send(command, fields) {
    this.#pendingChanges++;
    await this.#list.host.attempt(command, { entity_id: this.entity.entity_id, ...fields });
    this.#pendingChanges--;
    this.update(this.entity);
  }
}
