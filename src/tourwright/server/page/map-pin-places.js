// Where each stop's number and name go, so that none covers another.

import { map, svg } from "./map-base.js";
import { boxAt, textWidth } from "./map-space.js";

/** @import { Box, Point, Space } from "./map-space.js" */
/** @typedef {{marker: L.Marker, badge: HTMLElement, label: HTMLElement, kind: string}} Pin */
/** @typedef {{pin: Pin, home: L.Point, width: number, height: number, at?: Point}} Place */

const ROOMY = { height: 26, padding: 10, font: "700 11px/1 system-ui, sans-serif" };
const COMPACT = { height: 19, padding: 6, font: "700 10px/1 system-ui, sans-serif" };
const CROWDED = 0.08; // The share of the view that roomy pins may cover.
const GAP = 1; // Pixels between two pins.
const NAME = { height: 16, longest: 140, font: "600 12px/16px system-ui, sans-serif" };
const CLEARANCE = 4; // Round a name, so that it plainly belongs to the pin that it touches.
const SIDES = [L.point(1, 0), L.point(-1, 0), L.point(0, -1), L.point(0, 1)];

/** Steps away from a point, the shortest first. A pin goes far enough to uncover its own spot. */
const NUDGES = Array.from({ length: 50 }, (_, ring) => 18 + 5 * ring).flatMap((radius) => {
  const count = 4 * Math.ceil(radius / 5);
  return Array.from({ length: count }, (_, at) => ({
    x: Math.round(radius * Math.sin((2 * Math.PI * at) / count)),
    y: -Math.round(radius * Math.cos((2 * Math.PI * at) / count)),
  }));
});

/** @param {Pin} pin */
const precedence = ({ kind }) => (kind === "start" ? 0 : ["done", "skipped"].includes(kind) ? 2 : 1);

/**
 * Takes the room for the pins and then for their names, and returns the leaders of those that moved.
 * @param {Pin[]} pins
 * @param {Space} space
 * @param {Space} route
 */
export function placePins(pins, space, route) {
  const ordered = pins.toSorted((a, b) => precedence(a) - precedence(b));
  const homes = ordered.map((pin) => map.latLngToContainerPoint(pin.marker.getLatLng()));
  const covered = homes.filter((home) => space.holds(boxAt(home, 0))).length * ROOMY.height ** 2;
  const { height, padding, font } = covered > CROWDED * space.size.x * space.size.y ? COMPACT : ROOMY;
  /** @type {Place[]} */
  const places = ordered.map((pin, at) => {
    pin.badge.style.font = font;
    pin.label.hidden = true;
    const width = Math.max(height, textWidth(pin.badge.textContent, font) + padding);
    return { pin, home: homes[at], width, height };
  });
  const inView = places.filter(({ home }) => space.holds(boxAt(home, 0)));
  // Whichever can stay does, before any is nudged into its place.
  for (const place of inView) settle(place, [{ x: 0, y: 0 }], space);
  for (const place of inView) if (!place.at) settle(place, NUDGES, space);
  for (const place of places) {
    const box = boxAt(place.home, place.width + GAP, height + GAP);
    if (!inView.includes(place) && !space.clashes(box)) {
      place.at = place.home;
      space.take(box);
    }
    show(place);
  }
  const moved = inView.filter(({ home, at }) => !at || !home.equals(L.point(at)));
  for (const { home, at } of moved) space.takeLine([home, at ?? home], 4);
  for (const place of inView) if (place.at) name(place, space, route);
  return moved.map(leader);
}

/**
 * @param {Place} place
 * @param {Point[]} steps
 * @param {Space} space
 */
function settle(place, steps, space) {
  for (const step of steps) {
    const at = { x: place.home.x + step.x, y: place.home.y + step.y };
    const box = boxAt(at, place.width + GAP, place.height + GAP);
    if (!space.fits(box)) continue;
    space.take(box);
    place.at = at;
    return;
  }
}

/** @param {Place} place */
function show({ pin, home, at, width, height }) {
  const { x, y } = L.point(at ?? home).subtract(home);
  Object.assign(pin.marker.getElement().style, {
    width: `${width}px`,
    height: `${height}px`,
    margin: `${y - height / 2}px 0 0 ${x - width / 2}px`,
  });
  // One that found no room is only its leader's dot. Hiding it would take it from the keyboard too.
  pin.marker.getElement().classList.toggle("crowded-out", !at);
}

/**
 * Shows a pin's name on a side that is free, and off the route if it can be.
 * @param {Place} place
 * @param {Space} space
 * @param {Space} route
 */
function name({ pin: { label }, at, width, height }, space, route) {
  if (!label.textContent) return;
  const length = Math.min(NAME.longest, textWidth(label.textContent, NAME.font) + 5);
  /** @type {(side: Point, air: number) => Box} */
  const boxOn = ({ x, y }, air) => {
    const [wide, high] = [length + air * (x ? 1 : 2), NAME.height + air * (y ? 1 : 2)];
    const centre = { x: at.x + x * ((width + wide) / 2 + GAP), y: at.y + y * ((height + high) / 2 + GAP) };
    return boxAt(centre, wide, high);
  };
  const free = SIDES.filter((side) => space.fits(boxOn(side, CLEARANCE)));
  const side = free.find((each) => !route.clashes(boxOn(each, 0))) ?? free[0];
  if (!side) return;
  const box = boxOn(side, 0);
  space.take(box);
  label.hidden = false;
  Object.assign(label.style, {
    font: NAME.font,
    width: `${length}px`,
    left: `${box.left - at.x + width / 2}px`,
    top: `${box.top - at.y + height / 2}px`,
  });
}

/** @param {Place} place */
function leader({ home, at = home }) {
  const line = svg("line", { x1: home.x, y1: home.y, x2: at.x, y2: at.y });
  return svg("g", { class: "leader" }, line, svg("circle", { cx: home.x, cy: home.y, r: 2.5 }));
}
