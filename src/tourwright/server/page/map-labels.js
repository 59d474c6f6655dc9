// Shares out the view: to the controls, then the stops' numbers, their names, and the streets' names.

import { backdrop, map, pins, routes, svg } from "./map-base.js";
import { placePins } from "./map-pin-places.js";
import { Space } from "./map-space.js";
import { placeStreetNames } from "./map-street-names.js";

const MARGIN = 3; // Pixels round a control.
const ROUTE_WIDTH = 5;
const MOST_BENDS = 30_000; // A longer route is everywhere, so labels do not try to avoid it.

/** @type {WeakMap<L.Layer, import("./map-pin-places.js").Pin>} */
export const pinOf = new WeakMap();
const sheet = svg("svg", { class: "map-labels", "aria-hidden": "true" });
map.createPane("labels").append(sheet);
let waiting = false;

/** Whatever lies on top of the map: Leaflet's controls, and the container's siblings. */
export function controls() {
  const container = map.getContainer();
  const all = [...container.querySelectorAll(".leaflet-control"), ...container.parentElement.children];
  return all.filter((each) => each !== container && each.id !== "crosshair");
}

/** Places every label afresh, once, before the next frame is painted. */
export function relabel() {
  if (waiting) return;
  waiting = true;
  requestAnimationFrame(() => {
    waiting = false;
    placeLabels();
  });
}

/** During a pinch, they would not keep up with their streets. */
export function hideLabels() {
  sheet.replaceChildren();
}

function placeLabels() {
  const frame = map.getContainer().getBoundingClientRect();
  if (!frame.width || !frame.height) return;
  const space = new Space(map.getSize());
  for (const { left, top, right, bottom, width } of controls().map((each) => each.getBoundingClientRect())) {
    if (!width) continue;
    space.take({
      left: left - frame.left - MARGIN,
      top: top - frame.top - MARGIN,
      right: right - frame.left + MARGIN,
      bottom: bottom - frame.top + MARGIN,
    });
  }
  const route = routeSpace();
  const shown = pins
    .getLayers()
    .map((layer) => pinOf.get(layer))
    .filter(Boolean);
  const leaders = placePins(shown, space, route);
  sheet.replaceChildren(...leaders, ...(map.hasLayer(backdrop) ? placeStreetNames(space, route) : []));
  L.DomUtil.setPosition(map.getPane("labels"), map.containerPointToLayerPoint([0, 0]));
}

function routeSpace() {
  const space = new Space(map.getSize());
  for (const layer of routes.getLayers()) {
    // A white line is the casing of another.
    if (!(layer instanceof L.Polyline) || layer.options.color === "white") continue;
    const points = layer.getLatLngs();
    const lines = /** @type {L.LatLng[][]} */ (Array.isArray(points[0]) ? points : [points]);
    if (lines.reduce((sum, line) => sum + line.length, 0) > MOST_BENDS) continue;
    for (const line of lines) {
      const bends = line.map((point) => map.latLngToContainerPoint(point));
      space.takeLine(L.LineUtil.simplify(bends, 1), ROUTE_WIDTH);
    }
  }
  return space;
}
