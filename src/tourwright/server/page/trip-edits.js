// A dispatcher's changes to a trip under way.

import { post, remove } from "./api.js";
import { $, dialog, field, guarded, write } from "./dom.js";
import { placeText, searchBox } from "./places.js";
import { freeId } from "./stops.js";
import { stopsOf, tripPath } from "./trip.js";
import { nameOf, withNames } from "./words.js";

/**
 * @param {Trip} trip
 * @param {Promise<unknown>} request
 */
const named = (trip, request) =>
  request.catch((error) => Promise.reject(new Error(withNames(error.message, trip.stops))));

/** @param {Trip} trip */
export function rename(trip) {
  field("rename-text").value = trip.name;
  $("rename-form").onsubmit = guarded(async () => {
    await post(`${tripPath(trip.id)}/name`, { name: field("rename-text").value.trim() });
    dialog("rename").close();
  });
  dialog("rename").showModal();
  field("rename-text").select();
}

/**
 * @param {Trip} trip
 * @param {Stop} stop
 */
export function removeStop(trip, stop) {
  if (!confirm(`Remove ${nameOf(stop)} from ${trip.name}?`)) return;
  return named(trip, remove(`${tripPath(trip.id)}/stops/${encodeURIComponent(stop.id)}`));
}

/**
 * A new stop's row, under the titles that the other stops have for the same things.
 * @param {Stop[]} others
 * @param {Stop} stop
 */
function rowLike(others, stop) {
  const cells = /** @type {const} */ (["name", "address", "phone", "notes"]).map((key) => {
    const titles = others.flatMap((other) =>
      Object.keys(other.details ?? {}).filter(
        (title) => other[key] && String(other.details[title]) === other[key],
      ),
    );
    return [titles[0] ?? key, stop[key]];
  });
  return Object.fromEntries(cells);
}

/** @param {Trip} trip */
export function addStop(trip) {
  /** @type {Place | null} */
  let place = null;
  const text = (/** @type {string} */ key) => field(`extra-${key}`).value.trim() || undefined;
  /** @type {HTMLFormElement} */ ($("extra-form")).reset();
  write("extra-place", "");
  $("extra-search").replaceChildren(
    searchBox("Address, place or coordinates", (chosen) => {
      place = chosen;
      write("extra-place", `At ${placeText(chosen)}`);
    }),
  );
  $("extra-form").onsubmit = guarded(async () => {
    if (!place) throw new Error("Search for the stop's place first, and choose one of those found.");
    const { lat, lon, label } = place;
    const name = text("name") ?? label.slice(0, 200);
    const stop = { id: freeId(name, [...stopsOf(trip).values()]), name, lat, lon, address: label };
    const more = {
      service: 60 * Number(text("minutes") ?? 0),
      hours: text("hours"),
      phone: text("phone"),
      notes: text("notes"),
    };
    await named(
      trip,
      post(`${tripPath(trip.id)}/stops`, {
        ...stop,
        ...more,
        details: rowLike(trip.stops, { ...stop, ...more }),
      }),
    );
    dialog("extra").close();
  });
  dialog("extra").showModal();
}
