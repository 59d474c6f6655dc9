// Trade-off: how much prize each extra stretch of travel collects.

import { download, get, Job } from "./api.js";
import { drawCurve } from "./curve.js";
import { $, coalesced, element, guarded, listStops, showError, write } from "./dom.js";
import { drawStops, routeLine, routes, straightLines } from "./map.js";
import { changes, edit, fitStops, request, showStops, stops } from "./stops.js";
import { amount, count, nameOf, number } from "./words.js";

let job = null;
let chosen = 0;
let streets = new Map(); // By point, if the answer is on the roads.
let showing = false;

const prizeOf = (stop) => stop.prize ?? (stop.id === stops.start ? 0 : 1);

const loadStreets = coalesced(async () => {
  const [mine, point, known] = [job, chosen, streets];
  if (!mine?.state.result || !request().roads || known.has(point)) return;
  known.set(point, (await get(`/jobs/${mine.state.id}/lines?point=${point}`)).lines);
  drawRoute();
});

function choose(point) {
  chosen = point;
  show();
  loadStreets();
}

function prizeField(stop) {
  if (!stops.editable) return stop.prize === undefined ? "" : number(stop.prize);
  const field = element("input", {
    type: "number",
    min: 0,
    step: "any",
    required: true,
    value: prizeOf(stop),
    ariaLabel: `Prize of ${nameOf(stop)}`,
  });
  // The list is rebuilt once the focus has moved on, so that Tab lands where it should.
  field.onchange = () =>
    field.reportValidity() &&
    setTimeout(() =>
      edit(stops.list.map((other) => (other === stop ? { ...stop, prize: field.valueAsNumber } : other))),
    );
  return field;
}

function showFigures(result) {
  write("find-front", job?.busy ? "Stop and keep the best so far" : "Show the trade-off");
  $("find-front").classList.toggle("primary", !job?.busy && !result);
  $("front-result").hidden = !job?.busy && !result;
  $("front-busy").hidden = !job?.busy;
  $("front-chart").hidden = !result;
  if (!result) {
    write("front-figure", "Searching…");
    write("front-note", "");
    return;
  }
  const point = result.points[chosen];
  const share = Math.floor((100 * point.prize) / (result.points.at(-1).prize || 1));
  const left = stops.list.length - point.order.length;
  write("front-figure", `${share}% in ${amount(point.cost, result.unit)}`);
  write(
    "front-note",
    `Collects ${number(point.prize)} of the prize, and ${left ? `leaves out ${count(left, "stop")}` : "visits every stop"}.`,
  );
  Object.assign($("front-point"), {
    max: result.points.length - 1,
    ariaValueText: $("front-figure").textContent,
  }).value = chosen;
  drawCurve(result, chosen, choose);
}

function show() {
  if (!showing) return;
  const result = job?.state.result;
  showStops(job?.state.warnings);
  showFigures(result);
  const order = result?.points[chosen].order;
  const positions = new Map(order?.map((id, at) => [id, at]));
  const row = (stop) => ({
    mark: positions.has(stop.id) ? String(positions.get(stop.id) + 1) : "",
    kind: stop.id === stops.start ? "start" : order && !positions.has(stop.id) ? "skipped" : "",
    name: nameOf(stop),
  });
  listStops($("front-stops"), stops.list, (stop) => ({ ...row(stop), detail: prizeField(stop) }));
  drawStops(stops.list, row);
  drawRoute();
}

/** Apart from `show`, so that streets which come late do not wipe a prize that is being typed. */
function drawRoute() {
  if (!showing) return;
  const result = job?.state.result;
  const order = result?.points[chosen].order;
  if (order && request().roads && !streets.has(chosen)) return; // The last route stays until its streets come.
  routes.clearLayers();
  if (order) {
    const byId = new Map(stops.list.map((stop) => [stop.id, stop]));
    routeLine(
      streets.get(chosen) ??
        straightLines(
          order.map((id) => byId.get(id)),
          result.closed,
        ),
    );
  }
}

async function search() {
  const unpriced = stops.editable && stops.list.some((stop) => stop.prize === undefined);
  const list = unpriced ? stops.list.map((stop) => ({ ...stop, prize: prizeOf(stop) })) : null;
  streets = new Map();
  job = new Job("front", request(list), () => {
    if (job.busy) return;
    const result = job.state.result;
    choose(result ? result.points.findIndex((point) => point.prize === result.prize) : 0);
  });
  show();
  await job.ended;
}

export function start() {
  changes.addEventListener("change", () => {
    job?.abandon();
    job = null;
    show();
  });
  $("find-front").onclick = guarded(() => (job?.busy ? job.cancel() : void search().catch(showError)));
  $("front-point").oninput = () => choose($("front-point").valueAsNumber);
  $("front-download").onclick = guarded(() =>
    download(`/jobs/${job.state.id}/download?point=${chosen}`, "tour.csv"),
  );
  $("curve-download").onclick = guarded(() => download(`/jobs/${job.state.id}/download`, "trade-off.csv"));
}

export function enter(_, signal) {
  showing = true;
  signal.onabort = () => (showing = false);
  show();
  fitStops();
}
