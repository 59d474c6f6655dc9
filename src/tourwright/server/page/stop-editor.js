// The dialog in which one stop is changed.

import { post } from "./api.js";
import { $, dialog, element, field, guarded, write } from "./dom.js";
import { draft, edit } from "./draft.js";
import { uploadOf } from "./import.js";
import { useMap } from "./map.js";
import { searchBox } from "./places.js";
import { editStops, inOrder, isEnd, isPlaced, leftOut, moved, onRoads, revised, visiting } from "./stops.js";
import { useMapForStops } from "./toolbar.js";
import { nameOf } from "./words.js";

const TEXTS = /** @type {const} */ (["name", "hours", "phone", "notes"]);

/**
 * As the server reads them in a file, and in its own words.
 * @param {string} hours
 * @returns {Promise<string | undefined>}
 */
export async function readHours(hours) {
  if (!hours.trim()) return undefined;
  const file = new File([JSON.stringify([{ lat: 0, lon: 0, hours }])], "hours.json");
  const { stops } = await post("/stops", await uploadOf(file));
  if (stops[0].bad_hours)
    throw new Error(`“${hours}” cannot be read as hours. Write them as 09:00-12:30, 14:30-18:00.`);
  return stops[0].hours;
}

/**
 * @param {Stop} stop
 * @returns {Promise<Partial<Stop>>} What the fields change.
 */
async function typed(stop) {
  /** @type {Partial<Stop>} */
  const values = {};
  for (const key of TEXTS) {
    const input = field(`stop-${key}`);
    if (input.value !== input.defaultValue) values[key] = input.value.trim() || undefined;
  }
  if (stop.bad_hours) values.hours ??= undefined;
  if (values.hours) values.hours = await readHours(values.hours);
  const minutes = field("stop-minutes");
  if (minutes.value !== minutes.defaultValue) values.service = Math.round(60 * (minutes.valueAsNumber || 0));
  return values.name === undefined && "name" in values ? { ...values, name: stop.id } : values;
}

/**
 * @param {Stop} stop
 * @param {Partial<Stop>} [place]
 */
async function save(stop, place) {
  const values = { ...(await typed(stop)), ...place };
  const position = field("stop-place");
  const order = position.value !== position.defaultValue && moved(stop, position.valueAsNumber - 1);
  dialog("stop").close();
  if (!order && !Object.keys(values).length) return;
  const stops = draft.stops.map((each) => (each.id === stop.id ? revised(each, values) : each));
  edit(`Changed ${nameOf(stop)}`, order ? { stops: inOrder(order, stops), ordered: "own" } : { stops });
}

/** @param {Stop} stop */
async function pickOnMap(stop) {
  await save(stop);
  useMap({
    hint: `Click where ${nameOf(stop)} is, or press Esc`,
    click: ({ lat, lng }) =>
      editStops(`Placed ${nameOf(stop)}`, [stop], () => ({ lat, lon: lng, found: undefined })),
  });
  $("map").focus();
  $("map").onkeyup = (event) => event.key === "Escape" && !$("draft").hidden && useMapForStops();
}

/**
 * @param {string} id
 * @param {unknown} value
 */
function preset(id, value) {
  field(id).defaultValue = String(value ?? "");
  field(id).defaultValue = field(id).value = field(id).defaultValue.replace(/\r\n?/g, "\n");
}

/** @param {Stop} stop */
export function openEditor(stop, atItsPlace = false) {
  const order = visiting();
  write("stop-title", nameOf(stop));
  for (const key of TEXTS) preset(`stop-${key}`, key === "name" ? nameOf(stop) : stop[key]);
  if (stop.bad_hours) field("stop-hours").value = stop.bad_hours;
  preset("stop-minutes", Number(((stop.service ?? 0) / 60).toFixed(2)));
  preset("stop-place", order.findIndex((each) => each.id === stop.id) + 1 || 2);
  field("stop-place").disabled = Boolean(stop.out) || isEnd(stop) || !onRoads();
  field("stop-place").max = String(order.length);
  field("stop-minutes").disabled = isEnd(stop);
  const first = order.filter((each) => stop.after?.includes(each.id)).map(nameOf);
  const facts = [
    stop.address,
    !isPlaced(stop) && "It has no place yet",
    first.length && `Comes after ${first.join(", ")}`,
  ];
  write("stop-facts", facts.filter(Boolean).join(". "));
  const place = (/** @type {Place} */ { lat, lon, label, match }) =>
    save(stop, {
      lat,
      lon,
      found: undefined,
      rough: match === "street",
      ...(!stop.address && { address: label }),
    });
  $("stop-search").replaceChildren(searchBox("Search for its place", place, atItsPlace ? stop.address : ""));
  $("stop-row").replaceChildren(...cellsOf(stop));
  $("stop-form").onsubmit = guarded(() => save(stop));
  $("stop-pick").onclick = guarded(() => pickOnMap(stop));
  const close = (/** @type {string} */ label, /** @type {Stop[]} */ stops) => {
    dialog("stop").close();
    edit(`${label} ${nameOf(stop)}`, { stops });
  };
  $("stop-out").hidden = Boolean(stop.out);
  $("stop-out").onclick = () => close("Left out", leftOut([stop], "you left it out"));
  $("stop-remove").onclick = () =>
    close(
      "Removed",
      draft.stops.filter((each) => each.id !== stop.id),
    );
  dialog("stop").showModal();
  (atItsPlace ? $("stop-search").querySelector("input") : $("stop-hours")).focus();
}

/**
 * The filled cells of its row, for a list of terms.
 * @param {Stop} stop
 */
export function cellsOf(stop) {
  return Object.entries(stop.details ?? {})
    .filter(([, cell]) => cell !== "" && cell !== null)
    .flatMap(([title, cell]) => [element("dt", {}, title), element("dd", {}, String(cell))]);
}
