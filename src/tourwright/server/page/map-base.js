// The Leaflet map, its layers and its colours.

export const COLOURS = {
  route: "#1f6fb2",
  faint: "#8794a1",
  slow: "#f59e0b",
  jam: "#ea580c",
  closed: "#b42318",
  other: "#7c3aed",
};

export const map = L.map("map", {
  preferCanvas: true,
  zoomSnap: 0.25,
  maxZoom: 19,
  zoomAnimation: false,
  fadeAnimation: false,
  trackResize: false, // Leaflet watches only the window. `startMap` watches the container.
});

/** @typedef {L.LayerGroup & {renderer: L.Canvas}} Group */

/**
 * A group of layers on a canvas of its own, so that redrawing one leaves the others alone.
 * @param {string} name
 * @param {number} zIndex
 * @returns {Group}
 */
function layer(name, zIndex) {
  map.createPane(name).style.zIndex = String(zIndex);
  return Object.assign(L.layerGroup().addTo(map), { renderer: L.canvas({ pane: name, padding: 0.3 }) });
}

export const backdrop = layer("backdrop", 300);
export const traffic = layer("traffic", 310);
export const routes = layer("routes", 320);
export const pins = layer("pins", 330);
export const vehicles = layer("vehicles", 340);

export const zoomScale = () => Math.min(2.5, Math.max(0.25, 1.5 ** (map.getZoom() - 14.75)));

/**
 * @param {Group} group
 * @param {number[][] | number[][][] | L.LatLngExpression[]} points One line, or several.
 * @param {string} color
 * @param {number} weight
 * @param {L.PolylineOptions} more
 */
export function line(group, points, color, weight, more = {}) {
  const options = { color, weight, renderer: group.renderer, interactive: false, ...more };
  return L.polyline(/** @type {L.LatLngExpression[]} */ (points), options).addTo(group);
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}
