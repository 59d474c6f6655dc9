// Driver: one trip, one stop at a time.

import { follow, get, linkToken, post } from "./api.js";
import { $, coalesced, fill, guarded, listStops, showError, write } from "./dom.js";
import { fit, fitHome, useMap } from "./map.js";
import { drawTrip, tell, tripPath, tripRow, visits } from "./trip.js";
import { clock, distance, duration, news } from "./words.js";

const FIX_EVERY = 5000; // Milliseconds.
let trip = null;
let watch = null;

const drawMap = coalesced(async () => {
  const shown = trip;
  const { lines } = shown ? await get(`${tripPath(shown.id)}/lines`) : {};
  if (!shown || shown !== trip) return;
  drawTrip(trip, lines, { nextOnly: true });
  fit(trip.way.length ? trip.way : lines.flat());
});

function show(latest) {
  if (latest.revision < trip?.revision) return;
  trip = latest;
  const ahead = visits(trip).slice(trip.done.length + 1);
  const leg = trip.next_stop !== null && trip.legs[trip.done.length];
  const finished = trip.status === "finished";
  $("driving").hidden = false;
  $("done").hidden = !leg;
  $("share-field").hidden = finished || !trip.position;
  if (finished) stopSharing();
  write("driver-count", leg ? `${trip.name}, stop ${ahead[0].mark} of ${trip.order.length}` : trip.name);
  write("next-stop", leg ? ahead[0].name : finished ? "Trip finished" : "No open road");
  if (leg) {
    const length = leg.meters === null ? "" : ` · ${distance(leg.meters)}`;
    write("next-facts", `Arrive ${clock(trip, leg.arrival)} · ${duration(leg.seconds)}${length}`);
  } else {
    write(
      "next-facts",
      finished
        ? "There is nothing more to do."
        : "The stops left are cut off. This changes by itself when a road opens.",
    );
  }
  listStops($("driver-stops"), finished ? [] : ahead.slice(leg ? 1 : 0), (row) => row);
  drawMap();
}

function onEvent(event) {
  tell("driver-news", news(event, trip?.cost));
  show(event);
}

function stopSharing() {
  if (watch !== null) navigator.geolocation.clearWatch(watch);
  watch = null;
  $("share").checked = false;
}

/** Fixes wait on the phone while it has no signal, and go with the next that gets through. */
function share() {
  if (!$("share").checked) return stopSharing();
  const path = tripPath(trip.id);
  let [waiting, last] = [[], 0];
  const report = coalesced(async () => {
    const fixes = waiting.slice(-1000);
    await post(`${path}/position`, { fixes });
    waiting = waiting.filter((fix) => fix.time > fixes.at(-1).time);
    const latest = await get(path);
    if (latest.id === trip?.id) show(latest);
  });
  const onFix = ({ coords, timestamp }) => {
    if (timestamp - last < FIX_EVERY) return;
    last = timestamp;
    waiting.push({ lat: coords.latitude, lon: coords.longitude, time: timestamp / 1000 });
    report();
  };
  const onFailure = (error) => {
    if (error.code !== error.PERMISSION_DENIED) return;
    stopSharing();
    showError(
      new Error(
        isSecureContext
          ? "Allow this page to know your location, and try again."
          : "A browser shares its position only with an https address.",
      ),
    );
  };
  watch = navigator.geolocation.watchPosition(onFix, onFailure, { enableHighAccuracy: true });
}

async function offerTrips(signal) {
  const trips = (await get("/trips")).trips.filter((each) => each.status === "active");
  if (signal.aborted) return;
  write("pick-title", trips.length ? "Which trip are you driving?" : "No trip is under way");
  fill(
    $("driver-trips"),
    trips.map((each) => tripRow("a", each, { href: `#driver/${each.id}` })),
  );
  $("pick-trip").hidden = false;
  fitHome();
}

export function start() {
  $("share").onchange = share;
  $("done").onclick = guarded(async () => {
    const latest = await post(`${tripPath(trip.id)}/arrive`, { stop: trip.next_stop });
    if (latest.id === trip?.id) show(latest);
  });
}

export async function enter(id, signal) {
  $("pick-trip").hidden = $("driving").hidden = true;
  signal.onabort = () => {
    trip = null;
    stopSharing();
  };
  useMap({});
  if (id) await follow(`${tripPath(id)}/events`, signal, onEvent).catch(showError);
  if (signal.aborted) return;
  $("driving").hidden = true;
  stopSharing();
  if (!linkToken()) await offerTrips(signal);
}
