// Plays a simulated day: one driver keeps to the first plan, and the other is re-routed as traffic changes.

import { Job } from "./api.js";
import { $, element, field, tell, write } from "./dom.js";
import { COLOURS, clearMap, drawStops, routeLine, symbol, useMap, vehicles } from "./map.js";
import { drawTraffic } from "./roads.js";
import { count, duration, nameOf, timeOfDay } from "./words.js";

const PLAYING_TIME = 25_000; // Milliseconds for the whole drive.
const TICK = 50;
/** @type {Record<string, {title: string, colour: string, width: number}>} */
const DRIVERS = {
  static: { title: "Keeps to the first plan", colour: COLOURS.other, width: 8 },
  replan: { title: "Follows live changes", colour: COLOURS.route, width: 3.5 },
};

/** @typedef {{legs: Leg[], lines: Point[][], seconds: number | null}} Drive */
/** @typedef {{depart: number, policies: Record<string, Drive>, streets: Point[][], frames: {time: number, paces: number[]}[]}} Day */

/**
 * The start of a line, up to a share of its length.
 * @param {Point[]} points
 * @param {number} share
 * @returns {Point[]}
 */
function partOf(points, share) {
  const lengths = points.slice(1).map((point, at) => L.latLng(point).distanceTo(points[at]));
  let left = Math.min(1, share) * lengths.reduce((sum, length) => sum + length, 0);
  for (const [at, length] of lengths.entries()) {
    if (left < length)
      return [
        ...points.slice(0, at + 1),
        /** @type {Point} */ (
          points[at].map((from, axis) => from + ((points[at + 1][axis] - from) * left) / length)
        ),
      ];
    left -= length;
  }
  return points;
}

/**
 * @param {Drive} drive
 * @param {number} time
 */
function drivenBy({ legs, lines }, time) {
  const begun = legs.filter((leg) => time >= leg.arrival - leg.seconds);
  return begun.map((leg, at) =>
    time >= leg.arrival ? lines[at] : partOf(lines[at], 1 - (leg.arrival - time) / leg.seconds),
  );
}

/** @param {Day["policies"]} policies */
function verdict({ static: fixed, replan }) {
  if (!fixed?.seconds || !replan?.seconds)
    return { text: "Closures left a driver with no way on.", bad: true };
  const saved = fixed.seconds - replan.seconds;
  if (Math.abs(saved) < 1) return { text: "On this day, both drivers took the same time." };
  return saved > 0
    ? { text: `Following live changes saved ${duration(saved)}.` }
    : { text: `On this day, the first plan was ${duration(-saved)} faster.`, bad: true };
}

/**
 * Returns the function that shows a moment of the day.
 * @param {Day} day
 * @param {Point} origin
 * @param {number} ends
 * @returns {(time: number) => void}
 */
function stage(day, origin, ends) {
  const drivers = Object.entries(day.policies).map(([name, drive]) => {
    const status = element("p", { className: "hint" });
    const row = element("li", { className: name }, element("strong", {}, DRIVERS[name].title), status);
    return {
      drive,
      status,
      row,
      trail: routeLine([], DRIVERS[name].colour, 2).setStyle({
        weight: DRIVERS[name].width,
        opacity: name === "static" ? 0.45 : 1,
      }),
      marker: symbol(vehicles, origin, `vehicle ${name}`, 20),
    };
  });
  $("day-drivers").replaceChildren(...drivers.map((driver) => driver.row));
  /** @type {Day["frames"][0] | null} */
  let shown = null;
  return (time) => {
    const frame = day.frames.findLast((each) => each.time <= time);
    if (frame && frame !== shown)
      drawTraffic(day.streets.map((line, at) => ({ line, pace: frame.paces[at] })));
    shown = frame;
    for (const { drive, status, trail, marker } of drivers) {
      const driven = drivenBy(drive, time);
      const done = drive.legs.filter((leg) => leg.arrival <= time).length;
      trail.setLatLngs(driven);
      marker.setLatLng(driven.at(-1)?.at(-1) ?? origin);
      status.textContent =
        done < drive.legs.length
          ? `${done} of ${count(drive.legs.length, "stop")} done`
          : drive.seconds === null
            ? "Stranded"
            : `Finished in ${duration(drive.seconds)}`;
    }
    field("day-time").valueAsNumber = time;
    $("day-time").ariaValueText = timeOfDay(time);
    write("day-clock", timeOfDay(time));
    tell("day-verdict", time >= ends ? verdict(day.policies) : null);
  };
}

/**
 * @param {Day} day
 * @param {Point} origin
 */
function play(day, origin) {
  const ends = Math.ceil(
    Math.max(
      day.depart,
      ...Object.values(day.policies).flatMap((drive) => drive.legs.map((leg) => leg.arrival)),
    ),
  );
  Object.assign($("day-time"), { min: day.depart, max: ends });
  const show = stage(day, origin, ends);
  let [time, playing] = [day.depart, !matchMedia("(prefers-reduced-motion: reduce)").matches];
  const goTo = (/** @type {number} */ moment, /** @type {boolean} */ goOn) => {
    time = Math.min(moment, ends);
    playing = goOn && time < ends;
    write("day-pause", playing ? "Pause" : time < ends ? "Play" : "Play again");
    show(time);
  };
  $("day-pause").onclick = () => goTo(time < ends ? time : day.depart, !playing);
  $("day-time").oninput = () => goTo(field("day-time").valueAsNumber, false);
  goTo(time, playing);
  return setInterval(() => playing && goTo(time + ((ends - day.depart) * TICK) / PLAYING_TIME, true), TICK);
}

/**
 * Ends when the player is closed, or when `signal` aborts.
 * @param {Trip} trip
 * @param {AbortSignal} signal
 */
export async function playDay(trip, signal) {
  const start = trip.stops.find((stop) => stop.id === trip.order[0]);
  const job = new Job(
    "day",
    { stops: trip.stops, start: start.id, ...(!trip.closed && { end: trip.order.at(-1) }) },
    () => {},
  );
  const closed = new Promise((close) => {
    $("day-close").onclick = () => close(true);
    signal.addEventListener("abort", () => close(true));
  });
  clearMap();
  useMap({ hint: "Orange roads are slow, and red ones are closed" });
  drawStops(trip.stops, (stop) => ({
    mark: stop === start ? "S" : "",
    kind: stop === start ? "start" : "",
    name: nameOf(stop),
  }));
  $("day").hidden = $("day-busy").hidden = false;
  $("day-player").hidden = true;
  $("day-close").focus();
  if (await Promise.race([job.ended, closed])) return job.abandon();
  $("day-busy").hidden = true;
  $("day-player").hidden = false;
  const timer = play(job.state.result, [start.lat, start.lon]);
  await closed;
  clearInterval(timer);
}
