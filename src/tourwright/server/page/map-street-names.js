// Streets' names, each on a gentle curve that follows its street.

import { map, svg } from "./map-base.js";
import { boxAt, textWidth } from "./map-space.js";

/** @import { Space } from "./map-space.js" */
/** @typedef {{name: string, rank: number, box: L.LatLngBounds, lines: L.LatLngTuple[][], chains?: L.LatLngTuple[][]}} Street */

const FONT = "11px system-ui, sans-serif";
const FIRST_ZOOMS = [12, 12, 13, 14, 15]; // By rank.
const GLYPH = 15; // Pixels: a square that holds a letter at any angle.
const STRIDE = 20; // Between the places that are tried.
const STRAY = 5; // How far the curve may be from the street.
const BOW = 0.1; // How far its middle may be from its chord, as a share of its length.
const BESIDE = 15; // How far a name steps aside for the route.
const AIR = 12; // Round a name, which keeps the map calm.
const REPEAT = 350; // Between two labels of one street.

/** @type {Street[]} */
let streets = [];

/** @param {import("./map-backdrop.js").Streets} fetched */
export function setStreets({ names, ranks, lines }) {
  streets = Object.entries(names).map(([name, positions]) => {
    const own = positions.map((at) => lines[at]);
    return { name, rank: ranks[positions[0]], box: L.latLngBounds(own.flat()), lines: own };
  });
  streets.sort((a, b) => a.rank - b.rank || b.lines.length - a.lines.length);
}

/**
 * A street comes in pieces from junction to junction, and most are shorter than its name.
 * @param {L.LatLngTuple[][]} lines
 */
function chained(lines) {
  /** @type {Map<string, L.LatLngTuple[][]>} */
  const endingAt = new Map();
  for (const line of lines)
    for (const end of [`${line[0]}`, `${line.at(-1)}`])
      endingAt.set(end, [...(endingAt.get(end) ?? []), line]);
  const unused = new Set(lines);
  const chains = [];
  for (const first of unused) {
    unused.delete(first);
    const chain = [...first];
    for (let turns = 0; turns < 2; ) {
      const end = `${chain.at(-1)}`;
      const next = endingAt.get(end).find((line) => unused.has(line));
      if (next) {
        unused.delete(next);
        chain.push(...(`${next[0]}` === end ? next : next.toReversed()).slice(1));
      } else {
        chain.reverse();
        turns++;
      }
    }
    chains.push(chain);
  }
  return chains.sort((a, b) => b.length - a.length);
}

/**
 * A line's length on the screen, and the point at any distance along it.
 * @param {L.LatLngTuple[]} chain
 */
function measured(chain) {
  const corner = map.getPixelBounds().min;
  const points = chain.map((point) => map.project(point).subtract(corner));
  const reach = [0];
  for (let at = 1; at < points.length; at++)
    reach.push(reach[at - 1] + points[at].distanceTo(points[at - 1]));
  let at = 1;
  /** @param {number} distance */
  const pointAt = (distance) => {
    while (at > 1 && reach[at - 1] > distance) at--;
    while (at < points.length - 1 && reach[at] < distance) at++;
    const share = (distance - reach[at - 1]) / (reach[at] - reach[at - 1] || 1);
    return points[at - 1].add(points[at].subtract(points[at - 1]).multiplyBy(share));
  };
  return { length: reach.at(-1), pointAt };
}

/**
 * Points on the parabola through a stretch's ends and middle, left to right. Null if the street is too bent.
 * @param {(distance: number) => L.Point} pointAt
 * @param {number} centre
 * @param {number} length
 */
function curve(pointAt, centre, length) {
  const [start, middle, end] = [-0.5, 0, 0.5].map((share) => pointAt(centre + share * length));
  const chord = end.subtract(start);
  const bow = middle.subtract(start.add(chord.divideBy(2)));
  if (start.distanceTo(end) < 0.94 * length || Math.hypot(bow.x, bow.y) > BOW * length) return null;
  const steps = Math.ceil(length / 6);
  const points = [];
  for (let step = 0; step <= steps; step++) {
    const share = step / steps;
    const point = start.add(chord.multiplyBy(share)).add(bow.multiplyBy(4 * share * (1 - share)));
    if (point.distanceTo(pointAt(centre + (share - 0.5) * length)) > STRAY) return null;
    points.push(point);
  }
  return chord.x < 0 ? points.reverse() : points;
}

/**
 * The curve on its street or, where the route runs there, beside it. Null if there is no room.
 * @param {L.Point[]} points
 * @param {Space} space
 * @param {Space} route
 */
function fitted(points, space, route) {
  const chord = points.at(-1).subtract(points[0]);
  const up = L.point(chord.y, -chord.x).divideBy(Math.hypot(chord.x, chord.y));
  /** @type {(point: L.Point) => boolean} */
  const onRoute = (point) => route.clashes(boxAt(point, GLYPH - 5));
  const followed = points.filter(onRoute).length > points.length / 2;
  return (followed ? [BESIDE, -BESIDE] : [0])
    .map((aside) => points.map((point) => point.add(up.multiplyBy(aside))))
    .find((moved) => moved.every((point) => space.fits(boxAt(point, GLYPH)) && !onRoute(point)));
}

/**
 * Takes the room for as many names as fit, main roads first, and returns their elements.
 * @param {Space} space
 * @param {Space} route
 */
export function placeStreetNames(space, route) {
  const [view, zoom] = [map.getBounds(), map.getZoom()];
  /** @type {SVGElement[]} */
  const labels = [];
  for (const street of streets) {
    if (zoom < FIRST_ZOOMS[street.rank] || !view.intersects(street.box)) continue;
    const width = textWidth(street.name, FONT) * 1.06 + 4;
    /** @type {L.Point[]} */
    const middles = [];
    street.chains ??= chained(street.lines);
    for (const { length, pointAt } of street.chains.map(measured)) {
      // From the street's middle outwards, whatever the view, so that a pan moves few names.
      for (let step = 0; Math.ceil(step / 2) * STRIDE <= (length - width) / 2; step++) {
        const centre = length / 2 + Math.ceil(step / 2) * STRIDE * (-1) ** step;
        const middle = pointAt(centre);
        if (!space.fits(boxAt(middle, 1)) || middles.some((other) => other.distanceTo(middle) < REPEAT))
          continue;
        const along = curve(pointAt, centre, width);
        const points = along && fitted(along, space, route);
        if (!points) continue;
        for (const point of points) space.take(boxAt(point, GLYPH + AIR));
        middles.push(middle);
        labels.push(label(street.name, points, `street-name-${labels.length}`));
      }
    }
  }
  return labels;
}

/**
 * @param {string} name
 * @param {L.Point[]} points
 * @param {string} id
 */
function label(name, points, id) {
  const text = svg("text", {}, svg("textPath", { href: `#${id}`, startOffset: "50%" }, name));
  text.style.font = FONT;
  const d = `M${points.map(({ x, y }) => `${x.toFixed(2)} ${y.toFixed(2)}`).join("L")}`;
  return svg("g", { class: "street-name" }, svg("path", { id, d }), text);
}
