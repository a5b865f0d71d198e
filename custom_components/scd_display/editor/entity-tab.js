// The tab Entities: the whole home's list, and a form that adds any entity to a type of summary.

import { button, create, icon, notice, setChildren } from "./dom.js";
import { EntityList } from "./entity-list.js";

/** @import { Host } from "./home-assistant.js" */
/** @import { Display } from "./types" */

const TYPES = ["hazards", "open", "unlocked", "batteries", "lights", "people"];
const HAZARDS = ["smoke", "carbon_monoxide", "gas", "heat", "moisture"];

export class EntityTab {
  #host;
  #list;
  #form;
  #addButton;
  #details;
  #notices = create("div.notices");
  /** @type {Display["problem"]} */ #problem = null;
  /** @type {{entity_id?: string, what?: string, hazard?: string}} */ #answers = {};

  /**
   * @param {Host} host
   * @param {Display} display
   */
  constructor(host, display) {
    this.#host = host;
    this.title = host.say("title");
    this.#list = new EntityList(host, display);
    /** @type {Record<string, string>} */
    const labels = {
      entity_id: host.say("entity"),
      what: host.say("summary_type"),
      hazard: host.say("which_hazard"),
    };
    this.#form = create("ha-form", {
      hass: host.hass,
      computeLabel: (/** @type {{name: string}} */ { name }) => labels[name],
    });
    this.#form.addEventListener("value-changed", (/** @type {CustomEvent} */ event) =>
      this.#setAnswers(event.detail.value),
    );
    this.#addButton = button(host.say("add"), () => this.#add(), "accent");
    const summary = create("summary", {}, host.say("add_entity"), icon("chevron-down"));
    const hint = create("p.hint", {}, host.say("add_entity_hint"));
    const fields = create("div.fields", {}, hint, this.#form, this.#addButton);
    this.#details = create("details", {}, summary, fields);
    const adding = create("ha-card.add-entity", {}, this.#details);
    this.element = create("div.overview", {}, this.#notices, adding, this.#list.element);
    this.#setAnswers({});
  }

  setHass() {
    this.#form.hass = this.#host.hass;
    this.#list.setHass();
  }

  /** @param {Display} display */
  update(display) {
    this.#list.update(display);
    const { problem } = display;
    if (problem === this.#problem) return;
    this.#problem = problem;
    setChildren(this.#notices, [problem && notice("warning", this.#host.say(problem))]);
  }

  /** @param {Record<string, string>} answers */
  #setAnswers(answers) {
    /** @type {(name: string, prefix: string, values: string[]) => object} */
    const choice = (name, prefix, values) => {
      const options = values.map((value) => ({ value, label: this.#host.say(prefix + value) }));
      return { name, required: true, selector: { select: { mode: "list", options } } };
    };
    const isHazard = answers.what === "hazards";
    this.#answers = this.#form.data = answers;
    this.#form.schema = [
      { name: "entity_id", required: true, selector: { entity: {} } },
      choice("what", "type_", TYPES),
      ...(isHazard ? [choice("hazard", "hazard_", HAZARDS)] : []),
    ];
    this.#addButton.disabled = !answers.entity_id || !(isHazard ? answers.hazard : answers.what);
  }

  async #add() {
    const { entity_id, what, hazard } = this.#answers;
    const counts = what === "hazards" ? hazard : true;
    if (!(await this.#host.attempt("tick", { entity_id, what, counts }))) return;
    this.#setAnswers({});
    this.#details.open = false;
    this.#details.firstChild.focus();
    this.#list.searchFor(entity_id ?? "");
  }
}
