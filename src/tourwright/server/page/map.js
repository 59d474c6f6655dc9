// The map: the server's own streets, and whatever the present view draws over them.

import { get } from "./api.js";
import { $, coalesced, element } from "./dom.js";

export const COLOURS = {
  route: "#1f6fb2",
  faint: "#8794a1",
  slow: "#f59e0b",
  jam: "#ea580c",
  closed: "#b42318",
  other: "#7c3aed",
};
const STREET_WIDTHS = [6, 5.5, 4.5, 3.5, 2.5];
const MOST_PINS = 150;
const MOST_LABELS = 40;
const MOST_DOTS = 5000;

export const map = L.map("map", {
  preferCanvas: true,
  zoomSnap: 0.25,
  maxZoom: 19,
  zoomAnimation: false,
  fadeAnimation: false,
});
export const facts = {};
let onClick = null;
let onEarth = true;

/** A group of layers on a canvas of its own, so that redrawing one leaves the others alone. */
function layer(name, zIndex) {
  map.createPane(name).style.zIndex = zIndex;
  return Object.assign(L.layerGroup().addTo(map), { renderer: L.canvas({ pane: name, padding: 0.3 }) });
}

const streets = layer("streets", 300);
export const traffic = layer("traffic", 310);
export const routes = layer("routes", 320);
export const pins = layer("pins", 330);
export const vehicles = layer("vehicles", 340);
const tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
  maxZoom: 19,
  attribution: "© OpenStreetMap contributors",
});

export function line(group, points, color, weight, more = {}) {
  return L.polyline(points, { color, weight, renderer: group.renderer, interactive: false, ...more }).addTo(
    group,
  );
}

export function routeLine(lines, color = COLOURS.route, weight = 4) {
  if (weight > 2) line(routes, lines, "white", weight + 3);
  return line(routes, lines, color, weight);
}

/** Straight legs through stops. One that crosses the date line leaves the map's edge and comes back in. */
export function straightLines(stops, closed) {
  const lines = [[]];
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

export function symbol(group, point, className, size = 18) {
  const icon = L.divIcon({ className, iconSize: [size, size] });
  return L.marker(point, { icon, interactive: false, keyboard: false, zIndexOffset: 1000 }).addTo(group);
}

/** `row` gives a stop's {mark, kind, name}, as for `listStops`. */
export function drawStops(stops, row) {
  pins.clearLayers();
  if (stops.length > MOST_DOTS) return;
  for (const stop of stops.filter((each) => each.lat !== undefined)) {
    const { mark, kind, name } = row(stop);
    if (stops.length > MOST_PINS && kind !== "start") {
      const fillColor = kind === "skipped" ? COLOURS.faint : "#1f2933";
      L.circleMarker(stop, {
        renderer: pins.renderer,
        interactive: false,
        radius: 2,
        stroke: false,
        fillColor,
        fillOpacity: 1,
      }).addTo(pins);
      continue;
    }
    const label = stops.length <= MOST_LABELS && element("span", { className: "label" }, name);
    const html = element("div", {}, element("span", { className: `badge ${kind}` }, mark), label);
    const icon = L.divIcon({ html, className: "pin", iconSize: [26, 26] });
    L.marker(stop, { icon, title: name, keyboard: false, zIndexOffset: kind === "skipped" ? -500 : 0 }).addTo(
      pins,
    );
  }
}

export function fit(points) {
  const padding = map.getSize().multiplyBy(0.12);
  if (points.length) map.fitBounds(L.latLngBounds(points), { padding, maxZoom: 17, animate: false });
}

export function fitHome() {
  if (facts.centre) fit([facts.centre.slice(0, 2), facts.centre.slice(2)]);
}

/** Hands the map to a view. Stops that are not on the Earth get a blank sheet. */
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
  const online = onEarth && $("tiles").checked;
  $("tiles-field").hidden = !onEarth;
  online ? tiles.addTo(map) : tiles.remove();
  onEarth && !online ? streets.addTo(map) : streets.remove();
}

export const zoomScale = () => Math.min(2.5, Math.max(0.25, 1.5 ** (map.getZoom() - 14.75)));

let drawn = null;
const loadStreets = coalesced(async () => {
  const box = map.getBounds().pad(0.15);
  if (drawn?.box.contains(map.getBounds()) && (drawn.complete || drawn.zoom >= map.getZoom())) return;
  const zoom = map.getZoom();
  const query = new URLSearchParams({
    south: box.getSouth(),
    west: box.getWest(),
    north: box.getNorth(),
    east: box.getEast(),
  });
  const { ranks, lines, complete } = await get(`/map/streets?${query}`);
  drawn = { box, zoom, complete };
  streets.clearLayers();
  for (const casing of [true, false]) {
    for (let rank = 4; rank >= 0; rank--) {
      const main = rank <= 2;
      const color = casing ? (main ? "#cdb57c" : "#c5cec7") : main ? "#fdf0c9" : "white";
      Object.assign(
        line(
          streets,
          lines.filter((_, at) => ranks[at] === rank),
          color,
          1,
        ),
        { rank, casing },
      );
    }
  }
  scaleStreets();
});

function scaleStreets() {
  const scale = zoomScale();
  streets.eachLayer((each) =>
    each.setStyle({ weight: STREET_WIDTHS[each.rank] * scale + 1.5 * each.casing }),
  );
}

/** `known` is the answer of /api/map. */
export function startMap(known) {
  map.setView([0, 0], 2).attributionControl.setPrefix(false);
  Object.assign(facts, known);
  $("map-name").textContent = `Map: ${facts.name}`;
  if (facts.credit) map.attributionControl.addAttribution(element("span", {}, facts.credit).outerHTML);
  map.on("moveend", loadStreets).on("zoomend", scaleStreets);
  map.on("click", (event) => onClick?.(event.latlng.wrap()));
  $("map").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target !== $("map")) return;
    event.preventDefault();
    onClick?.(map.getCenter().wrap());
  });
  $("tiles").onchange = showBackground;
  fitHome();
}
