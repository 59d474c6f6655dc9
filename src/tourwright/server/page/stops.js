// The draft's stops: their order, edits to them, and what the server is told of them.

import { ANYWHERE, change, draft, edit, LOOP } from "./draft.js";
import { nameOf } from "./words.js";

const PLANNED = /** @type {const} */ (["id", "name", "lat", "lon", "service", "hours", "after"]);
const PAPERS = /** @type {const} */ (["address", "phone", "notes", "details"]);
export const FOR_A_DRIVER = [...PLANNED, ...PAPERS];
export const FOR_A_SEARCH = PLANNED;

export const onRoads = () => draft.roads && !draft.file;
export const isPlaced = (/** @type {Stop} */ stop) => stop.lat !== undefined;
export const isEnd = (/** @type {Stop} */ stop) => stop.id === draft.start || stop.id === draft.end;

/** The stops that are not left out, from the start to the end, and none before one that it must follow. */
export function visiting() {
  const planned = new Map(draft.stops.filter((stop) => !stop.out).map((stop) => [stop.id, stop]));
  const ends = [draft.start, draft.end].map((id) => planned.get(id));
  /** @type {Stop[]} */
  const between = [];
  const visit = (/** @type {string} */ id) => {
    const stop = planned.get(id);
    if (!stop || isEnd(stop)) return;
    planned.delete(id);
    stop.after?.forEach(visit);
    between.push(stop);
  };
  [...planned.keys()].forEach(visit);
  return [ends[0], ...between, ends[1]].filter(Boolean);
}

/** A driver must not trust a place that is only somewhere on the street. */
export const withCaveat = (/** @type {Stop} */ stop) =>
  stop.rough && stop.address ? { ...stop, address: `${stop.address} (the map has only the street)` } : stop;

/**
 * All of the draft's stops, with these first.
 * @param {string[]} ids
 */
export function inOrder(ids, stops = draft.stops) {
  const places = new Map(ids.map((id, at) => [id, at]));
  return [...stops].sort((a, b) => (places.get(a.id) ?? ids.length) - (places.get(b.id) ?? ids.length));
}

/**
 * @param {Stop[]} stops
 * @param {readonly (keyof Stop)[]} keys
 */
export function records(stops, keys) {
  const ids = new Set(stops.map((stop) => stop.id));
  return stops.map((stop) => {
    const after = stop.after?.filter((id) => ids.has(id));
    const whole = { ...withCaveat(stop), after: after?.length ? after : undefined };
    return Object.fromEntries(keys.map((key) => [key, whole[key] === "" ? undefined : whole[key]]));
  });
}

export function ends() {
  const named = draft.end !== LOOP && draft.end !== ANYWHERE;
  return { start: draft.start, open: draft.end === ANYWHERE, ...(named && { end: draft.end }) };
}

export function dayRules() {
  const { minutes, from, until } = draft.rest;
  return { depart: draft.depart, ...(minutes > 0 && { break: `${minutes}min@${from}-${until}` }) };
}

/**
 * The body of a request on the roads.
 * @param {readonly (keyof Stop)[]} keys
 */
export function roundOf(keys, stops = visiting()) {
  const shift = draft.shift ? { shift: draft.shift * 3600 } : {};
  return {
    stops: records(stops, keys),
    order: stops.map((stop) => stop.id),
    ...ends(),
    ...dayRules(),
    ...shift,
  };
}

/** What a download needs to look like the user's own table, and to account for all of its rows. */
export function tableOf(stops = draft.stops) {
  const out = stops.filter((stop) => stop.out);
  const text = (/** @type {Stop} */ stop) =>
    Object.values(stop.details ?? [nameOf(stop)])
      .join(", ")
      .slice(0, 2000);
  const rows = out.map((stop) => ({ row: stop.row ?? 0, cause: stop.out, text: text(stop) }));
  return { layout: draft.layout, left_out: [...draft.badRows, ...rows] };
}

/**
 * The stop with other values, which go into its row as well, so that downloads show them.
 * @param {Stop} stop
 * @param {Partial<Stop>} values
 */
