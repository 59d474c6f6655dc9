// Elements and messages. Text only ever enters the page as text nodes, never as markup.

import { plainly } from "./advice.js";

export const $ = (/** @type {string} */ id) => document.getElementById(id);
/** An input, a select or a button. */
export const field = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ ($(id));
export const dialog = (/** @type {string} */ id) => /** @type {HTMLDialogElement} */ ($(id));
export const all = (/** @type {string} */ selector) =>
  /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} properties
 * @param {...(Node | string | false | null | undefined)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
  return node;
}

/**
 * @param {string} label
 * @param {() => unknown} run
 * @param {Record<string, unknown>} properties
 */
export const button = (label, run, properties = {}) =>
  element("button", { type: "button", onclick: guarded(run), ...properties }, label);

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
export function shape(tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.textContent = text;
  return node;
}

/**
 * Replaces a list's rows. The focus goes to the control with the same label, or else at the same place.
 * @param {Element} list
 * @param {Node[]} rows
 */
export function fill(list, rows) {
  const controls = () => /** @type {HTMLElement[]} */ ([...list.querySelectorAll("button, a, input")]);
  const had = /** @type {HTMLElement} */ (document.activeElement);
  const place = controls().indexOf(had);
  list.replaceChildren(...rows);
  if (place < 0) return;
  const now = controls();
  const same = now.filter((control) => had.ariaLabel && control.ariaLabel === had.ariaLabel);
  (same.length === 1 ? same[0] : (now[place] ?? now.at(-1)))?.focus({ preventScroll: true });
}

/**
 * Leaves equal text alone, so that a screen reader does not repeat it.
 * @param {string} id
 * @param {string} text
 */
export function write(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

/**
 * @param {string} id
 * @param {Notice | null} notice
 */
export function tell(id, notice) {
  write(id, notice?.text ?? "");
  $(id).classList.toggle("bad", Boolean(notice?.bad));
}

/**
 * In the open dialog, if there is one.
 * @param {Error} error
 * @param {Action} [action]
 */
export function showError(error, action) {
  const [open] = all("dialog[open]");
  const home = open ?? $("panel");
  if ($("alert").parentElement !== home) home.prepend($("alert"));
  open?.addEventListener("close", () => open.contains($("alert")) && clearError(), { once: true });
  write("alert-text", plainly(error.message));
  $("alert-action").hidden = !action;
  $("alert-action").textContent = action?.label ?? "";
  $("alert-action").onclick = action ? guarded(action.run) : null;
  $("alert").hidden = false;
}

export function clearError() {
  $("alert").hidden = true;
}

/**
 * A handler that shows its failure. Its button is busy meanwhile, and ignores a second press.
 * @param {(event: any) => unknown} action
 * @returns {(event?: any) => Promise<void>}
 */
export function guarded(action) {
  return async (event) => {
    const pressed = event?.submitter ?? event?.currentTarget;
    const button = pressed instanceof HTMLButtonElement ? pressed : { ariaBusy: "" };
    if (event?.type === "submit") event.preventDefault();
    if (button.ariaBusy === "true") return;
    clearError();
    button.ariaBusy = "true";
    try {
      await action(event);
    } catch (error) {
      showError(error);
    } finally {
      button.ariaBusy = null;
    }
  };
}

export const pause = (/** @type {number} */ milliseconds) =>
  new Promise((resume) => setTimeout(resume, milliseconds));

/**
 * Runs `task` one call at a time. Calls that come meanwhile are served by one more run.
 * @param {() => Promise<unknown>} task
 */
export function coalesced(task, rest = 0) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      // A lost connection has its own banner.
      await task().catch((error) => error.offline || showError(error));
      await pause(rest);
    }
    running = false;
  };
}

const MOST_ROWS = 1000;

/**
 * @template Item
 * @param {Element} list
 * @param {Item[]} stops
 * @param {(stop: Item, at: number) => Row} row
 */
export function listStops(list, stops, row) {
  const rows = stops.slice(0, MOST_ROWS).map((stop, at) => {
    const { mark, kind, name, lead, under, detail } = row(stop, at);
    return element(
      "li",
      { className: kind },
      lead,
      element("span", { className: `badge ${kind}` }, mark),
      element(
        "div",
        { className: "about" },
        element("span", { className: "name", title: name }, name),
        under,
      ),
      element("span", { className: "detail" }, detail),
    );
  });
  const more = stops.length - MOST_ROWS;
  if (more > 0) rows.push(element("li", { className: "hint" }, `and ${more.toLocaleString("en")} more`));
  fill(list, rows);
}
