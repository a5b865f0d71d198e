// Builds elements. A string always becomes a text node, so no name or state can become markup.

export { setText } from "../card/texts.js";

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Create an element: `create("p.hint", { hidden: true }, "Some text")`.
 * @param {string} selector The tag, followed by any class names.
 * @param {Record<string, unknown>} [properties]
 * @param {Child[]} children
 * @returns {any} Home Assistant publishes no types for its elements.
 */
export function create(selector, properties = {}, ...children) {
  const [tag = "div", ...classes] = selector.split(".");
  const element = Object.assign(document.createElement(tag), properties);
  element.classList.add(...classes);
  setChildren(element, children);
  return element;
}

/**
 * Give an element these children. Those that stay in place keep the focus.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function setChildren(parent, children) {
  const nodes = children.flatMap((child) =>
    child ? [typeof child === "string" ? document.createTextNode(child) : child] : [],
  );
  for (const old of [...parent.childNodes]) if (!nodes.includes(old)) old.remove();
  nodes.forEach((node, index) => {
    const present = parent.childNodes[index] ?? null;
    if (present !== node) parent.insertBefore(node, present);
  });
}

/** @param {string} name A Material Design icon's name, without `mdi:`. */
export const icon = (name) => create("ha-icon", { icon: `mdi:${name}` });

/**
 * @param {string} name The icon's name.
 * @param {string} label
 * @param {(event: MouseEvent) => unknown} [onclick]
 * @returns {HTMLButtonElement}
 */
export const iconButton = (name, label, onclick) =>
  create("button.icon", { type: "button", title: label, ariaLabel: label, onclick }, icon(name));

/**
 * @param {string} label
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {"accent" | "filled" | "plain"} [appearance]
 * @returns {HTMLButtonElement}
 */
export function button(label, onclick, appearance = "plain") {
  const element = create("ha-button", { onclick }, label);
  element.setAttribute("appearance", appearance);
  return element;
}

/**
 * @param {"info" | "warning" | "error"} alertType
 * @param {Child[]} children
 * @returns {HTMLElement}
 */
export const notice = (alertType, ...children) => create("ha-alert", { alertType }, ...children);
