// Stops that need a look before they can be trusted: doubtful addresses, and places off the roads.

import { post } from "./api.js";
import { $, button, coalesced, element, fill, write } from "./dom.js";
import { draft, edit, onChange } from "./draft.js";
import { facts } from "./map.js";
import { placeText } from "./places.js";
import { openEditor } from "./stop-editor.js";
import { editStops, isPlaced, leftOut, onRoads } from "./stops.js";
import { fitStops } from "./toolbar.js";
import { count, distance, nameOf } from "./words.js";

const MOST_LISTED = 20;
/** @type {Map<string, {swapped: boolean, meters: number} | null>} By coordinates. Null is on the roads. */
const checked = new Map();
const keyOf = (/** @type {Stop} */ stop) => `${stop.lat},${stop.lon}`;
const planned = () => draft.stops.filter((stop) => !stop.out);
const offRoad = (/** @type {Stop} */ stop) => (onRoads() ? checked.get(keyOf(stop)) : null);

export const inDoubt = (/** @type {Stop} */ stop) => Boolean(stop.found) && stop.found.match !== "exact";

/** The stops with which no plan can be made. */
export async function obstacles() {
  const placed = onRoads() ? planned().filter(isPlaced) : [];
  if (placed.some((stop) => !checked.has(keyOf(stop)))) {
    const { faults } = await post("/map/check", { points: placed.map(({ lat, lon }) => [lat, lon]) });
    for (const stop of placed) checked.set(keyOf(stop), null);
    for (const fault of faults) checked.set(keyOf(placed[fault.point]), fault);
  }
  return planned().filter((stop) => !isPlaced(stop) || offRoad(stop) || (onRoads() && stop.bad_hours));
}

export async function requireNoObstacles() {
  const { length } = await obstacles();
  if (!length) return;
  $("panel").scrollTop = 0;
  throw new Error(`${count(length, "stop")} cannot be planned yet. See “Needs a look”, below.`);
}

const named = (/** @type {Stop[]} */ stops) =>
  stops.length > 1 ? count(stops.length, "stop") : nameOf(stops[0]);

/** @param {Stop[]} stops */
function swap(stops) {
  editStops(`Swapped the coordinates of ${named(stops)}`, stops, ({ lat, lon }) => ({ lat: lon, lon: lat }));
  fitStops();
}

/** @param {Stop[]} stops */
function leaveOut(stops) {
  const reason = stops.every(isPlaced) ? "it is off the map" : "it was not found on the map";
  edit(`Left out ${named(stops)}`, { stops: leftOut(stops, reason) });
  fitStops();
}

/** @param {Stop} stop */
function causeOf(stop) {
  const fault = offRoad(stop);
  if (fault?.swapped) return "Its latitude and longitude are swapped: it is on the map the other way round.";
  if (fault)
    return `It is off the map. The nearest road of ${facts.name} is at least ${distance(fault.meters)} away.`;
  const { match, why, choices } = stop.found;
  const verdict = match === "none" ? "Not found" : `Placed at ${placeText(choices[0])}`;
  return `${verdict}${why && `: ${why}`}.`;
}

const hasRoad = (/** @type {Stop} */ stop) => isPlaced(stop) && !offRoad(stop);

/** @param {Stop} stop */
function hoursRow(stop) {
  const anyTime = () =>
    editStops(`Cleared the hours of ${nameOf(stop)}`, [stop], () => ({ hours: undefined }));
  return element(
    "li",
    {},
    element("strong", {}, nameOf(stop)),
    element("p", {}, `Its hours, “${stop.bad_hours}”, cannot be read.`),
    element(
      "div",
      { className: "row" },
      button("Mend its hours", () => openEditor(stop)),
      button("It is open at any time", anyTime),
    ),
  );
}

/** @param {Stop} stop */
function row(stop) {
  if (stop.bad_hours && hasRoad(stop)) return hoursRow(stop);
  const [name, fault] = [nameOf(stop), offRoad(stop)];
  const choose = (/** @type {Place} */ place, /** @type {number} */ at) =>
    button(at || !isPlaced(stop) ? `Use ${placeText(place)}` : "That is right", () =>
      editStops(`Placed ${name}`, [stop], () => ({
        lat: place.lat,
        lon: place.lon,
        found: undefined,
        rough: place.match === "street",
      })),
    );
  return element(
    "li",
    { ariaLabel: name },
    element("strong", {}, name),
    stop.address !== name && stop.address && element("span", { className: "hint" }, stop.address),
    element("p", {}, causeOf(stop)),
    element(
      "div",
      { className: "row" },
      ...(fault
        ? [fault.swapped && button("Swap them", () => swap([stop]))]
        : stop.found.choices.map(choose)),
      button("Find its place", () => openEditor(stop, true)),
      button("Leave it out", () =>
        fault || !isPlaced(stop)
          ? leaveOut([stop])
          : edit(`Left out ${name}`, { stops: leftOut([stop], "its address is in doubt") }),
      ),
    ),
  );
}

const show = coalesced(async () => {
  const blocking = await obstacles();
  const doubts = planned().filter((stop) => inDoubt(stop) && !blocking.includes(stop));
  const stops = [...blocking, ...doubts];
  const swapped = blocking.filter((stop) => offRoad(stop)?.swapped);
  const lost = blocking.filter((stop) => !swapped.includes(stop) && !hasRoad(stop));
  $("faults").hidden = !stops.length;
  write("faults-title", `Needs a look: ${count(stops.length, "stop")}`);
  const elsewhere = lost.length > 1 && lost.length === planned().length;
  write(
    "faults-note",
    elsewhere
      ? `None of these stops is on this server's map, ${facts.name}. For driving times, start the server with a map of their area.`
      : "",
  );
  const accept = () => editStops(`Accepted ${named(doubts)}`, doubts, () => ({ found: undefined }));
  const straight = () => edit("Chose straight lines", { roads: false, ordered: null });
  const ways = [
    swapped.length > 1 && button(`Swap all ${swapped.length}`, () => swap(swapped), { className: "primary" }),
    lost.length > 1 &&
      !elsewhere &&
      button(`Leave out all ${lost.length} without a place`, () => leaveOut(lost)),
    doubts.length > 1 && button(`Accept all ${doubts.length} as placed`, accept),
    lost.some(isPlaced) && button("Plan in straight lines", straight),
  ];
  fill($("faults-ways"), ways.filter(Boolean));
  const more = stops.length > MOST_LISTED && element("li", {}, `and ${stops.length - MOST_LISTED} more`);
  fill($("faults-list"), [...stops.slice(0, MOST_LISTED).map(row), more].filter(Boolean));
});

export function startFaults() {
  onChange(show);
}
