// Draws the tour and lists its stops. Stops are numbered in visiting order, with any skipped ones last.

const MOST_DOTS = 5000;
const MOST_LABELS = 400;
const ROWS_AT_ONCE = 200;
const MOST_PRINTED = 20000;

const byId = (id) => document.getElementById(id);
const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);
const { places, pieces, names, visited, closed, legs, unit } = JSON.parse(byId("data").textContent);

const reached = [0];
for (const leg of legs) reached.push(reached.at(-1) + leg);
const extent = [0, 0];
for (const points of [places, ...pieces]) {
  for (const [at, value] of points.entries()) extent[at % 2] = Math.max(extent[at % 2], value);
}

const view = new Viewport(byId("map"), extent, draw);
const onScreen = (stop) => [view.x(places[2 * stop]), view.y(places[2 * stop + 1])];
let inView = [];
let chosen = null;

function amount(value) {
  const number = (figure, digits) => figure.toLocaleString("en", { maximumFractionDigits: digits });
  if (unit === "m")
    return value >= 1000 ? `${number(value / 1000, value < 1e5 ? 1 : 0)} km` : `${number(value, 0)} m`;
  if (unit === "s") return value >= 60 ? `${number(value / 60, 1)} min` : `${number(value, 0)} s`;
  const text =
    Math.abs(value) >= 1e4 ? number(value, 0) : value.toLocaleString("en", { maximumSignificantDigits: 4 });
  return unit ? `${text} ${unit}` : text;
}

// The map

function draw(context) {
  const { width, height } = view;
  inView = [...names.keys()].filter((stop) => {
    const [x, y] = onScreen(stop);
    return x >= 0 && x <= width && y >= 0 && y <= height;
  });
  const room = Math.sqrt((width * height) / Math.max(1, inView.length));
  const radius = Math.min(3.5, Math.max(0.8, room / 12));
  drawDots(
    context,
    inView.filter((stop) => stop >= visited),
    radius,
    "faint",
  );
  drawLine(context, Math.min(2, Math.max(0.6, room / 12)));
  if (inView.length <= MOST_DOTS)
    drawDots(
      context,
      inView.filter((stop) => stop < visited),
      radius,
      "ink",
    );
  drawDots(context, closed ? [0] : [0, visited - 1], 6, "start");
  if (inView.length <= MOST_LABELS) drawLabels(context);
  showTip();
}

function drawLine(context, lineWidth) {
  const { width, height } = view;
  Object.assign(context, { lineWidth, lineJoin: "round", lineCap: "round", strokeStyle: colour("route") });
  for (const piece of pieces) {
    // Short strokes are far quicker than one long one, and those out of sight are left out.
    for (let start = 0; start + 2 < piece.length; start += 200) {
      const xs = [],
        ys = [];
      for (let at = start; at <= start + 200 && at < piece.length; at += 2) {
        xs.push(view.x(piece[at]));
        ys.push(view.y(piece[at + 1]));
      }
      if (Math.max(...xs) < 0 || Math.min(...xs) > width || Math.max(...ys) < 0 || Math.min(...ys) > height)
        continue;
      context.beginPath();
      for (let at = 0; at < xs.length; at++) context.lineTo(xs[at], ys[at]);
      context.stroke();
    }
  }
}

function drawDots(context, stops, radius, name) {
  context.fillStyle = colour(name);
  for (const stop of stops) {
    context.beginPath();
    context.arc(...onScreen(stop), radius, 0, 2 * Math.PI);
    context.fill();
  }
}

