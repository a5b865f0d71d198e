// The entities that summaries cover or leave out, with a search and a filter.
// Rows take the server's order only when the search or the filter changes, so none moves by itself.

import { Subscription } from "../card/subscription.js";
import { create, setChildren, setText } from "./dom.js";
import { EntityRow } from "./entity-row.js";
import { LazyPictures } from "./lazy-pictures.js";

/** @import { Host } from "./home-assistant.js" */
/** @import { Display, Entity, Scope } from "./types" */

const LEFT_OUT = "left_out"; // in the filter, beside the types of summary

/** @type {(entity: Entity) => string} */
const keyOf = ({ what, entity_id }) => `${what}:${entity_id}`;

/** @type {(text: string) => string} Case and accents do not matter in a search. */
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export class EntityList {
  /** @type {Map<string, EntityRow>} In the order in which they are listed. */ #rows = new Map();
  /** @type {string[]} The keys in the server's order. */ #order = [];
  /** @type {Subscription<{rows: Entity[]}>} */
  #subscription = new Subscription(({ rows }) => this.#receive(rows));
  #onRows;
  #search = create("input", { type: "search", oninput: () => this.#filter() });
  #type = create("select", { onchange: () => this.#filter() });
  #count = create("span.hint", { role: "status" });
  #list = create("ul");

  /**
   * @param {Host} host
   * @param {Display} display
   * @param {Scope | null} [scope] Without one, it lists the whole home. With null, it is hidden.
   * @param {() => unknown} [onRows] Called when the server has sent new rows.
   */
  constructor(host, display, scope, onRows) {
    this.#onRows = onRows;
    this.#type.hidden = scope !== undefined;
    this.host = host;
    this.scope = scope;
    this.pictures = new LazyPictures(host, display);
    this.#search.ariaLabel = this.#search.placeholder = host.say("search_entities");
    this.#type.ariaLabel = host.say("summary_type");
    this.#list.ariaLabel = host.say("entities");
    const hint = create("p.hint", {}, host.say("entities_hint", { display: display.name }));
    const heading = create("div", {}, create("h2", {}, host.say("entities")), hint);
    /** @type {HTMLElement} */
    this.element = create(
      "ha-card.entities",
      { hidden: scope === null },
      create("div.card-top", {}, heading),
      create("div.filters", {}, this.#search, this.#type, this.#count),
      this.#list,
    );
  }

  setHass() {
    const message = { type: "scd_display/editor/subscribe_entities", ...this.scope };
    const isWanted = this.element.isConnected && this.scope !== null;
    this.#subscription.follow(this.host.hass, isWanted ? message : undefined);
  }

  /** @param {Display} display */
  update(display) {
    this.pictures.setDisplay(display);
  }

  /** @param {Scope | null} scope */
  setScope(scope) {
    if (JSON.stringify(scope) === JSON.stringify(this.scope)) return;
    this.scope = scope;
    this.element.hidden = !scope;
    this.#rows.clear();
    this.#order = [];
    this.setHass();
  }

  /** @param {string} text */
  searchFor(text) {
    this.#search.value = text;
    this.#type.value = "";
    this.#filter();
  }

  /** @param {Entity[]} entities */
  #receive(entities) {
    this.#order = entities.map(keyOf);
    const listed = new Set(this.#order);
    for (const [key, row] of this.#rows) {
      if (listed.has(key)) continue;
      if (row.wasTicked) row.update({ ...row.entity, counts: false, is_showing: false });
      else this.#rows.delete(key);
    }
    const added = [];
    for (const entity of entities) {
      let row = this.#rows.get(keyOf(entity));
      if (!row) {
        row = new EntityRow(this, entity);
        this.#rows.set(keyOf(entity), row);
        added.push(row);
      }
      row.update(entity);
    }
    this.#showTypes();
    this.#show(added);
    this.#onRows?.();
  }

  #showTypes() {
    const types = new Set([...this.#rows.values()].map(({ entity }) => entity.what));
    const present = [...this.#type.options].map(({ value }) => value);
    const words = (/** @type {string} */ value) => this.host.say(`type_${value || "all"}`);
    for (const value of ["", LEFT_OUT, ...types]) {
      if (!present.includes(value)) this.#type.append(create("option", { value }, words(value)));
    }
  }

  #filter() {
    const keys = new Set([...this.#order, ...this.#rows.keys()]);
    const sorted = new Map();
    for (const key of keys) sorted.set(key, this.#rows.get(key));
    this.#rows = sorted;
    this.#show([...sorted.values()]);
  }

  /** @param {EntityRow[]} toFilter The other rows stay, even if a tick or a name has changed. */
  #show(toFilter) {
    const [words, type] = [plain(this.#search.value).split(/\s+/), this.#type.value];
    for (const { entity, element } of toFilter) {
      const text = plain(`${entity.name} ${entity.entity_id} ${entity.payload.text}`);
      const isOfType = type === LEFT_OUT ? !entity.counts : !type || entity.what === type;
      element.hidden = !isOfType || !words.every((word) => text.includes(word));
    }
    const elements = [...this.#rows.values()].map(({ element }) => element);
    setChildren(this.#list, elements);
    const count = elements.filter(({ hidden }) => !hidden).length;
    setText(this.#count, this.host.say("count_of", { count, total: elements.length }));
  }
}
