// How a trip looks, to its dispatcher and to its driver.

import { element } from "./dom.js";
import { now } from "./draft.js";
import { COLOURS, drawStops, line, routeLine, routes, symbol, vehicles } from "./map.js";
import { progressOf } from "./progress.js";
import { overtime, timelines, timesOf } from "./timeline.js";
import { clock, count, dayName, duration, nameOf, some } from "./words.js";

export const tripPath = (/** @type {string} */ id) => `/trips/${encodeURIComponent(id)}`;

/** By id, with those that were skipped or removed. */
export const stopsOf = (/** @type {Trip} */ trip) =>
  new Map([...trip.stops, ...(trip.dropped ?? [])].map((stop) => [stop.id, stop]));

/**
 * The start, what has happened and what is to come, as rows for `listStops` and `drawStops`.
 * @param {Trip} trip
 * @param {StopReport[]} unsent
 */
export function visits(trip, unsent = []) {
  const { outcomes, ahead } = progressOf(trip, unsent);
  const say = (/** @type {number} */ time) => clock(trip, time);
  const [stops, times, timeline] = [stopsOf(trip), timesOf(trip), timelines(trip, say)];
  const note = (/** @type {string} */ text) => element("span", { className: "times" }, text);
  /** @type {(id: string, mark: string, kind: string, time: string, under?: Node) => Stop & Row & {time: string}} */
  const row = (id, mark, kind, time, under) => ({
    ...stops.get(id),
    name: nameOf(stops.get(id)),
    mark,
    kind,
    time,
    under,
  });
  const numberOf = (/** @type {string} */ id) => String(trip.order.indexOf(id) + 1 || "");
  const past = [...outcomes.values()]
    .filter(({ stop }) => stop !== trip.end)
    .map(({ stop, outcome, time, reason }) => {
      if (outcome === "skipped")
        return row(stop, "✕", "skipped", say(time), note(`Skipped${reason ? `: ${reason}` : ""}`));
      return outcome === "done"
        ? row(stop, "✓", "done", say(time))
        : row(stop, numberOf(stop), "here", say(time), note("The driver is there"));
    });
  const coming = ahead
    .filter((id) => !outcomes.has(id))
    .map((id) => {
      if (trip.status === "finished") return row(id, "", "skipped", "", note("Not visited"));
      if (trip.blocked.includes(id)) return row(id, "!", "blocked", "cut off");
      const visit = times.get(id);
      return row(
        id,
        numberOf(id),
        visit?.late > 0 ? "late" : "",
        visit ? say(visit.arrival) : "",
        timeline(id),
      );
    });
  const [last, over] = [trip.legs.at(-1), overtime(trip)];
  const reached = last?.to === trip.end && (trip.status === "active" || trip.done.includes(trip.end));
  const end = reached
    ? [
        row(
          trip.end,
          numberOf(trip.end),
          trip.closed ? "start" : "",
          say(last.arrival),
          over ? note(`${duration(over)} past the limit`) : null,
        ),
      ]
    : [];
  return [row(trip.order[0], "1", "start", say(times.get(trip.order[0]).leave)), ...past, ...coming, ...end];
}

/**
 * `former` is the plan that this one replaced, which shows through where the two differ.
 * @param {Trip} trip
 * @param {Point[][]} lines
 * @param {{former?: Point[][], nextOnly?: boolean, unsent?: StopReport[]}} options
 */
export function drawTrip(trip, lines, { former = null, nextOnly = false, unsent = [] } = {}) {
  routes.clearLayers();
  vehicles.clearLayers();
  if (former) line(routes, former, "#56626d", 2.5, { dashArray: "2 7" });
  routeLine(lines.slice(0, trip.done.length), COLOURS.faint, 3);
  routeLine(lines.slice(trip.done.length), nextOnly ? "#9cc3e4" : COLOURS.route);
  if (nextOnly) routeLine(trip.way, COLOURS.route, 6);
  const rows = visits(trip, unsent);
  drawStops(
    rows.filter((row, at) => at === 0 || row.id !== rows[0].id),
    (row) => row,
  );
  if (trip.position && trip.status === "active") symbol(vehicles, trip.position, "vehicle own", 34);
}

/**
 * @param {"a" | "button"} tag
 * @param {TripSummary} summary
 * @param {Record<string, unknown>} properties
 */
export function tripRow(tag, summary, properties) {
  const active = summary.status === "active";
  // A trip that ended under the first release has no outcomes.
  const { done, skipped, open } = summary.outcomes ?? {
    done: summary.stops_done,
    skipped: 0,
    open: summary.stops_left,
  };
  const counts = [
    `${done} done`,
    skipped && `${skipped} skipped`,
    open && `${open} ${active ? "to go" : "not visited"}`,
  ];
  const day = summary.date && summary.date !== now().date ? `${dayName(summary.date)}: ` : "";
  const blocked = summary.stops_blocked ? `, ${summary.stops_blocked} cut off` : "";
  return element(
    "li",
    {},
    element(
      tag,
      { className: "button", ...properties },
      element("span", {}, summary.name),
      element("span", {}, active ? `ends ${clock(summary, summary.finish)}` : "finished"),
      element("span", { className: "hint" }, day + counts.filter(Boolean).join(", ") + blocked),
    ),
  );
}

/**
 * What an event means for a trip that took `before` seconds, or null if it needs no words.
 * @param {Trip} trip
 * @param {number} [before]
 * @returns {Notice | null}
 */
export function news(trip, before) {
  const { kind, reason, seconds_saved: saved } = trip.change;
  const shift = before === undefined ? 0 : trip.cost - before;
  const later =
    Math.abs(shift) < 1 ? "" : ` Finishes ${duration(Math.abs(shift))} ${shift > 0 ? "later" : "sooner"}.`;
  if (kind === "added" || kind === "removed") return { text: `A stop was ${kind}.${later}` };
  const late = trip.stops.filter(({ id }) => trip.late?.includes(id) && !trip.done.includes(id));
  if (late.length && kind !== "snapshot" && kind !== "finished")
    return {
      text: `${kind === "replanned" ? "New route. " : ""}Will be late: ${some(late.map(nameOf))}.`,
      bad: true,
    };
  if (kind === "retimed")
    return { text: `Traffic has changed, but this route is still the best.${later}`, bad: shift > 0 };
  if (kind !== "replanned") return null;
  if (trip.blocked.length)
    return { text: `Closed roads cut off ${count(trip.blocked.length, "stop")}.`, bad: true };
  if (saved !== null)
    return { text: `New route. It saves ${duration(Math.max(saved, 1))} over the old one.` };
  return { text: `New route, because ${reason}.${later}`, bad: shift > 0 };
}
