// Driver: one trip, one stop at a time.

import { follow, get, linkToken } from "./api.js";
import {
  $,
  all,
  button,
  coalesced,
  dialog,
  element,
  field,
  fill,
  guarded,
  listStops,
  showError,
  tell,
  write,
} from "./dom.js";
import { fit, fitHome, useMap } from "./map.js";
import { heard, isSafe, startOutbox, tap, taps } from "./outbox.js";
import { share, stopSharing } from "./position.js";
import { progressOf } from "./progress.js";
import { showCard } from "./stop-card.js";
import { keep, recall } from "./storage.js";
import { drawTrip, news, stopsOf, tripPath, tripRow, visits } from "./trip.js";
import { clock, count, dayName, nameOf } from "./words.js";

const SETTLING = 900; // Milliseconds for which the buttons rest after a change, so that a double tap is one.
const MUCH_TOO_EARLY = 1800; // Seconds.
const SAID = { arrived: "Arrived", done: "Done", skipped: "Skipped", undo: "Undo" };
/** @type {Trip | null} */
let trip = null;
/** @type {Point[][]} */
let lines = [];
/** @type {string | null} A stop that the driver chose to make next. */
let picked = null;
let card = ""; // What the buttons act on.
let settling = 0;

const ownTaps = () => taps().filter((each) => each.trip === trip.id);
const unsent = () =>
  ownTaps()
    .filter(({ body }) => body.outcome)
    .map(({ body }) => ({ ...body, time: body.time - trip.epoch }));

function present() {
  const progress = progressOf(trip, unsent());
  const over = trip.status === "finished" || ownTaps().some(({ body }) => !body.outcome);
  const id = over ? undefined : progress.ahead.includes(picked) ? picked : progress.ahead[0];
  return { ...progress, over, id, stop: stopsOf(trip).get(id ?? (over ? undefined : trip.end)) };
}

const loadLines = coalesced(async () => {
  const shown = trip;
  const answer = shown && (await get(`${tripPath(shown.id)}/lines`));
  if (!shown || shown !== trip) return;
  ({ lines } = answer);
  remember();
  draw();
});

function remember() {
  trip.status === "finished" ? localStorage.removeItem("trip") : keep("trip", { version: 1, trip, lines });
}

function draw() {
  const { stop } = present();
  drawTrip(trip, lines, { nextOnly: true, unsent: unsent() });
  const way = stop && (stop.id === trip.remaining[0] ? trip.way : [trip.position].filter(Boolean));
  fit(stop?.lat === undefined ? lines.flat() : [...way, [stop.lat, stop.lon]]);
}

/** @param {boolean} resting */
function rest(resting) {
  for (const each of all("#actions button, #driver-undo")) each.ariaDisabled = String(resting);
  clearTimeout(settling);
  if (resting) settling = setTimeout(rest, SETTLING, false);
}

function show() {
  const { id, stop, outcomes, ahead, last, over } = present();
  const arrival = outcomes.get(id);
  const now = `${id} ${arrival?.outcome} ${last?.stop} ${last?.outcome}`;
  if (card && card !== now) rest(true);
  if (card.split(" ")[0] !== String(id)) $("panel").scrollTop = 0;
  card = now;
  $("driving").hidden = false;
  const served =
    outcomes.size - ahead.filter((each) => outcomes.has(each)).length - Number(outcomes.has(trip.end));
  write(
    "driver-count",
    `${trip.name} · ${over || !id ? `${count(served, "stop")} behind you` : `${ahead.length} of ${count(served + ahead.length, "stop")} to go`}`,
  );
  const early = !over && trip.epoch + trip.depart > Date.now() / 1000 + MUCH_TOO_EARLY;
  write(
    "driver-date",
    early
      ? `This trip is to leave on ${dayName(trip.date)} at ${clock(trip, trip.depart)}. Its times assume that.`
      : "",
  );
  showCard(trip, stop, arrival);
  write("driver-end", over ? "Trip finished" : stop ? "" : "That was the last stop");
  $("actions").hidden = over;
  $("arrived").hidden = !id || Boolean(arrival);
  $("done").hidden = $("skip").hidden = !id;
  $("done").classList.toggle("primary", Boolean(arrival));
  $("driver-finish").hidden = Boolean(id);
  $("driver-undo").hidden = over || !last;
  if (last) write("driver-undo", `Undo “${SAID[last.outcome]}” at ${nameOf(stopsOf(trip).get(last.stop))}`);
  const waiting = ownTaps().length;
  const kept = isSafe() ? "kept on this phone" : "kept only while this page stays open";
  write(
    "driver-unsent",
    waiting ? `${count(waiting, "tap")} ${kept}, to be sent when there is a signal.` : "",
  );
  $("share-field").hidden = over || !trip.position;
  if (over) stopSharing();
  const later = visits(trip, unsent()).filter((row) => row.id !== id && ahead.includes(row.id));
  listStops($("driver-stops"), over ? [] : later, (row) => ({
    ...row,
    detail: element(
      "span",
      { className: "tools" },
      element("time", {}, row.time),
      !arrival &&
        button("Go next", () => pick(row.id), { className: "quiet", ariaLabel: `Go next to ${row.name}` }),
    ),
  }));
  draw();
}

