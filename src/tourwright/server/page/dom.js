// Elements and messages. Text only ever enters the page as text nodes, never as markup.

export const $ = (id) => document.getElementById(id);
export const all = (selector) => [...document.querySelectorAll(selector)];

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

/** Replaces a list's rows. If a control in it had the focus, the one that takes its place gets it. */
export function fill(list, rows) {
  const controls = () => [...list.querySelectorAll("button, a, input")];
  const focused = controls().indexOf(document.activeElement);
  list.replaceChildren(...rows);
  if (focused >= 0) (controls()[focused] ?? controls().at(-1))?.focus({ preventScroll: true });
}

/** Leaves equal text alone, so that a screen reader does not repeat it. */
export function write(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

export function showError(error, action) {
  // A message that begins with a file's name keeps its spelling.
  write(
    "alert-text",
    error.message.replace(/^[a-z](?=[a-z]* )(?![^:,]*\.\w+[:,])/, (first) => first.toUpperCase()),
  );
  $("alert-action").hidden = !action;
  $("alert-action").textContent = action?.label ?? "";
  $("alert-action").onclick = action ? guarded(action.run) : null;
  $("alert").hidden = false;
}

export function clearError() {
  $("alert").hidden = true;
}

/** A handler that shows its failure. Its button is busy meanwhile, and ignores a second press. */
export function guarded(action) {
  return async (event) => {
    const button = event?.currentTarget instanceof HTMLButtonElement ? event.currentTarget : {};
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

export const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** Runs `task` one call at a time. Calls that come meanwhile are served by one more run. */
export function coalesced(task, rest = 0) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      await task().catch((error) => error.status && showError(error));
      await pause(rest);
    }
    running = false;
  };
}

const MOST_ROWS = 300;

/** `row` gives a stop's {mark, kind, name, detail}; the detail may be text or a control. */
export function listStops(list, stops, row) {
  const rows = stops.slice(0, MOST_ROWS).map((stop) => {
    const { mark, kind, name, under, detail } = row(stop);
    return element(
      "li",
      { className: kind },
      element("span", { className: `badge ${kind}` }, mark),
      element("span", { className: "name", title: name }, name, under),
      element("span", { className: "detail" }, detail),
    );
  });
  const more = stops.length - MOST_ROWS;
  if (more > 0) rows.push(element("li", { className: "hint" }, `and ${more.toLocaleString()} more`));
  fill(list, rows);
}
