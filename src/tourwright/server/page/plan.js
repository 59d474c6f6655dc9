// Plan: the best order for the stops, and the day that it makes.

import { download, Job, post } from "./api.js";
import { $, coalesced, field, guarded, showError, tell, write } from "./dom.js";
import { change, draft, edit, hasPassed, LOOP, now, onChange } from "./draft.js";
import { obstacles, requireNoObstacles } from "./faults.js";
import { difference, figuresOf, lateness, QUALITY, showDay } from "./headline.js";
import { COLOURS, routeLine, routes, straightLines } from "./map.js";
import { showStops } from "./plan-list.js";
import { fillRunSheet } from "./run-sheet.js";
import { startSettings } from "./settings.js";
import {
  ends,
  FOR_A_DRIVER,
  FOR_A_SEARCH,
  inOrder,
  isPlaced,
  leftOut,
  onRoads,
  records,
  roundOf,
  tableOf,
  visiting,
  withCaveat,
} from "./stops.js";
import { fitStops, showWarnings, useMapForStops } from "./toolbar.js";
import { amount, count, dayName, duration, timeOfDay, withNames } from "./words.js";

const FORMATS = {
  xlsx: "Excel",
  csv: "CSV",
  gpx: "GPX",
  geojson: "GeoJSON",
  png: "Picture",
  html: "Page",
  json: "JSON",
};
const WORTH_A_NEW_ORDER = 60; // Seconds. For less, a trip keeps to the order on its run sheet.
/** @type {Job | null} In straight lines, its result is the answer. On the roads it only finds an order. */
let job = null;
/** @type {{request: string, day: Answer} | null} The latest times, which a change outdates for a moment. */
let timing = null;
let lastChange = "";
let showing = false;

const request = () => JSON.stringify(roundOf(FOR_A_SEARCH));
const day = () => (onRoads() && draft.ordered && timing ? timing.day : null);
/** @returns {Answer | null | undefined} */
const answer = () => (onRoads() ? day() : job?.state.result);

const time = coalesced(async () => {
  const ready = onRoads() && draft.ordered && draft.start !== null && !(await obstacles()).length;
  const [asked, before] = [request(), timing];
  if (ready && asked === timing?.request) return;
  try {
    const found = ready ? await post("/timetable", JSON.parse(asked)) : null;
    if (asked !== request()) return;
    timing = found ? { request: asked, day: found } : null;
    const same = before?.day.order.filter((id) => found?.order.includes(id)).length > 1;
    if (found && same) tell("draft-news", difference(lastChange, before.day, found));
  } catch (error) {
    timing = null;
    throw Object.assign(error, { message: withNames(error.message, draft.stops), offline: false });
  } finally {
    show();
  }
});

function showFigures() {
  const { status, progress } = job?.state ?? {};
  const result = job?.busy ? null : answer();
  const settled = Boolean(result) && (!onRoads() || draft.ordered !== "edited");
  write(
    "solve",
    job?.busy
      ? "Stop and keep the best so far"
      : draft.pinned.length && onRoads()
        ? "Plan the rest round the pins"
        : "Find the best order",
  );
  $("solve").classList.toggle("primary", !job?.busy && !settled);
  $("plan-result").hidden = !job?.busy && !result;
  $("plan-result").ariaBusy = String(Boolean(result) && onRoads() && timing.request !== request());
  $("plan-busy").hidden = !job?.busy;
  $("plan-actions").hidden = !result;
  $("plan-dispatch").hidden = $("plan-print").hidden = !onRoads();
  showDay(onRoads() ? result : null);
  $("plan-past").hidden = !result || !onRoads() || !hasPassed();
  if (result && !onRoads()) {
    const measure =
      draft.file && draft.onEarth
        ? ""
        : draft.onEarth
          ? " In straight lines, with no roads and no clock."
          : "";
    write("plan-cost", amount(result.cost, result.unit));
    write(
      "plan-note",
      (result.optimal ? "No order is better." : QUALITY[status === "cancelled" ? "stopped" : "best"]) +
        measure,
    );
  } else if (job?.busy) {
    write(
      "plan-cost",
      progress?.order && !onRoads() ? amount(progress.cost, draft.file ? null : "m") : "Searching…",
    );
    write(
      "plan-note",
      status === "queued"
        ? "Waiting for its turn."
        : `Improving, for ${duration(progress?.seconds ?? 0)} so far.`,
    );
  }
}

