// How a trip looks, to its dispatcher and to its driver.

import { $, element, write } from "./dom.js";
import { COLOURS, drawStops, line, routeLine, routes, symbol, vehicles } from "./map.js";
import { timelines } from "./timeline.js";
import { clock, count, nameOf } from "./words.js";

export const tripPath = (id) => `/trips/${encodeURIComponent(id)}`;

/** The start, each arrival and the stops that are cut off, as rows for `listStops` and `drawStops`. */
export function visits(trip) {
  const byId = new Map(trip.stops.map((stop) => [stop.id, stop]));
  const timeline = timelines(trip, (time) => clock(trip, time));
  const visit = (id, mark, kind, detail) => ({
    ...byId.get(id),
    name: nameOf(byId.get(id)),
    mark,
    kind,
    detail,
    under: kind === "done" || kind === "start" ? null : timeline(id),
  });
  const arrivals = trip.legs.map((leg, at) => {
    if (at < trip.done.length) return visit(leg.to, "✓", "done", clock(trip, leg.arrival));
    if (trip.status === "finished") return visit(leg.to, "", "skipped", "not visited");
    const home = leg.to === trip.order[0];
    return visit(leg.to, home ? "1" : String(at + 2), home ? "start" : "", clock(trip, leg.arrival));
  });
  const blocked = trip.blocked.map((id) => visit(id, "!", "blocked", "cut off"));
  return [visit(trip.order[0], "1", "start", clock(trip, trip.depart)), ...arrivals, ...blocked];
}

/** `former` is the plan that this one replaced, which shows through where the two differ. */
export function drawTrip(trip, lines, { former = null, nextOnly = false } = {}) {
  routes.clearLayers();
  vehicles.clearLayers();
  if (former) line(routes, former, "#56626d", 2.5, { dashArray: "2 7" });
  routeLine(lines.slice(0, trip.done.length), COLOURS.faint, 3);
  routeLine(lines.slice(trip.done.length), nextOnly ? "#9cc3e4" : COLOURS.route);
  if (nextOnly) routeLine(trip.way, COLOURS.route, 6);
  const rows = visits(trip);
  drawStops(
    rows.filter((row, at) => at === 0 || row.id !== rows[0].id),
    (row) => row,
  );
  if (trip.position && trip.status === "active") symbol(vehicles, trip.position, "vehicle");
}

export function tripRow(tag, summary, properties) {
  const active = summary.status === "active";
  const total = summary.stops_done + summary.stops_left + summary.stops_blocked;
  const blocked = summary.stops_blocked ? `, ${summary.stops_blocked} cut off` : "";
  return element(
    "li",
    {},
    element(
      tag,
      { className: "button", ...properties },
      element("span", {}, summary.name),
      element("span", {}, active ? `ends ${clock(summary, summary.finish)}` : "finished"),
      element(
        "span",
        { className: "hint" },
        `${summary.stops_done} of ${count(total, "stop")} done${blocked}`,
      ),
    ),
  );
}

export function tell(id, message) {
  write(id, message?.text ?? "");
  $(id).classList.toggle("bad", Boolean(message?.bad));
}
