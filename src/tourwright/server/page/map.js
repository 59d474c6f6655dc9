// The map, as the views use it. Its parts are the modules named map-*.js.

import { $, element } from "./dom.js";
import { loadBackdrop, scaleBackdrop } from "./map-backdrop.js";
import { backdrop, COLOURS, line, map, pins, routes, traffic, vehicles, zoomScale } from "./map-base.js";
import { controls, hideLabels, relabel } from "./map-labels.js";

export { drawStops } from "./map-stops.js";
export { COLOURS, line, map, pins, routes, traffic, vehicles, zoomScale };

/** @typedef {number[] | {lat?: number, lon?: number} | L.LatLng} Place */

/** @type {Record<string, any>} The answer of /api/map. */
export const facts = {};
/** @type {((point: L.LatLng) => void) | null} */
let onClick = null;
let onEarth = true;
/** @type {Place[] | null} What `fit` was given while the map was hidden. */
let toFit = null;

const tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
  maxZoom: 19,
  attribution: "© OpenStreetMap contributors",
});

/** @param {Parameters<typeof line>[1]} lines */
export function routeLine(lines, color = COLOURS.route, weight = 4) {
  if (weight > 2) line(routes, lines, "white", weight + 3);
  return line(routes, lines, color, weight);
}

/**
 * Straight legs through stops. One that crosses the date line leaves the map's edge and comes back in.
 * @param {{lat?: number, lon?: number}[]} stops
 * @param {boolean} [closed]
 */
export function straightLines(stops, closed) {
  /** @type {number[][][]} */
  const lines = [[]];
  /** @type {number[] | null} */
  let last = null;
  for (const { lat, lon } of closed ? [...stops, stops[0]] : stops) {
    const turn = last ? 360 * Math.round((lon - last[1]) / 360) : 0;
    lines.at(-1).push([lat, lon - turn]);
    if (turn)
      lines.push([
        [last[0], last[1] + turn],
        [lat, lon],
      ]);
    last = [lat, lon];
  }
  return lines;
}

/**
 * Beneath the pins, so that it hides no number.
 * @param {L.LayerGroup} group
 * @param {Place} point
 * @param {string} className
 */
export function symbol(group, point, className, size = 18) {
  const icon = L.divIcon({ className, iconSize: [size, size] });
  const options = { icon, interactive: false, keyboard: false, zIndexOffset: -1000 };
  return L.marker(/** @type {L.LatLngExpression} */ (point), options).addTo(group);
}

/** Tells Leaflet the container's size. A hidden map keeps its view, and this gives false. */
function measure() {
  const { clientWidth, clientHeight } = map.getContainer();
  if (clientWidth && clientHeight) map.invalidateSize();
  return clientWidth > 0 && clientHeight > 0;
}

/** @param {Place[]} points */
export function fit(points) {
  if (!points.length) return;
  toFit = measure() ? null : points;
  if (toFit) return;
  const bounds = L.latLngBounds(/** @type {L.LatLngExpression[]} */ (points));
  map.fitBounds(bounds, { padding: map.getSize().multiplyBy(0.12), maxZoom: 17, animate: false });
}

export function fitHome() {
  if (facts.centre) fit([facts.centre.slice(0, 2), facts.centre.slice(2)]);
}

/**
 * Hands the map to a view. Stops that are not on the Earth get a blank sheet.
 * @param {{click?: typeof onClick, hint?: string, earth?: boolean}} use
 */
export function useMap({ click = null, hint = "", earth = true }) {
  onClick = click;
  $("map").classList.toggle("clickable", click !== null);
  $("map-hint").textContent = hint;
  if (earth !== onEarth) {
    onEarth = earth;
    showBackground();
  }
}

export function clearMap() {
  map.closePopup();
  for (const group of [traffic, routes, pins, vehicles]) group.clearLayers();
}

function showBackground() {
  const online = onEarth && /** @type {HTMLInputElement} */ ($("tiles")).checked;
  $("tiles-field").hidden = !onEarth;
  online ? tiles.addTo(map) : tiles.remove();
  onEarth && !online ? backdrop.addTo(map) : backdrop.remove();
  loadBackdrop();
  relabel();
}

/** @param {typeof facts} known */
export function startMap(known) {
  map.setView([0, 0], 2).attributionControl.setPrefix(false);
  Object.assign(facts, known);
  $("map-name").textContent = `Map: ${facts.name}`;
  if (facts.credit) map.attributionControl.addAttribution(element("span", {}, facts.credit).outerHTML);
  map.on("click", (event) => onClick?.(event.latlng.wrap()));
  map.getContainer().addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target !== map.getContainer()) return;
    event.preventDefault();
    onClick?.(map.getCenter().wrap());
  });
  $("tiles").onchange = showBackground;
  fitHome();
  followChanges();
  loadBackdrop();
}

function followChanges() {
  map.on("moveend", loadBackdrop).on("moveend", relabel);
  map.on("zoomstart", hideLabels).on("zoomend", scaleBackdrop);
  map.on("layeradd layerremove", (event) => {
    const { options } = /** @type {L.Path} */ (/** @type {L.LayerEvent} */ (event).layer);
    if (options.renderer === routes.renderer) relabel();
  });
  addEventListener("online", loadBackdrop);
  const sizes = new ResizeObserver(() => {
    toFit ? fit(toFit) : measure();
    relabel();
  });
  for (const each of [map.getContainer(), ...controls()]) sizes.observe(each);
}