function show() {
  if (!showing) return;
  const result = job?.busy ? null : answer();
  const searched = onRoads() ? null : (result ?? job?.state.progress)?.order;
  const stops = searched ? inOrder(searched).slice(0, searched.length) : visiting();
  useMapForStops();
  // The list and the headline already say who is late.
  const warnings = (onRoads() ? result?.warnings : job?.state.warnings) ?? [];
  showWarnings("plan-warnings", [
    ...warnings.filter((text) => !text.includes("every window")),
    ...(result?.conflicts ?? []),
  ]);
  showFigures();
  showStops(stops, Boolean(searched || (onRoads() && draft.ordered)), result);
  routes.clearLayers();
  if (searched)
    routeLine(straightLines(stops, draft.end === LOOP), COLOURS.route, stops.length > 300 ? 1.5 : 4);
  else if (result) routeLine(result.lines);
}

/** @param {"allow" | "skip"} late */
async function solve(late) {
  await requireNoObstacles();
  const limit = field("time-limit").value ? { time_limit: Number(field("time-limit").value) } : {};
  const listed = () => ({ stops: records(visiting(), FOR_A_DRIVER), ...tableOf() });
  const mine = onRoads()
    ? new Job("route", { ...roundOf(FOR_A_SEARCH), pinned: draft.pinned, late, ...limit }, showFigures)
    : new Job("solve", { ...(draft.file ? { file: draft.file } : listed()), ...ends(), ...limit }, show);
  job = mine;
  tell("draft-news", null);
  show();
  await mine.ended.catch((error) => Promise.reject(new Error(withNames(error.message, draft.stops))));
  const { result, status } = mine.state;
  if (job !== mine || !result) return;
  $("settings").removeAttribute("open");
  if (!onRoads()) return;
  const skipped = draft.stops.filter((stop) => result.skipped.includes(stop.id));
  change(skipped.length ? `Left out ${count(skipped.length, "stop")}` : "Found the best order", {
    stops: inOrder(result.order, leftOut(skipped, "it does not fit in the day")),
    ordered: result.optimal ? "proven" : status === "cancelled" ? "stopped" : "best",
  });
}

/** The trip begins in the plan's order. One that was made by hand is kept whole. */
export async function startTrip() {
  await requireNoObstacles();
  const round = roundOf(FOR_A_DRIVER);
  const trip = await post("/trips", {
    ...round,
    pinned: draft.ordered === "own" ? round.order : draft.pinned,
    name: draft.name || undefined,
    date: draft.date,
    timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    min_gain: WORTH_A_NEW_ORDER,
  });
  location.hash = `#dispatch/${trip.id}`;
}

function save() {
  const format = field("plan-format").value;
  const name = `${draft.name || "tour"}.${format}`;
  const out = tableOf().left_out.length;
  if (out && !["xlsx", "json"].includes(format))
    tell("draft-news", {
      text: `This file lacks the ${count(out, "row")} left out. The Excel download lists them.`,
      bad: true,
    });
  if (!onRoads()) return download(`/jobs/${job.state.id}/download?format=${format}`, name);
  return download(`/timetable/download?format=${format}`, name, { ...roundOf(FOR_A_DRIVER), ...tableOf() });
}

function prepareRunSheet() {
  if (!showing || !day()) return;
  const figures = figuresOf(day()).map((figure) => figure.join(" "));
  fillRunSheet({
    title: draft.name || "Run sheet",
    lines: [`${dayName(draft.date)}, ${duration(day().cost)} in all`, figures.join(" · "), lateness(day())],
    answer: day(),
    stops: draft.stops.map(withCaveat),
    say: timeOfDay,
  });
}

export function start() {
  startSettings();
  onChange((label, before) => {
    lastChange = label;
    job?.abandon();
    job = null;
    tell(
      "draft-news",
      before.start !== draft.start && label.includes("now starts") ? { text: `${label}.`, bad: true } : null,
    );
    if (!draft.ordered) timing = null;
    if (!draft.stops.length || !before.stops.some(isPlaced))
      $("settings").toggleAttribute("open", !draft.ordered);
    const formats = Object.entries(FORMATS).filter(([format]) => draft.onEarth || !format.startsWith("g"));
    if (formats.length !== $("plan-format").children.length)
      $("plan-format").replaceChildren(...formats.map(([format, name]) => new Option(name, format)));
    show();
    time();
  });
  /** @param {"allow" | "skip"} late */
  const search = (late) => {
    solve(late).catch(showError).finally(show);
  };
  $("solve").onclick = guarded(() => (job?.busy ? job.cancel() : search("allow")));
  $("plan-fit").onclick = guarded(() => search("skip"));
  $("plan-now").onclick = guarded(() => edit("Left now", now()));
  $("plan-dispatch").onclick = guarded(startTrip);
  $("plan-download").onclick = guarded(save);
  $("plan-print").onclick = () => print();
  addEventListener("beforeprint", prepareRunSheet);
}

/**
 * @param {string} _
 * @param {AbortSignal} signal
 */
export function enter(_, signal) {
  showing = true;
  signal.onabort = () => {
    showing = false;
  };
  // The traffic may have changed meanwhile.
  timing = null;
  show();
  time();
  fitStops();
}
