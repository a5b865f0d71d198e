// A pop-up menu and questions, which work by mouse, touch and keyboard.

import { button, create, icon } from "./dom.js";

/**
 * @typedef {object} MenuItem
 * @property {string} icon
 * @property {string} label
 * @property {() => unknown} action
 * @property {string} [hint]
 * @property {boolean} [disabled]
 * @property {boolean} [destructive]
 */

const MARGIN_PX = 8;

/**
 * Open a menu beside the button that was pressed.
 * @param {HTMLElement} anchor
 * @param {MenuItem[]} items
 */
export function openMenu(anchor, items) {
  /** @type {HTMLDialogElement} */
  const menu = create("dialog.menu", { onclose: () => menu.remove(), onclick: () => menu.close() });
  // The menu gives the focus back first, because the action may open a dialog.
  const choose = (/** @type {MenuItem} */ item) => {
    menu.close();
    item.action();
  };
  /** @type {HTMLButtonElement[]} */
  const buttons = items.map((item) =>
    create(
      item.destructive ? "button.destructive" : "button",
      { role: "menuitem", disabled: Boolean(item.disabled), onclick: () => choose(item) },
      icon(item.icon),
      create("span", {}, item.label, item.hint && create("small", {}, item.hint)),
    ),
  );
  menu.append(create("div", { role: "menu" }, ...buttons));
  menu.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const enabled = buttons.filter((candidate) => !candidate.disabled);
    const focused = enabled.indexOf(/** @type {HTMLButtonElement} */ (event.target));
    enabled.at((focused + step) % enabled.length)?.focus();
  };
  anchor.getRootNode().appendChild(menu);
  menu.showModal();

  const { right, bottom } = anchor.getBoundingClientRect();
  const lowestTop = innerHeight - menu.offsetHeight - MARGIN_PX;
  menu.style.left = `${Math.max(MARGIN_PX, right - menu.offsetWidth)}px`;
  menu.style.top = `${Math.max(MARGIN_PX, Math.min(bottom, lowestTop))}px`;
}

/**
 * Ask a question, and return whether the answer was yes. Escape means no.
 * @param {HTMLElement} anchor Any element of the editor.
 * @param {string} question
 * @param {string} no
 * @param {string} yes
 * @returns {Promise<boolean>}
 */
export function ask(anchor, question, no, yes) {
  return askFor(anchor, question, undefined, no, yes);
}

/**
 * Ask as `ask` does, with a box to type in. Enter in the box means yes.
 * @param {HTMLElement} anchor
 * @param {string} question
 * @param {HTMLInputElement | undefined} input
 * @param {string} no
 * @param {string} yes
 * @returns {Promise<boolean>}
 */
export async function askFor(anchor, question, input, no, yes) {
  /** @type {HTMLDialogElement} */
  const dialog = create("dialog.question", { ariaLabel: question }, create("p", {}, question));
  const noButton = button(no, () => dialog.close(), input ? "plain" : "accent");
  const yesButton = button(yes, () => dialog.close("yes"), input ? "accent" : "plain");
  if (input) {
    input.ariaLabel = question;
    input.onkeydown = (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault(); // It would also press the button that gets the focus back.
      dialog.close("yes");
    };
    dialog.append(input);
  }
  dialog.append(create("div", {}, noButton, yesButton));
  anchor.getRootNode().appendChild(dialog);
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve));
  dialog.remove();
  return dialog.returnValue === "yes";
}
