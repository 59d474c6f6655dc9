// Stops as numbered pins, or as dots when they are many.

import { element } from "./dom.js";
import { COLOURS, map, pins } from "./map-base.js";
import { pinOf, relabel } from "./map-labels.js";

const MOST_PINS = 150;
const MOST_DOTS = 5000;
/** @type {Record<string, string>} */
const DOT_COLOURS = { skipped: COLOURS.faint, late: COLOURS.closed, doubt: COLOURS.slow };
/** @type {Record<string, number>} */
const STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

/** @type {HTMLElement[]} The pins that can be picked. They are one stop for Tab, and arrows go through them. */
let buttons = [];

/**
 * @template {{lat?: number, lon?: number}} Stop
 * @param {Stop[]} stops
 * @param {(stop: Stop) => {mark?: string | number, kind?: string, name?: string}} row As for `listStops`.
 * @param {(stop: Stop) => void} [onPick] Gets a pin's click, in place of the map.
 */
export function drawStops(stops, row, onPick) {
  const focused = buttons.indexOf(/** @type {HTMLElement} */ (document.activeElement));
  buttons = [];
  pins.clearLayers();
  for (const stop of stops.length > MOST_DOTS ? [] : stops) {
    if (typeof stop.lat !== "number") continue;
    const { mark = "", kind = "", name = "" } = row(stop);
    const point = L.latLng(stop.lat, stop.lon);
    if (stops.length > MOST_PINS && kind !== "start") drawDot(point, kind);
    else drawPin(point, String(mark), kind, name, onPick && (() => onPick(stop)));
  }
  if (buttons.length) buttons[0].tabIndex = 0;
  if (focused >= 0) (buttons[focused] ?? buttons.at(-1) ?? map.getContainer()).focus({ preventScroll: true });
  relabel();
}

/**
 * @param {L.LatLng} point
 * @param {string} kind
 */
function drawDot(point, kind) {
  const color = DOT_COLOURS[kind] ?? "#1f2933";
  const style = { color, radius: 2, stroke: false, fillOpacity: 1 };
  L.circleMarker(point, { renderer: pins.renderer, interactive: false, ...style }).addTo(pins);
}

/**
 * @param {L.LatLng} point
 * @param {string} mark
 * @param {string} kind
 * @param {string} name
 * @param {() => void} [pick]
 */
function drawPin(point, mark, kind, name, pick) {
  const badge = element("span", { className: `badge ${kind}` }, mark);
  const label = element("span", { className: "label", hidden: true }, name);
  const icon = L.divIcon({ html: badge, className: "pin", iconSize: [26, 26] });
  const marker = L.marker(point, { icon, title: name, keyboard: false, autoPanOnFocus: false }).addTo(pins);
  badge.after(label);
  pinOf.set(marker, { marker, badge, label, kind });
  marker.on("remove", relabel);
  if (!pick) return;
  marker.on("click", pick);
  const at = buttons.push(badge) - 1;
  // A real button would take on the colours of the panel's.
  Object.assign(badge, { role: "button", tabIndex: -1, ariaLabel: `${mark} ${name}` });
  label.ariaHidden = "true";
  badge.onfocus = () => {
    for (const button of buttons) button.tabIndex = button === badge ? 0 : -1;
    if (!map.getBounds().contains(point)) map.panInside(point, { padding: [60, 60], animate: false });
  };
  badge.onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (event.key in STEPS)
      buttons.at((at + STEPS[event.key]) % buttons.length).focus({ preventScroll: true });
    else if (["Enter", " "].includes(event.key)) pick();
    else return;
    event.preventDefault();
  };
}
