// All that a driver needs to know of one stop.

import { $, write } from "./dom.js";
import { cellsOf } from "./stop-editor.js";
import { timesOf } from "./timeline.js";
import { clock, distance, duration, hoursText, nameOf } from "./words.js";

/**
 * The phone's own maps app takes over only when the driver follows this link.
 * @param {Stop} stop
 */
function navigation({ lat, lon }) {
  if (/Android/.test(navigator.userAgent)) return `geo:${lat},${lon}?q=${lat},${lon}`;
  if (/iPhone|iPad|Macintosh/.test(navigator.userAgent)) return `https://maps.apple.com/?daddr=${lat},${lon}`;
  return `https://www.google.com/maps/dir/?api=1&destination=${lat},${lon}`;
}

/**
 * @param {Trip} trip
 * @param {Stop} stop
 * @param {StopReport} [arrival]
 */
function whenOf(trip, stop, arrival) {
  if (arrival)
    return `Arrived at ${clock(trip, arrival.time)}${stop.service ? ` · about ${duration(stop.service)} here` : ""}`;
  if (trip.blocked.includes(stop.id))
    return "Closed roads cut this stop off. That changes by itself when one opens.";
  const leg = trip.legs.slice(trip.done.length).find((each) => each.to === stop.id);
  const drive =
    leg && stop.id === trip.remaining[0]
      ? [duration(leg.seconds), leg.meters !== null && distance(leg.meters)]
      : [];
  return leg ? [`Arrive ${clock(trip, leg.arrival)}`, ...drive].filter(Boolean).join(" · ") : "";
}

/**
 * @param {Trip} trip
 * @param {Stop | undefined} stop
 * @param {StopReport} [arrival]
 */
export function showCard(trip, stop, arrival) {
  $("card").hidden = !stop;
  if (!stop) return;
  const say = (/** @type {number} */ time) => clock(trip, time);
  const times = stop.id === trip.order[0] ? undefined : timesOf(trip).get(stop.id);
  const windows = times?.windows;
  write("next-stop", stop.id === trip.order[0] ? `Back to ${nameOf(stop)}` : nameOf(stop));
  write("next-address", stop.address === nameOf(stop) ? "" : (stop.address ?? ""));
  write("next-facts", whenOf(trip, stop, arrival));
  write(
    "next-hours",
    [windows && `Open ${hoursText(windows, say)}`, times?.late > 0 && `late by ${duration(times.late)}`]
      .filter(Boolean)
      .join(", "),
  );
  $("next-hours").classList.toggle("late", times?.late > 0);
  write("next-break", times?.rest ? `Break here, ${say(times.rest.start)}–${say(times.rest.end)}` : "");
  write("next-notes", stop.notes ?? "");
  $("navigate").hidden = stop.lat === undefined;
  $("navigate").setAttribute("href", navigation(stop));
  const dialled = /\+?\d[\d\s()./-]*\d/.exec(stop.phone ?? "")?.[0].replace(/\(0\)|[^\d+]/g, "");
  $("call").hidden = !stop.phone;
  write("call", `Call ${stop.phone}`);
  dialled ? $("call").setAttribute("href", `tel:${dialled}`) : $("call").removeAttribute("href");
  $("next-more").hidden = !stop.details;
  $("next-row").replaceChildren(...cellsOf(stop));
}
