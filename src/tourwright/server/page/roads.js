// Traffic on the map, and the menu that changes it.

import { get, post } from "./api.js";
import { button, element } from "./dom.js";
import { COLOURS, line, map, symbol, traffic, vehicles, zoomScale } from "./map.js";

const CRAWL = 5; // km/h.
const MOST_SIGNS = 100;
const DURATIONS = {
  "": "Until I reopen it",
  900: "For 15 minutes",
  3600: "For an hour",
  14400: "For 4 hours",
};

/** @typedef {{line: Point[], closed: boolean, seconds: number, usual_seconds: number, meters: number, source: string}} Street */

/** @param {{line: Point[], pace: number}[]} streets A pace is a multiple of the usual time, or 0 if closed. */
export function drawTraffic(streets) {
  const lines = (/** @type {(pace: number) => boolean} */ test) =>
    streets.filter((street) => test(street.pace)).map((street) => street.line);
  const slow = lines((pace) => pace >= 1.3 && pace < 2.5);
  const jammed = lines((pace) => pace >= 2.5);
  const closed = lines((pace) => pace === 0);
  const width = Math.min(12, 10 * zoomScale());
  traffic.clearLayers();
  line(traffic, slow, COLOURS.slow, width, { opacity: 0.55 });
  line(traffic, jammed, COLOURS.jam, width + 2, { opacity: 0.65 });
  line(traffic, closed, COLOURS.closed, 7);
  for (const points of closed.filter((each) => each.length).slice(0, MOST_SIGNS))
    symbol(traffic, middleOf(points), "closure");
}

export const withPace = (/** @type {Street} */ street) => ({
  ...street,
  pace: street.closed ? 0 : street.seconds / street.usual_seconds,
});

/**
 * @param {Point[]} points
 * @returns {Point}
 */
function middleOf(points) {
  const [a, b] = [points[Math.floor((points.length - 1) / 2)], points[Math.ceil((points.length - 1) / 2)]];
  return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
}

/** @param {Street[]} streets */
function describe(streets) {
  if (streets.some((street) => street.closed)) return "This road is closed.";
  const slowest = streets.reduce((a, b) => (a.seconds > b.seconds ? a : b));
  const speed = (/** @type {number} */ seconds) => `${Math.round((3.6 * slowest.meters) / seconds)} km/h`;
  if (slowest.source === "map") return `This road is clear, at ${speed(slowest.seconds)}.`;
  return `This road is at ${speed(slowest.seconds)}. It is usually ${speed(slowest.usual_seconds)}.`;
}

/**
 * @param {L.LatLng} point
 * @param {() => unknown} before Called as a change is sent.
 * @param {() => unknown} after Called once every trip is planned for it.
 */
export async function openRoadMenu(point, before, after) {
  const road = { lat: point.lat, lon: point.lng };
  /** @type {{streets: Street[]}} */
  const { streets } = await get(`/traffic/street?lat=${road.lat}&lon=${road.lon}`);
  const lasting = element(
    "select",
    { ariaLabel: "For how long" },
    ...Object.entries(DURATIONS).map(([value, text]) => new Option(text, value, !value, !value)),
  );
  /** @type {(label: string, path: string, body: () => unknown) => HTMLButtonElement} */
  const action = (label, path, body) =>
    button(label, async () => {
      await before();
      await post(path, body());
      popup.close();
      await after();
    });
  const setting = (/** @type {number} */ speed) => () => ({
    updates: [{ ...road, speed }],
    ...(lasting.value && { expires_in: Number(lasting.value) }),
  });
  const buttons = [
    action("Slow", "/traffic", setting(CRAWL)),
    !streets.every((street) => street.closed) && action("Close", "/traffic", setting(0)),
    streets.some((street) => street.source !== "map") &&
      action("Reopen", "/traffic/reset", () => ({ roads: [road] })),
  ];
  const menu = element(
    "div",
    { className: "road-menu", role: "group", ariaLabel: "Road" },
    element("p", {}, describe(streets)),
    element("div", { className: "row" }, ...buttons),
    lasting,
  );
  menu.onkeydown = (event) => event.key === "Escape" && map.closePopup();
  const highlight = L.polyline(streets[0].line, {
    color: "#1f2933",
    weight: 9,
    opacity: 0.6,
    interactive: false,
    renderer: vehicles.renderer,
  });
  const popup = L.popup({ closeButton: false }).setLatLng(middleOf(streets[0].line)).setContent(menu);
  popup.on("remove", () => {
    highlight.remove();
    map.getContainer().focus();
  });
  popup.openOn(map);
  highlight.addTo(map);
  buttons[0].focus();
}