export function revised(stop, values, roles = draft.roles) {
  const details = { ...stop.details };
  const put = (/** @type {string} */ role, /** @type {Cell} */ cell) => {
    details[roles[role] ?? role] = cell ?? "";
  };
  for (const role of /** @type {const} */ (["name", "lat", "lon", "hours", "phone", "notes", "prize"]))
    if (role in values) put(role, values[role]);
  if ("hours" in values) for (const role of ["opens", "closes"].filter((each) => roles[each])) put(role, "");
  if ("service" in values) put("service", `${values.service / 60} min`);
  if ("address" in values && !stop.address) put("address", values.address);
  if (values.lat !== undefined && roles.point) put("point", "");
  if ("found" in values && "match" in details) details.match = values.found?.match ?? "confirmed";
  const settled = { ...("hours" in values && { bad_hours: "" }), ...("lat" in values && { rough: false }) };
  return { ...stop, ...settled, ...values, details };
}

/**
 * @param {string} label
 * @param {Stop[]} stops
 * @param {(stop: Stop) => Partial<Stop>} values
 */
export function editStops(label, stops, values) {
  const chosen = new Set(stops.map((stop) => stop.id));
  edit(label, {
    stops: draft.stops.map((stop) => (chosen.has(stop.id) ? revised(stop, values(stop)) : stop)),
  });
}

/**
 * With those that must come after them: a delivery goes with its pickup.
 * @param {Stop[]} stops
 * @param {string} reason
 */
export function leftOut(stops, reason, list = draft.stops) {
  const reasons = new Map(stops.map((stop) => [stop.id, reason]));
  for (const id of reasons.keys()) {
    const first = list.find((stop) => stop.id === id);
    for (const stop of list.filter((each) => each.after?.includes(id) && !reasons.has(each.id)))
      reasons.set(stop.id, `it comes after ${nameOf(first)}`);
  }
  return list.map((stop) =>
    reasons.has(stop.id) && !stop.out ? { ...stop, out: reasons.get(stop.id) } : stop,
  );
}

/**
 * With those that they need.
 * @param {Stop[]} stops
 */
export function putBack(stops) {
  const ids = new Set(stops.map((stop) => stop.id));
  for (const id of ids)
    for (const first of draft.stops.find((stop) => stop.id === id)?.after ?? []) ids.add(first);
  const label = `Put back ${stops.length > 1 ? `${stops.length} stops` : nameOf(stops[0])}`;
  edit(label, { stops: draft.stops.map(({ out, ...stop }) => (ids.has(stop.id) ? stop : { ...stop, out })) });
}

/**
 * @param {string} wanted
 * @param {{id: string}[]} stops
 */
export function freeId(wanted, stops) {
  const taken = new Set(stops.map((stop) => stop.id));
  const stem = wanted.slice(0, 190);
  let id = stem;
  for (let number = 2; taken.has(id); number++) id = `${stem} (${number})`;
  return id;
}

/** @param {{lat: number, lon: number, label?: string, match?: string}} place */
export function addStop({ lat, lon, label, match }) {
  const taken = new Set(draft.stops.map((stop) => stop.id));
  let number = draft.stops.length + 1;
  while (taken.has(`Stop ${letters(number)}`)) number++;
  const id = freeId(label ?? `Stop ${letters(number)}`, draft.stops);
  const row = Math.max(0, ...draft.stops.map((stop) => stop.row ?? 0)) + 1;
  const stop = revised(
    { id, row },
    { name: id, lat, lon, rough: match === "street", ...(label && { address: label }) },
  );
  if (draft.roles.id) stop.details[draft.roles.id] = id;
  edit(`Added ${id}`, { stops: [...draft.stops, stop] });
}

/**
 * A, B, … Z, AA. Numbers would be mistaken for the order of the visits.
 * @param {number} number
 * @returns {string}
 */
function letters(number) {
  return number ? letters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26)) : "";
}

/**
 * @param {Stop} stop
 * @param {number} place Among those that `visiting` gives, from 0.
 */
export function moved(stop, place) {
  const order = visiting();
  const last = order.length - (order.at(-1).id === draft.end ? 2 : 1);
  const rest = order.filter((other) => other.id !== stop.id);
  rest.splice(Math.max(1, Math.min(place, last)), 0, stop);
  const seen = new Set();
  for (const each of rest) {
    const first = rest.find((other) => each.after?.includes(other.id) && !seen.has(other.id));
    if (first) throw new Error(`${nameOf(each)} must come after ${nameOf(first)}.`);
    seen.add(each.id);
  }
  return rest.every((each, at) => each.id === order[at].id) ? null : rest.map((each) => each.id);
}

/**
 * @param {Stop} stop
 * @param {number} place
 */
export function moveStop(stop, place) {
  const order = moved(stop, place);
  if (order) change(`Moved ${nameOf(stop)}`, { stops: inOrder(order), ordered: "own" });
}