function drawLabels(context) {
  Object.assign(context, { font: "12px system-ui, sans-serif", textBaseline: "middle", lineWidth: 3 });
  context.strokeStyle = colour("wash");
  const inks = [colour("ink"), colour("grey")];
  const taken = inView.map(onScreen).map(([x, y]) => ({ left: x - 3, right: x + 3, y, half: 3 }));
  for (const stop of inView) {
    const name = names[stop].length > 32 ? `${names[stop].slice(0, 31)}…` : names[stop];
    const shown = /^\d+$/.test(name) ? `#${name}` : name;
    const text = stop < visited ? `${stop + 1}. ${shown}` : shown;
    const length = context.measureText(text).width;
    const [x, y] = onScreen(stop);
    const box = [y, y - 11, y + 11]
      .flatMap((y) => [x + 8, x - 8 - length].map((left) => ({ left, right: left + length, y, half: 7 })))
      .find((box) => box.left >= 0 && box.right <= view.width && !taken.some((other) => overlap(box, other)));
    if (!box) continue;
    taken.push(box);
    context.fillStyle = inks[Number(stop >= visited)];
    context.strokeText(text, box.left, box.y);
    context.fillText(text, box.left, box.y);
  }
}

function overlap(a, b) {
  return a.left < b.right && b.left < a.right && Math.abs(a.y - b.y) < a.half + b.half;
}

function showTip() {
  const tip = byId("tip");
  tip.hidden = !inView.includes(chosen);
  if (tip.hidden) return;
  const progress = `Stop ${chosen + 1} of ${visited}, ${amount(reached[chosen])} from the start`;
  tip.textContent = `${names[chosen]}\n${chosen < visited ? progress : "Skipped"}`;
  const [x, y] = onScreen(chosen);
  tip.style.left = `${Math.max(0, Math.min(x + 10, view.width - 280))}px`;
  tip.style.top = `${Math.min(y + 10, view.height - tip.offsetHeight)}px`;
}

function pointAt(event) {
  let nearest = 14;
  chosen = null;
  for (const stop of inView) {
    const [x, y] = onScreen(stop);
    const distance = Math.hypot(x - event.offsetX, y - event.offsetY);
    if (distance < nearest) [nearest, chosen] = [distance, stop];
  }
  showTip();
}

// The list

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
let listed = [];

function search() {
  const wanted = folded(byId("search").value.trim());
  listed = [...names.keys()].filter((stop) => !wanted || folded(names[stop]).includes(wanted));
  byId("stops").replaceChildren();
  listMore();
}

function listMore(count = ROWS_AT_ONCE) {
  const list = byId("stops");
  for (const stop of listed.slice(list.children.length, list.children.length + count)) {
    const button = document.createElement("button");
    const [visit, total] = stop < visited ? [stop + 1, amount(reached[stop])] : ["", "skipped"];
    for (const [className, textContent] of Object.entries({ visit, name: names[stop], reached: total })) {
      button.append(Object.assign(document.createElement("span"), { className, textContent }));
    }
    button.addEventListener("click", () => goTo(stop));
    list.appendChild(document.createElement("li")).append(button);
  }
}

function goTo(stop) {
  chosen = stop;
  const closeUp = view.fittingScale * Math.max(1, Math.sqrt(names.length / 30));
  view.centre(places[2 * stop], places[2 * stop + 1], Math.max(view.scale, closeUp));
}

byId("map").addEventListener("pointermove", pointAt);
byId("map").addEventListener("pointerdown", pointAt);
byId("zoom-in").addEventListener("click", () => view.zoom(2));
byId("zoom-out").addEventListener("click", () => view.zoom(0.5));
byId("fit").addEventListener("click", () => view.fit());
byId("search").addEventListener("input", search);
byId("stops").addEventListener("scroll", ({ target }) => {
  if (target.scrollTop + 2 * target.clientHeight > target.scrollHeight) listMore();
});
addEventListener("beforeprint", () => {
  byId("search").value = "";
  search();
  listMore(MOST_PRINTED - ROWS_AT_ONCE);
  const more = names.length - MOST_PRINTED;
  byId("unprinted").textContent = more > 0 ? `${more.toLocaleString("en")} more stops are in the CSV.` : "";
});
search();
