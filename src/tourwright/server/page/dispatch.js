// Dispatch: the trips under way, and the traffic that steers them.

import { follow, get, post, remove } from "./api.js";
import { playDay } from "./day.js";
import { $, coalesced, fill, guarded, listStops } from "./dom.js";
import { clearMap, facts, fit, fitHome, symbol, useMap, vehicles } from "./map.js";
import { drawTraffic, openRoadMenu, withPace } from "./roads.js";
import { drawTrip, tell, tripPath, tripRow, visits } from "./trip.js";
import { news } from "./words.js";

const POSITIONS_EVERY = 5000; // Milliseconds. A vehicle's moving is no event.
let session = null; // What is known since the view was entered.

const refresh = coalesced(async () => {
  const mine = session;
  if (!mine || mine.playing) return;
  const [{ trips }, { streets }] = await Promise.all([get("/trips"), get("/traffic")]);
  if (!trips.some((trip) => trip.id === mine.selected)) mine.selected = trips[0]?.id;
  const id = mine.selected;
  const [trip, { lines }] = id
    ? await Promise.all([get(tripPath(id)), get(`${tripPath(id)}/lines`)])
    : [null, {}];
  if (mine !== session || mine.playing || id !== mine.selected) return;
  if (id !== mine.trip?.id) fit((trip?.stops ?? []).filter((stop) => stop.lat !== undefined));
  Object.assign(mine, { trip, lines });
  show(trips, streets);
}, 400);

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
  $("open-driver").href = `#driver/${trip.id}`;
  $("link").hidden ||= session.linked !== trip.id;
  $("finish-trip").hidden = trip.status !== "active";
  listStops($("trip-stops"), visits(trip), (row) => row);
  drawTrip(trip, lines, { former });
  for (const other of trips) {
    if (other.id !== trip.id && other.status === "active" && other.position)
      symbol(vehicles, other.position, "vehicle", 12);
  }
}

function select(id) {
  Object.assign(session, { selected: id, former: null });
  history.replaceState(null, "", `#dispatch/${id}`);
  tell("dispatch-news", null);
  refresh();
}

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

export function start() {
  $("example-trip").hidden = $("play-day").hidden = !facts.example.length;
  $("example-trip").onclick = guarded(async () =>
    select((await post("/trips", { stops: facts.example.map(({ prize, ...stop }) => stop) })).id),
  );
  $("reset-traffic").onclick = guarded(() => post("/traffic/reset"));
  $("give-link").onclick = guarded(async () => {
    const [mine, { id }] = [session, session.trip];
    const { path } = await post(`${tripPath(id)}/link`);
    mine.linked = id;
    $("link-text").value = new URL(`.${path}`, location.href).href;
    $("link").hidden = false;
    $("link-text").select();
  });
  $("revoke-link").onclick = guarded(async () => {
    await remove(`${tripPath(session.linked)}/link`);
    $("link").hidden = true;
    tell("dispatch-news", { text: "The link is revoked. A new one will be different." });
  });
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
