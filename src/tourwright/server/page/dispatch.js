// Dispatch: the trips under way, and the traffic that steers them.

import { download, follow, get, post } from "./api.js";
import { playDay } from "./day.js";
import { $, button, coalesced, element, fill, guarded, listStops, tell, write } from "./dom.js";
import { handOver, linkOf } from "./handover.js";
import { clearMap, facts, fit, fitHome, symbol, useMap, vehicles } from "./map.js";
import { drawTraffic, openRoadMenu, withPace } from "./roads.js";
import { fillRunSheet } from "./run-sheet.js";
import { drawTrip, news, tripPath, tripRow, visits } from "./trip.js";
import { addStop, removeStop, rename } from "./trip-edits.js";
import { clock, dayName, distance, duration } from "./words.js";

const POSITIONS_EVERY = 5000; // Milliseconds. A vehicle's moving is no event.
/**
 * What is known since the view was entered.
 * @type {{selected?: string, signal: AbortSignal, trip?: Trip, lines?: Point[][], former?: Point[][], playing?: boolean, revision?: number} | null}
 */
let session = null;

/** @type {Node | null} The QR code for the run sheet that is about to be printed. */
let printed = null;

const refresh = coalesced(async () => {
  const mine = session;
  if (!mine || mine.playing) return;
  const [{ trips }, { streets }] = await Promise.all([get("/trips"), get("/traffic")]);
  if (!trips.some((/** @type {TripSummary} */ trip) => trip.id === mine.selected))
    mine.selected = trips[0]?.id;
  const id = mine.selected;
  const [trip, { lines }] = id
    ? await Promise.all([get(tripPath(id)), get(`${tripPath(id)}/lines`)])
    : [null, {}];
  if (mine !== session || mine.playing || id !== mine.selected) return;
  if (id !== mine.trip?.id)
    fit((trip?.stops ?? []).filter((/** @type {Stop} */ stop) => stop.lat !== undefined));
  Object.assign(mine, { trip, lines });
  show(trips, streets);
}, 400);

/**
 * @param {TripSummary[]} trips
 * @param {import("./roads.js").Street[]} streets
 */
function show(trips, streets) {
  const { trip, lines, former } = session;
  $("no-trips").hidden = trips.length > 0;
  $("live").hidden = trips.length === 0;
  $("reset-traffic").hidden = !streets.some((street) => street.source === "set");
  drawTraffic(streets.map(withPace));
  fill(
    $("trips"),
    trips.map((each) =>
      tripRow("button", each, { ariaPressed: String(each.id === trip.id), onclick: () => select(each.id) }),
    ),
  );
  if (!trip) return;
  const active = trip.status === "active";
  $("open-driver").setAttribute("href", `#driver/${trip.id}`);
  write("trip-title", trip.name);
  for (const id of ["rename-trip", "give-link", "add-stop", "finish-trip"]) $(id).hidden = !active;
  const removable = (/** @type {string} */ id) =>
    active && id !== trip.end && [...trip.remaining, ...trip.blocked].includes(id);
  listStops($("trip-stops"), visits(trip), (row) => ({
    ...row,
    detail: element(
      "span",
      { className: "tools" },
      element("time", {}, row.time),
      removable(row.id) &&
        button("Remove", () => removeStop(trip, row), {
          className: "quiet",
          ariaLabel: `Remove ${row.name}`,
        }),
    ),
  }));
  drawTrip(trip, lines, { former });
  for (const other of trips) {
    if (other.id !== trip.id && other.status === "active" && other.position)
      symbol(vehicles, other.position, "vehicle", 12);
  }
}

/** @param {string} id */
function select(id) {
  Object.assign(session, { selected: id, former: null });
  history.replaceState(null, "", `#dispatch/${id}`);
  tell("dispatch-news", null);
  refresh();
}

/** @param {Trip} event */
function onEvent(event) {
  const mine = session;
  if (!mine) return;
  if (event.id && event.id === mine.trip?.id) {
    const known = mine.trip.revision < event.revision;
    tell("dispatch-news", news(event, known ? mine.trip.cost : undefined));
    if (known)
      mine.former = event.change.kind === "replanned" ? mine.lines.slice(mine.trip.done.length) : null;
  }
  refresh();
}

function goLive() {
  const mine = session;
  const revision = async () => mine.trip && (await get(tripPath(mine.trip.id))).revision;
  const before = async () => {
    mine.former = null;
    tell("dispatch-news", null);
    mine.revision = await revision();
  };
  const after = async () => {
    if ((await revision()) === mine.revision)
      tell("dispatch-news", { text: "Done. This trip is not affected." });
  };
  mine.playing = false;
  $("day").hidden = true;
  clearMap();
  useMap(
    facts.bounds
      ? {
          click: guarded((point) => openRoadMenu(point, before, after)),
          hint: "Click a road to slow, close or reopen it",
        }
      : { hint: "This map has no coordinates to draw" },
  );
  refresh();
}

function prepareRunSheet() {
  const { trip } = session ?? {};
  if (!trip) return;
  const figures = [
    trip.date && dayName(trip.date),
    `${duration(trip.cost)} in all`,
    trip.meters && distance(trip.meters),
  ];
  const lines = [figures.filter(Boolean).join(", ")];
  fillRunSheet({
    title: trip.name,
    lines,
    answer: trip,
    stops: trip.stops,
    say: (time) => clock(trip, time),
    code: printed,
  });
  printed = null;
}

export function start() {
  $("example-trip").hidden = $("play-day").hidden = !facts.example.length;
  $("example-trip").onclick = guarded(async () =>
    select(
      (
        await post("/trips", {
          stops: facts.example.map((/** @type {Stop} */ { prize: _, ...stop }) => stop),
        })
      ).id,
    ),
  );
  $("reset-traffic").onclick = guarded(() => post("/traffic/reset"));
  $("give-link").onclick = guarded(() => handOver(session.trip));
  $("rename-trip").onclick = guarded(() => rename(session.trip));
  $("add-stop").onclick = guarded(() => addStop(session.trip));
  $("trip-log").onclick = guarded(() =>
    download(`${tripPath(session.trip.id)}/log?format=xlsx`, `${session.trip.name} log.xlsx`),
  );
  $("trip-print").onclick = guarded(async () => {
    const { trip } = session;
    const link = trip.status === "active" ? await linkOf(trip) : null;
    printed = link && !link.local ? link.code : null;
    print();
  });
  addEventListener("beforeprint", prepareRunSheet);
  $("finish-trip").onclick = guarded(
    () =>
      confirm(`End ${session.trip.name}? This cannot be undone.`) &&
      post(`${tripPath(session.trip.id)}/finish`),
  );
  $("play-day").onclick = guarded(async () => {
    const mine = session;
    mine.playing = $("live").hidden = true;
    await playDay(mine.trip, mine.signal).finally(() => mine === session && goLive());
  });
}

/**
 * @param {string | undefined} id
 * @param {AbortSignal} signal
 */
export function enter(id, signal) {
  session = { selected: id, signal };
  const timer = setInterval(refresh, POSITIONS_EVERY);
  signal.addEventListener("abort", () => {
    session = null;
    clearInterval(timer);
  });
  tell("dispatch-news", null);
  fitHome();
  goLive();
  follow("/events", signal, onEvent);
}
