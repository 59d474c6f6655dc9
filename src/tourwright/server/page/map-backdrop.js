// The server's own water and streets, fetched for what is in view.

import { get } from "./api.js";
import { coalesced } from "./dom.js";
import { backdrop, line, map, zoomScale } from "./map-base.js";
import { relabel } from "./map-labels.js";
import { setStreets } from "./map-street-names.js";

/**
 * @typedef {object} Streets The answer of /api/map/streets.
 * @property {number[]} ranks
 * @property {L.LatLngTuple[][]} lines
 * @property {boolean} complete
 * @property {Record<string, number[]>} names
 * @property {{kind: "area" | "river" | "canal" | "stream", lines: L.LatLngTuple[][]}[] | null} water
 */

const WATER = "#b5d6ea";
const WATERWAY_WIDTHS = { river: 6, canal: 4, stream: 2 };
const STREET_WIDTHS = [6, 5.5, 4.5, 3.5, 2.5];
const CASING = 1.5;
const LAST_MAIN_RANK = 2;
const WATER_WAIT = 1000; // Milliseconds, while the server is still reading it.

/** @type {{box: L.LatLngBounds, zoom: number, complete: boolean} | null} */
let drawn = null;
/** @type {{layer: L.Polyline, width: number, extra: number}[]} */
let strokes = [];

function isDrawn() {
  if (!drawn?.box.contains(map.getBounds())) return false;
  // Water is thinned for its zoom, with a level to spare.
  return map.getZoom() <= drawn.zoom + (drawn.complete ? 1 : 0);
}

/** A failure leaves what is drawn, so the next move tries again. */
export const loadBackdrop = coalesced(async () => {
  if (!map.hasLayer(backdrop) || !map.getSize().x || isDrawn()) return;
  const [box, zoom] = [map.getBounds().pad(0.15), map.getZoom()];
  const query = `south=${box.getSouth()}&west=${box.getWest()}&north=${box.getNorth()}&east=${box.getEast()}`;
  /** @type {Streets} */
  const streets = await get(`/map/streets?${query}`);
  drawn = streets.water ? { box, zoom, complete: streets.complete } : null;
  if (!drawn) setTimeout(loadBackdrop, WATER_WAIT);
  draw(streets);
  setStreets(streets);
  relabel();
});

/** @param {Streets} streets */
function draw({ ranks, lines, water }) {
  backdrop.clearLayers();
  strokes = [];
  /** @type {(points: L.LatLngTuple[][], colour: string, width: number, extra?: number) => void} */
  const stroke = (points, colour, width, extra = 0) => {
    strokes.push({ layer: line(backdrop, points, colour, 1), width, extra });
  };
  const fill = {
    renderer: backdrop.renderer,
    interactive: false,
    stroke: false,
    color: WATER,
    fillOpacity: 1,
  };
  for (const shape of water ?? []) {
    if (shape.kind === "area") L.polygon(shape.lines, fill).addTo(backdrop);
    else stroke(shape.lines, WATER, WATERWAY_WIDTHS[shape.kind], 0.5);
  }
  const byRank = STREET_WIDTHS.map((width, rank) => ({
    width,
    main: rank <= LAST_MAIN_RANK,
    points: lines.filter((_, at) => ranks[at] === rank),
  })).reverse();
  for (const { width, main, points } of byRank) stroke(points, main ? "#d2bd88" : "#c3c9c0", width, CASING);
  for (const { width, main, points } of byRank) stroke(points, main ? "#fdf3d6" : "white", width);
  scaleBackdrop();
}

export function scaleBackdrop() {
  const scale = zoomScale();
  for (const { layer, width, extra } of strokes) layer.setStyle({ weight: width * scale + extra });
}
