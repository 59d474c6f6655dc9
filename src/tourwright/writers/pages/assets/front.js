// Draws a front's curve, and the tour of whichever point is picked on it.

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const { places, names, costs, prizes, orders } = data;
const last = costs.length - 1;
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
const number = (value, digits = 10) => value.toLocaleString("en", { maximumSignificantDigits: digits });
const FRAME = { left: 66, right: 462, top: 22, bottom: 280 };
const MOST_DOTTED_POINTS = 200;
const MOST_NAMED_STOPS = 60;
const MOST_LISTED_STOPS = 500;
let picked = data.first;

const curveX = (cost) => FRAME.left + ((FRAME.right - FRAME.left) * cost) / (costs[last] || 1);
const curveY = (prize) => FRAME.bottom - ((FRAME.bottom - FRAME.top) * prize) / (prizes[last] || 1);

function shape(tag, attributes, text = "") {
  const made = document.createElementNS(element("curve").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return element("curve").appendChild(made);
}

// Round numbers from 0, at most six of them.
function ticks(largest) {
  if (!largest) return [0];
  const power = 10 ** Math.floor(Math.log10(largest / 5));
  const step = power * [1, 2, 5, 10].find((factor) => largest / (power * factor) < 6);
  return Array.from({ length: Math.floor(largest / step) + 1 }, (_, index) => index * step);
}

function drawCurve() {
  const short = (value) => (value && (value >= 1e7 || value < 1e-3) ? value.toExponential(1) : number(value));
  for (const cost of ticks(costs[last])) {
    shape("path", { class: "grid", d: `M${curveX(cost)} ${FRAME.top}V${FRAME.bottom}` });
    shape("text", { x: curveX(cost), y: FRAME.bottom + 17, "text-anchor": "middle" }, short(cost));
  }
  for (const prize of ticks(prizes[last])) {
    shape("path", { class: "grid", d: `M${FRAME.left} ${curveY(prize)}H${FRAME.right}` });
    shape("text", { x: FRAME.left - 8, y: curveY(prize) + 4, "text-anchor": "end" }, short(prize));
  }
  shape(
    "text",
    { x: FRAME.right, y: FRAME.bottom + 35, "text-anchor": "end" },
    data.unit ? `cost (${data.unit})` : "cost",
  );
  shape("text", { x: FRAME.left - 8, y: 11, "text-anchor": "end" }, "prize");
  const steps = costs.map((cost, at) => `H${curveX(cost)}V${curveY(prizes[at])}`).join("");
  shape("path", { class: "steps", d: `M${curveX(costs[0])} ${curveY(prizes[0])}${steps}` });
  if (last < MOST_DOTTED_POINTS) {
    for (const [at, cost] of costs.entries())
      shape("circle", { class: "point", cx: curveX(cost), cy: curveY(prizes[at]), r: 2.2 });
  }
  return shape("circle", { class: "picked", r: 7 });
}

function drawTour(context) {
  const order = orders[picked];
  const at = (stop) => [view.x(places[stop][0]), view.y(places[stop][1])];
  const inView = ([x, y]) => x >= 0 && y >= 0 && x <= view.width && y <= view.height;
  const radius = Math.min(4, Math.max(1, ((view.scale / view.fittingScale) * 70) / Math.sqrt(places.length)));
  const dots = (stops, size, name) => {
    context.fillStyle = colour(name);
    for (const [x, y] of stops.map(at).filter(inView)) {
      context.beginPath();
      context.arc(x, y, size, 0, 2 * Math.PI);
      context.fill();
    }
  };
  dots([...places.keys()], radius, "faint");
  context.beginPath();
  for (const stop of order) context.lineTo(...at(stop));
  if (data.closed) context.closePath();
  Object.assign(context, {
    strokeStyle: colour("route"),
    lineWidth: Math.max(0.8, radius / 2),
    lineJoin: "round",
  });
  context.stroke();
  dots(order, radius, "ink");
  dots([order[0]], 7, "start");
  const shown = order.filter((stop) => inView(at(stop)));
  if (shown.length > MOST_NAMED_STOPS) return;
  Object.assign(context, { fillStyle: colour("ink"), font: "12px system-ui, sans-serif" });
  const taken = [];
  for (const stop of shown) {
    const [[x, y], name] = [at(stop), names[stop].slice(0, 30)];
    const width = context.measureText(name).width;
    const left = x + 9 + width > view.width ? x - 9 - width : x + 9;
    if (taken.some((box) => Math.abs(box.y - y) < 13 && left < box.right && box.left < left + width))
      continue;
    taken.push({ left, right: left + width, y });
    context.fillText(name, left, y + 4);
  }
}

function pick(index, problem = "") {
  Object.assign(element("problem"), { textContent: problem, hidden: !problem });
  element("point").value = picked = index;
  marker.setAttribute("cx", curveX(costs[index]));
  marker.setAttribute("cy", curveY(prizes[index]));
  const order = orders[index];
  const more = (values) => number(values[index + 1] - values[index], 4);
  const listed = order.slice(0, MOST_LISTED_STOPS).map((stop) => names[stop]);
  element("cost").textContent = data.costTexts[index];
  element("prize").textContent = `${number(prizes[index])} of ${number(prizes[last])}`;
  element("count").textContent = `${number(order.length)} of ${number(places.length)}`;
  element("next").textContent =
    index < last ? `${more(prizes)} more prize for ${more(costs)} ${data.unit ?? ""} more` : "none";
  element("order").textContent = listed.join(" → ") + (order.length > listed.length ? " → …" : "");
  view.refresh();
}

function pickNearest(event) {
  if (!event.buttons) return;
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(
    element("curve").getScreenCTM().inverse(),
  );
  const distances = costs.map((cost, at) => Math.hypot(curveX(cost) - x, curveY(prizes[at]) - y));
  pick(distances.reduce((best, distance, at) => (distance < distances[best] ? at : best), 0));
}

function onLimit(id, find, problem) {
  element(id).addEventListener("input", ({ target }) => {
    if (target.value === "") return pick(picked);
    const index = find(target.valueAsNumber);
    return index < 0 ? pick(picked, problem) : pick(index);
  });
}

const marker = drawCurve();
const extent = [0, 1].map((axis) => places.reduce((most, place) => Math.max(most, place[axis]), 0));
const view = new Viewport(element("map"), extent, drawTour);
element("point").max = last;
element("point").addEventListener("input", ({ target }) => pick(target.valueAsNumber));
element("curve").addEventListener("pointerdown", pickNearest);
element("curve").addEventListener("pointermove", pickNearest);
element("knee").addEventListener("click", () => pick(data.knee));
element("fit").addEventListener("click", () => view.fit());
onLimit(
  "budget",
  (budget) => costs.findLastIndex((cost) => cost <= budget),
  "No point is within that budget.",
);
onLimit("quota", (quota) => prizes.findIndex((prize) => prize >= quota), "No point reaches that quota.");
pick(picked);
addEventListener("beforeprint", () => {
  element("order").textContent = orders[picked].map((stop) => names[stop]).join(" → ");
});
