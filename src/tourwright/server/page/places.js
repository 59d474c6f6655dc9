// A box that looks up an address or a place on the server's map.

import { get } from "./api.js";
import { button, element, guarded } from "./dom.js";

const COORDINATES = /^\s*(-?\d{1,2}\.\d+)[,;\s]+(-?\d{1,3}\.\d+)\s*$/;

/**
 * @param {string} text
 * @returns {Promise<Place[]>}
 */
async function search(text) {
  const [, lat, lon] = COORDINATES.exec(text)?.map(Number) ?? [];
  if (Math.abs(lat) <= 90 && Math.abs(lon) <= 180) return [{ label: `${lat}, ${lon}`, lat, lon }];
  return (await get(`/places?${new URLSearchParams({ text })}`)).places;
}

export const placeText = (/** @type {Place} */ place) =>
  place.match === "street" ? `${place.label} (the street only)` : place.label;

/**
 * @param {string} label
 * @param {(place: Place) => unknown} choose
 */
export function searchBox(label, choose, text = "") {
  const input = element("input", {
    type: "search",
    ariaLabel: label,
    placeholder: label,
    maxLength: 200,
    value: text,
  });
  const found = element("ul", { className: "choices" });
  const note = element("p", { className: "hint", role: "status" });
  const pick = (/** @type {Place} */ place) => async () => {
    await choose(place);
    input.value = note.textContent = "";
    found.replaceChildren();
    input.focus();
  };
  const find = async () => {
    const places = input.value.trim() ? await search(input.value) : [];
    found.replaceChildren(...places.map((place) => element("li", {}, button(placeText(place), pick(place)))));
    note.textContent = places.length ? "" : "Nothing like that is on this map. Try the street and the town.";
    found.querySelector("button")?.focus();
  };
  input.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    guarded(find)();
  };
  return element(
    "div",
    { className: "search" },
    element("div", { className: "line" }, input, button("Search", find)),
    found,
    note,
  );
}
