// How far a trip has come: the server's word, and then the taps that it has not yet heard.

/**
 * The reports that stand, in order.
 * @param {Trip} trip
 * @param {StopReport[]} unsent
 */
export function standing(trip, unsent = []) {
  const reports = [...(trip.reports ?? [])];
  const stops = [...trip.stops, ...(trip.dropped ?? [])];
  for (const report of unsent) {
    if (report.outcome === "undo") {
      reports.pop();
      continue;
    }
    // As on the server, a delivery goes with its pickup.
    const gone = new Set(report.outcome === "skipped" ? [report.stop] : []);
    const open = stops.filter((stop) => !reports.some((each) => each.stop === stop.id));
    for (const id of gone) for (const stop of open) if (stop.after?.includes(id)) gone.add(stop.id);
    reports.push({ ...report, also: [...gone].slice(1) });
  }
  return reports;
}

/**
 * @param {Trip} trip
 * @param {StopReport[]} unsent
 */
export function progressOf(trip, unsent = []) {
  const reports = standing(trip, unsent);
  const heard = (trip.reports ?? []).flatMap((report) => [report.stop, ...(report.also ?? [])]);
  /** @type {Map<string, StopReport>} The last word on each stop. */
  const outcomes = new Map();
  for (const [at, stop] of trip.done.entries())
    if (!heard.includes(stop)) outcomes.set(stop, { stop, outcome: "done", time: trip.legs[at]?.arrival });
  for (const report of reports) {
    outcomes.set(report.stop, report);
    for (const stop of report.also ?? [])
      outcomes.set(stop, { ...report, stop, reason: "a stop that it needs was skipped" });
  }
  const waiting = new Set(
    [...heard, ...trip.remaining, ...trip.blocked].filter((id) => !outcomes.has(id) && id !== trip.end),
  );
  const here = [...outcomes.values()]
    .filter((report) => report.outcome === "arrived" && report.stop !== trip.end)
    .map((report) => report.stop);
  return { outcomes, last: reports.at(-1), ahead: [...here, ...waiting] };
}