/** @param {string} id */
function pick(id) {
  picked = id;
  show();
}

/** @param {Trip} latest */
function update(latest) {
  heard(latest);
  if (!trip || latest.id !== trip.id) return;
  if (latest.revision >= trip.revision) trip = latest;
  remember();
  show();
  loadLines();
}

/**
 * @param {StopReport["outcome"]} outcome
 * @param {string} stop
 * @param {string} [reason]
 */
function report(outcome, stop, reason) {
  const words = `“${SAID[outcome]}” at ${nameOf(stopsOf(trip).get(stop))}`;
  tap(
    trip.id,
    `${tripPath(trip.id)}/reports`,
    (id) => ({ id, stop, outcome, reason, time: Date.now() / 1000 }),
    words,
  );
  picked = outcome === "undo" ? stop : null;
  const others = present().last?.also?.map((id) => nameOf(stopsOf(trip).get(id))) ?? [];
  const chained = outcome === "skipped" && others.length > 0;
  tell(
    "driver-news",
    chained
      ? { text: `Also skipped, since it must come after that stop: ${others.join(", ")}.`, bad: true }
      : null,
  );
  show();
}

function finish() {
  if (!confirm("Finish the trip? This cannot be undone.")) return;
  const [path, body] = trip.end ? ["arrive", { stop: trip.end, time: Date.now() / 1000 }] : ["finish", {}];
  tap(trip.id, `${tripPath(trip.id)}/${path}`, () => body, "Finishing the trip");
  show();
}

function askWhy() {
  const { id, stop } = present();
  write("skip-title", `Why is ${nameOf(stop)} skipped?`);
  field("skip-reason").value = "";
  const skip = (/** @type {string} */ reason) => {
    dialog("skipping").close();
    report("skipped", id, reason);
  };
  // The second half of a double tap may land on a reason.
  const opened = performance.now();
  for (const each of all("#skip-reasons button"))
    each.onclick = () => performance.now() - opened > SETTLING / 2 && skip(each.textContent);
  $("skip-form").onsubmit = guarded(() => skip(field("skip-reason").value.trim()));
  dialog("skipping").showModal();
}

/** @param {AbortSignal} signal */
async function offerTrips(signal) {
  /** @type {TripSummary[]} */
  const trips = (await get("/trips")).trips.filter(
    (/** @type {TripSummary} */ each) => each.status === "active",
  );
  if (signal.aborted) return;
  write("pick-title", trips.length ? "Which trip are you driving?" : "No trip is under way");
  fill(
    $("driver-trips"),
    trips.map((each) => tripRow("a", each, { href: `#driver/${each.id}` })),
  );
  $("pick-trip").hidden = false;
  fitHome();
}

/** Browsers allow this only over https, or on the server's own machine. */
async function keepThePage() {
  const registration = await navigator.serviceWorker?.register("page/worker.js", { scope: "./" });
  const files = performance
    .getEntriesByType("resource")
    .map((entry) => entry.name)
    .filter((url) => /\/(page|leaflet)\/[^/]+$/.test(url));
  if (registration)
    (await navigator.serviceWorker.ready).active.postMessage([
      ...new Set([location.href.split("#")[0], ...files]),
    ]);
}

export function start() {
  const actions = {
    arrived: () => report("arrived", present().id),
    done: () => report("done", present().id),
    skip: askWhy,
    "driver-undo": () => report("undo", present().last.stop),
    "driver-finish": finish,
  };
  for (const [id, act] of Object.entries(actions))
    $(id).onclick = () => $(id).ariaDisabled !== "true" && act();
  $("share").onchange = () => (field("share").checked ? share(tripPath(trip.id), update) : stopSharing());
  startOutbox({
    sent: update,
    refused(refusedTap, error) {
      $("driver-refused").append(
        element("li", {}, `${refusedTap.words} was not recorded: ${error.message}. Tell your dispatcher.`),
      );
      if (trip) show();
    },
  });
}

/**
 * @param {string | undefined} id
 * @param {AbortSignal} signal
 */
export async function enter(id, signal) {
  $("pick-trip").hidden = $("driving").hidden = true;
  signal.onabort = () => {
    [trip, picked, card, lines] = [null, null, "", []];
    stopSharing();
  };
  useMap({});
  if (id) {
    // Without a signal, the trip is as it was last heard of.
    const kept = recall("trip");
    if (kept?.version === 1 && kept.trip.id === id) {
      ({ trip, lines } = kept);
      show();
    }
    keepThePage().catch(() => {});
    const onEvent = (/** @type {Trip} */ event) => {
      const notice = news(event, trip?.cost);
      if (notice || event.change.kind !== "reported") tell("driver-news", notice);
      trip = event.change.kind === "snapshot" ? event : (trip ?? event);
      update(event);
    };
    await follow(`${tripPath(id)}/events`, signal, onEvent).catch((error) => {
      localStorage.removeItem("trip");
      trip = null;
      showError(error);
    });
  }
  if (signal.aborted) return;
  $("driving").hidden = true;
  stopSharing();
  if (!linkToken()) await offerTrips(signal);
}
