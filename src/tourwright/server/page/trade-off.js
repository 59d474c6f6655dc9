// Trade-off: which stops are worth the travel, within a budget or along the whole curve.

import { download, get, Job, post } from "./api.js";
import { drawCurve } from "./curve.js";
import { $, coalesced, element, field, guarded, listStops, showError, write } from "./dom.js";
import { change, draft, edit, hasPassed, LOOP, now, onChange } from "./draft.js";
import { requireNoObstacles } from "./faults.js";
import { drawStops, routeLine, routes, straightLines } from "./map.js";
import { startTrip } from "./plan.js";
import { prizeField, prizeOf, requirePrizes, startPrizes } from "./prizes.js";
import {
  dayRules,
  ends,
  FOR_A_DRIVER,
  FOR_A_SEARCH,
  inOrder,
  isEnd,
  isPlaced,
  onRoads,
  records,
  roundOf,
  tableOf,
} from "./stops.js";
import { fitStops, showWarnings, useMapForStops } from "./toolbar.js";
import { amount, count, dayName, duration, nameOf, number, withNames } from "./words.js";

const NOT_WORTH_IT = "the trade-off left it out";
const MOST_TRIES = 4;
/** @type {Job | null} */
let job = null;
let chosen = 0;
/** @type {Map<number, Point[][]>} By point, if the answer is on the roads. */
let streets = new Map();
/** @type {Answer | null} Of the choice within a budget, as Plan will time it. */
let day = null;
let showing = false;

/** An earlier choice of this view is open again, unlike a stop that the user left out. */
const candidates = () => draft.stops.filter((stop) => !stop.out || stop.out === NOT_WORTH_IT);

/** @returns {{order: string[], cost: number, prize: number, service?: number} | undefined} */
const choice = () => (job?.busy ? undefined : (job?.state.result?.points?.[chosen] ?? job?.state.result));

const loadStreets = coalesced(async () => {
  const [mine, point, known] = [job, chosen, streets];
  if (!mine?.state.result?.points || !onRoads() || known.has(point)) return;
  known.set(point, (await get(`/jobs/${mine.state.id}/lines?point=${point}`)).lines);
  drawRoute();
});

/** @param {number} point */
function choose(point) {
  chosen = point;
  show();
  loadStreets();
}

function showFigures() {
  const [point, result] = [choice(), job?.state.result];
  const budgeted = field("budget").value !== "";
  write(
    "find-front",
    job?.busy ? "Stop and keep the best so far" : budgeted ? "Choose the stops" : "Show the trade-off",
  );
  $("find-front").classList.toggle("primary", !job?.busy && !point);
  $("front-result").hidden = !job?.busy && !point;
  $("front-busy").hidden = !job?.busy;
  $("front-actions").hidden = !point;
  $("front-chart").hidden = $("curve-download").hidden = !point || !result.points;
  $("front-plan").hidden = Boolean(draft.file);
  $("front-trip").hidden = !onRoads();
  $("front-day").hidden = !point || !onRoads();
  $("front-now").hidden = !hasPassed();
  write(
    "front-leaves",
    `It leaves on ${dayName(draft.date)} at ${draft.depart}${hasPassed() ? ", which has passed." : "."}`,
  );
  if (!point) {
    write("front-figure", "Searching…");
    return write("front-note", "");
  }
  const total = candidates().reduce((sum, stop) => sum + (prizeOf(stop) || 0), 0);
  const left = candidates().length - point.order.length;
  const spent = day ? duration(day.cost) : amount(point.cost + (point.service ?? 0), result.unit);
  const rules = onRoads() && (draft.rest.minutes > 0 || candidates().some((stop) => stop.hours));
  write("front-figure", `${Math.floor((100 * point.prize) / (total || 1))}% in ${spent}`);
  write(
    "front-note",
    `Collects ${number(point.prize)} of ${number(total)}, and ${left ? `leaves out ${count(left, "stop")}` : "visits every stop"}.` +
      (result.points && rules
        ? " The curve counts driving and service only. With a budget, hours and the break count too."
        : ""),
  );
  if (!result.points) return;
  Object.assign(field("front-point"), {
    max: result.points.length - 1,
    ariaValueText: $("front-figure").textContent,
    value: chosen,
  });
  drawCurve(result, chosen, choose);
}

function show() {
  if (!showing) return;
  useMapForStops();
  showWarnings("front-warnings", job?.state.warnings);
  write("budget-name", onRoads() ? "Budget for the day, in hours" : draft.file ? "Budget" : "Budget, in km");
  showFigures();
  const order = choice()?.order;
  const places = new Map(order?.map((id, at) => [id, at]));
  const row = (/** @type {Stop} */ stop) => ({
    mark: places.has(stop.id) ? String(places.get(stop.id) + 1) : "",
    kind: stop.id === draft.start ? "start" : order && !places.has(stop.id) ? "skipped" : "",
    name: nameOf(stop),
  });
  listStops($("front-stops"), candidates(), (stop) => ({
    ...row(stop),
    under: order && !places.has(stop.id) && element("span", { className: "unseen" }, "left out"),
    detail: prizeField(stop),
  }));
  drawStops(candidates().filter(isPlaced), row);
  drawRoute();
}

