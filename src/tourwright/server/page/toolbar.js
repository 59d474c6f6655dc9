// What stands above both Plan and Trade-off: the plan's name, Undo, and the ways to get stops.

import { plainly } from "./advice.js";
import { $, all, element, field, guarded, write } from "./dom.js";
import { blank, change, draft, onChange, step, steps } from "./draft.js";
import { facts, fit, fitHome, map, useMap } from "./map.js";
import { searchBox } from "./places.js";
import { addStop, isPlaced, revised } from "./stops.js";
import { count, withNames } from "./words.js";

export function fitStops() {
  const placed = draft.stops.filter((stop) => isPlaced(stop) && !stop.out);
  placed.length ? fit(placed) : fitHome();
}

/** A click on the map adds a stop. */
export function useMapForStops() {
  useMap({
    click: draft.file ? null : (point) => addStop({ lat: point.lat, lon: point.lng }),
    hint: draft.file ? "" : "Click to add a stop",
    earth: draft.onEarth,
  });
}

/**
 * The file's, and these.
 * @param {string} id
 * @param {string[]} warnings
 */
export function showWarnings(id, warnings = []) {
  const texts = [...draft.warnings, ...warnings].map((text) => plainly(withNames(text, draft.stops)));
  $(id).replaceChildren(...[...new Set(texts)].map((text) => element("li", {}, text)));
}

/**
 * Other stops take the place of the present ones.
 * @param {string} label
 * @param {Partial<Draft>} values
 */
export function replaceDraft(label, values) {
  if (!["#plan", "#trade-off"].includes(location.hash)) location.hash = "#plan";
  change(label, { ...blank(), ...values });
  fitStops();
  all("#panel .primary")
    .find((button) => button.offsetParent)
    ?.focus();
}

function show() {
  const some = draft.stops.length > 0;
  for (const node of all("[data-with-stops]")) node.hidden = !some;
  for (const node of all("[data-without-stops]")) node.hidden = some;
  const stops = count(draft.stops.length, "stop");
  write("draft-title", !some ? "A new plan" : draft.name ? `${draft.name} · ${stops}` : stops);
  $("draft-search").hidden = Boolean(draft.file) || !facts.bounds;
  for (const way of /** @type {const} */ (["undo", "redo"])) {
    field(way).disabled = !steps[way].length;
    field(way).title = steps[way].at(-1)?.label ?? "";
  }
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const typing = /** @type {Element} */ (event.target).closest("input, textarea, dialog");
  const key = event.key.toLowerCase();
  if ($("draft").hidden || typing || !(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
  event.preventDefault();
  step(key === "z" && !event.shiftKey ? "undo" : "redo");
}

export function startToolbar() {
  onChange(show);
  $("undo").onclick = guarded(() => step("undo"));
  $("redo").onclick = guarded(() => step("redo"));
  addEventListener("keydown", onKey);
  $("clear").onclick = guarded(() => replaceDraft("Cleared the plan", {}));
  $("example").hidden = !facts.example.length;
  $("example").onclick = guarded(() => {
    const stops = facts.example.map((/** @type {Stop} */ { id, ...values }, /** @type {number} */ at) =>
      revised({ id, row: at + 1, details: { id } }, values, {}),
    );
    replaceDraft("Opened the example", { stops, roles: { id: "id", prize: "prize" } });
  });
  $("draft-search").append(
    searchBox("Search for a place to add", (place) => {
      addStop(place);
      if (!map.getBounds().contains([place.lat, place.lon])) fitStops();
    }),
  );
}
