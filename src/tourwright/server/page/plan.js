// Plan: the best order for the stops.

import { download, get, Job, post } from "./api.js";
import { $, element, guarded, listStops, showError, write } from "./dom.js";
import { COLOURS, drawStops, routeLine, routes, straightLines } from "./map.js";
import { ANYWHERE, changes, edit, ends, fitStops, LOOP, request, showStops, stops, update } from "./stops.js";
import { timelines } from "./timeline.js";
import { amount, duration, nameOf, number, timeOfDay } from "./words.js";

const FORMATS = { csv: "Table", gpx: "GPX", geojson: "GeoJSON", png: "Picture", html: "Page", json: "JSON" };
const MOST_CHOICES = 2000;
let job = null;
let streets = null; // Of the answer's legs, if it is on the roads.
let showing = false;

function showSettings() {
  const choices = stops.list.filter((stop, at) => at < MOST_CHOICES || stop.id === stops.start);
  const options = (list) => list.map((stop) => new Option(nameOf(stop), stop.id));
  const others = options(choices.filter((stop) => stop.id !== stops.start));
  $("start").replaceChildren(...options(choices));
  $("end").replaceChildren(
    new Option("Back at the start", LOOP),
    new Option("Anywhere", ANYWHERE),
    ...others,
  );
  $("start").value = stops.start;
  $("end").value = stops.end;
  $("roads").value = stops.roads ? "yes" : "no";
  $("roads-field").hidden = $("plan-dispatch").hidden = !stops.onMap;
  const formats = Object.keys(FORMATS).filter((format) => stops.onEarth || !format.startsWith("g"));
  $("plan-format").replaceChildren(...formats.map((format) => new Option(FORMATS[format], format)));
}

function showFigures() {
  const { status, result, progress } = job?.state ?? {};
  write("solve", job?.busy ? "Stop and keep the best so far" : "Find the best order");
  $("solve").classList.toggle("primary", !job?.busy && !result);
  $("plan-result").hidden = !job?.busy && !result;
  $("plan-busy").hidden = !job?.busy;
  $("plan-actions").hidden = !result;
  if (result) {
    const quality = result.optimal
      ? "No order is better."
      : status === "cancelled"
        ? "The best found before you stopped it."
        : "The best order found.";
    write("plan-cost", amount(result.cost, result.unit));
    const say = result.unit ? timeOfDay : number;
    const day = result.schedule ? ` The day runs from ${say(result.depart)} to ${say(result.finish)}.` : "";
    const driving = result.unit === "s" ? " Driving only, without time at the stops." : "";
    write("plan-note", quality + driving + day);
  } else if (job?.busy) {
    const unit = request().roads ? "s" : stops.editable ? "m" : null;
    write("plan-cost", progress?.order ? amount(progress.cost, unit) : "Searching…");
    write(
      "plan-note",
      status === "queued"
        ? "Waiting for its turn."
        : `Improving, for ${duration(progress?.seconds ?? 0)} so far.`,
    );
  }
}

/** What had to come after the stop is then free. */
function without(gone) {
  const freed = ({ after, ...stop }) =>
    after ? { ...stop, after: after.filter((id) => id !== gone.id) } : stop;
  return stops.list.filter((stop) => stop !== gone).map(freed);
}

function show() {
  if (!showing) return;
  showStops(job?.state.warnings);
  showFigures();
  const order = (job?.state.result ?? job?.state.progress)?.order;
  const byId = new Map(stops.list.map((stop) => [stop.id, stop]));
  const ordered = order ? order.map((id) => byId.get(id)) : stops.list;
  const positions = new Map(order?.map((id, at) => [id, at]));
  const row = (stop) => ({
    mark: order ? String(positions.get(stop.id) + 1) : stop.id === stops.start ? "S" : "",
    kind: stop.id === stops.start ? "start" : "",
    name: nameOf(stop),
  });
  const timeline = timelines(job?.state.result, job?.state.result?.unit ? timeOfDay : number);
  const remover = (stop) =>
    stops.editable &&
    element(
      "button",
      {
        className: "quiet",
        ariaLabel: `Remove ${nameOf(stop)}`,
        onclick: () => edit(without(stop)),
      },
      "✕",
    );
  listStops($("plan-stops"), ordered, (stop) => ({
    ...row(stop),
    under: timeline(stop.id),
    detail: remover(stop),
  }));
  drawStops(ordered, row);
  routes.clearLayers();
  if (order) {
    routeLine(
      streets ?? straightLines(ordered, stops.end === LOOP),
      COLOURS.route,
      order.length > 300 ? 1.5 : 4,
    );
  }
}

async function solve() {
  const limit = $("time-limit").value;
  const mine = (job = new Job("solve", { ...request(), ...(limit && { time_limit: Number(limit) }) }, show));
  streets = null;
  show();
  await mine.ended;
  if (job !== mine || !mine.state.result || !request().roads) return;
  const { lines } = await get(`/jobs/${mine.state.id}/lines`);
  if (job === mine) streets = lines;
  show();
}

async function dispatch() {
  const trip = await post("/trips", { stops: stops.list.map(({ prize, ...stop }) => stop), ...ends() });
  location.hash = `#dispatch/${trip.id}`;
}

export function start() {
  changes.addEventListener("change", () => {
    job?.abandon();
    job = streets = null;
    showSettings();
    show();
  });
  $("start").onchange = () => update({ start: $("start").value });
  $("end").onchange = () => update({ end: $("end").value });
  $("roads").onchange = () => update({ roads: $("roads").value === "yes" });
  $("solve").onclick = guarded(() => (job?.busy ? job.cancel() : void solve().catch(showError)));
  $("plan-dispatch").onclick = guarded(dispatch);
  $("plan-download").onclick = guarded(() => {
    const format = $("plan-format").value;
    return download(`/jobs/${job.state.id}/download?format=${format}`, `tour.${format}`);
  });
}

export function enter(_, signal) {
  showing = true;
  signal.onabort = () => (showing = false);
  show();
  fitStops();
}