/** Apart from `show`, so that streets which come late do not wipe a prize that is being typed. */
function drawRoute() {
  if (!showing) return;
  const order = choice()?.order;
  if (order && onRoads() && !streets.has(chosen)) return; // The last route stays until its streets come.
  routes.clearLayers();
  if (order)
    routeLine(
      streets.get(chosen) ?? straightLines(inOrder(order).slice(0, order.length), draft.end === LOOP),
    );
}

/** @param {boolean} timed Whether the stops' hours go too. */
function request(timed) {
  if (draft.file) return { file: draft.file, ...ends() };
  const stops = candidates().map((stop) => ({
    ...stop,
    prize: prizeOf(stop),
    hours: timed ? stop.hours : undefined,
  }));
  const layout = tableOf(draft.stops.filter((stop) => stop.out !== NOT_WORTH_IT));
  return {
    stops: records(stops, [...FOR_A_DRIVER, "prize", "penalty", "required"]),
    ...layout,
    ...ends(),
    roads: onRoads(),
  };
}

async function searchCurve() {
  const mine = new Job("front", request(false), show);
  job = mine;
  await mine.ended;
  const { result } = mine.state;
  if (job === mine && result)
    choose(result.points.findIndex((/** @type {Answer} */ point) => point.prize === result.prize));
}

/**
 * The search turns round at a stop for nothing, so a day that then overruns is chosen again with less.
 * @param {number} budget
 */
async function searchWithin(budget) {
  const rules = onRoads() ? { ...dayRules(), minimize: "finish" } : {};
  for (let [tries, allowed] = [1, budget]; ; tries++) {
    const mine = new Job("profits", { ...request(onRoads()), ...rules, budget: allowed }, () => {});
    job = mine;
    show();
    await mine.ended;
    const order = mine.state.result?.order;
    if (job !== mine || !order || !onRoads()) return;
    const timed = await post("/timetable", roundOf(FOR_A_SEARCH, inOrder(order).slice(0, order.length)));
    if (job !== mine) return;
    if (
      timed.cost <= budget ||
      tries === MOST_TRIES ||
      order.length < 2 ||
      mine.state.status === "cancelled"
    ) {
      [day, streets] = [timed, new Map([[0, timed.lines]])];
      if (timed.cost > budget)
        mine.state.warnings.push(`This day is ${duration(timed.cost - budget)} over the budget.`);
      return;
    }
    allowed = Math.max(0, allowed - (timed.cost - budget) - 30 * tries);
  }
}

async function search() {
  if (!field("budget").reportValidity()) return;
  await requireNoObstacles();
  requirePrizes(candidates());
  [streets, day, chosen] = [new Map(), null, 0];
  const budget = field("budget").valueAsNumber * (onRoads() ? 3600 : draft.file ? 1 : 1000);
  await (Number.isNaN(budget) ? searchCurve() : searchWithin(budget));
}

/** The others stay in the plan, as left out. */
function adopt() {
  const { order } = choice();
  const open = new Set(candidates().map((stop) => stop.id));
  const stops = draft.stops.map((stop) =>
    open.has(stop.id)
      ? { ...stop, out: order.includes(stop.id) || isEnd(stop) ? undefined : NOT_WORTH_IT }
      : stop,
  );
  const ordered = !onRoads() ? null : day || !stops.some((stop) => stop.hours) ? "best" : "edited";
  change(`Chose ${count(order.length, "stop")}`, { stops: inOrder(order, stops), ordered, pinned: [] });
}

function forget() {
  job?.abandon();
  job = day = null;
  show();
}

export function start() {
  startPrizes();
  onChange(forget);
  $("budget").oninput = forget;
  $("budget").onkeydown = (event) => event.key !== "Enter" || $("find-front").click();
  $("front-now").onclick = () => {
    edit("Left now", now());
    $("find-front").click();
  };
  const fail = (/** @type {Error} */ error) => showError(new Error(withNames(error.message, draft.stops)));
  $("find-front").onclick = guarded(() =>
    job?.busy ? job.cancel() : void search().catch(fail).finally(show),
  );
  $("front-point").oninput = () => choose(field("front-point").valueAsNumber);
  $("front-download").onclick = guarded(() => {
    const point = job.state.result.points ? `?point=${chosen}` : "";
    return download(`/jobs/${job.state.id}/download${point}`, "tour.csv");
  });
  $("curve-download").onclick = guarded(() => download(`/jobs/${job.state.id}/download`, "trade-off.csv"));
  $("front-plan").onclick = guarded(() => {
    adopt();
    location.hash = "#plan";
  });
  $("front-trip").onclick = guarded(() => {
    adopt();
    return startTrip();
  });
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
  show();
  fitStops();
}
