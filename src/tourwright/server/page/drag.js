// A handle by which a row is dragged to another place in its list, or moved with the arrow keys.

import { $, element, guarded } from "./dom.js";

const EDGE = 40; // Pixels from the panel's edge within which it scrolls.
const SCROLL = 12;

/**
 * @param {string} label
 * @param {number} place The row's own.
 * @param {(place: number) => void} move
 */
export function handle(label, place, move) {
  const grip = element("button", {
    className: "grip",
    ariaLabel: label,
    title: "Drag, or use the arrow keys",
  });
  grip.onkeydown = (event) => {
    const way = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!way) return;
    event.preventDefault();
    guarded(() => move(place + way))();
    document.activeElement.scrollIntoView({ block: "nearest" });
  };
  grip.onpointerdown = (event) => event.button === 0 && drag(grip, event, place, move);
  return grip;
}

/**
 * @param {HTMLElement} grip
 * @param {PointerEvent} down
 * @param {number} place
 * @param {(place: number) => void} move
 */
function drag(grip, down, place, move) {
  const row = grip.closest("li");
  const rows = [...row.parentElement.children];
  const [panel, scrolled] = [$("panel"), $("panel").scrollTop];
  let [y, target] = [down.clientY, place];
  const follow = () => {
    row.style.transform = `translateY(${y - down.clientY + panel.scrollTop - scrolled}px)`;
    const others = rows.filter((each) => each !== row);
    const middles = others.map((each) => each.getBoundingClientRect()).map((box) => box.top + box.height / 2);
    target = Math.max(1, middles.filter((middle) => middle < y).length);
    for (const [at, each] of others.entries()) each.classList.toggle("drop-below", at === target - 1);
  };
  const scrolling = setInterval(() => {
    const { top, bottom } = panel.getBoundingClientRect();
    if (y !== down.clientY) panel.scrollTop += y < top + EDGE ? -SCROLL : y > bottom - EDGE ? SCROLL : 0;
    if (grip.isConnected) follow();
    else clearInterval(scrolling);
  }, 16);
  const end = () => {
    clearInterval(scrolling);
    grip.onpointermove = grip.onpointerup = grip.onpointercancel = null;
    row.style.transform = "";
    for (const each of rows) each.classList.remove("drop-below", "dragged");
  };
  row.classList.add("dragged");
  grip.setPointerCapture(down.pointerId);
  grip.onpointermove = (event) => {
    y = event.clientY;
    follow();
  };
  grip.onpointercancel = end;
  grip.onpointerup = () => {
    end();
    guarded(() => move(target))();
  };
}
