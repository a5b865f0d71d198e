// Reorders a list's items by dragging, with a mouse or a finger.

/**
 * Let a handle drag its item. The items only slide: `onDrop` is told the new index.
 * @param {HTMLElement} handle
 * @param {HTMLElement} item
 * @param {(index: number) => unknown} onDrop
 * @param {() => unknown} onCancel Called if the item stays where it was.
 */
export function makeDraggable(handle, item, onDrop, onCancel) {
  handle.onpointerdown = (start) => {
    const list = item.parentElement;
    if (start.button !== 0 || !list) return;
    const items = /** @type {HTMLElement[]} */ ([...list.children]);
    const from = items.indexOf(item);
    // Measured from the top of the list, which may scroll during the drag.
    const pointerY = (/** @type {PointerEvent} */ event) =>
      event.clientY - list.getBoundingClientRect().top;
    const startY = pointerY(start);
    const middles = items.map((each) => each.offsetTop + each.offsetHeight / 2);
    let to = from;

    handle.setPointerCapture(start.pointerId);
    item.classList.add("dragged");
    handle.onpointermove = (event) => {
      const distance = pointerY(event) - startY;
      const top = item.offsetTop + distance;
      const isAbove = (/** @type {number} */ middle, /** @type {number} */ index) =>
        index !== from && middle < (index < from ? top : top + item.offsetHeight);
      to = middles.filter(isAbove).length;
      items.forEach((each, index) => {
        const shift = Number(index >= to && index < from) - Number(index <= to && index > from);
        each.style.translate = `0 ${each === item ? distance : shift * item.offsetHeight}px`;
      });
    };
    handle.onpointerup = handle.onpointercancel = (event) => {
      handle.onpointermove = handle.onpointerup = handle.onpointercancel = null;
      item.classList.remove("dragged");
      for (const each of items) each.style.translate = "";
      if (event.type === "pointerup" && to !== from) onDrop(to);
      else onCancel();
    };
  };
}
