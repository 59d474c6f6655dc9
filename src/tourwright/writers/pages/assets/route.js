// Draws a route over its streets. Choosing a stop in the list shows the leg that leads to it.

const STREET_WIDTHS = [2.6, 2.2, 1.8, 1.3, 0.7];
const MOST_NUMBERED = 300;

const { extent, stops, legs, streets } = JSON.parse(document.getElementById("data").textContent);
const style = getComputedStyle(document.body);
const [ROUTE, START, INK] = ["--route", "--start", "--ink"].map((name) => style.getPropertyValue(name));

function outline(lines) {
  const path = new Path2D();
  for (const line of lines) {
    path.moveTo(line[0], line[1]);
    for (let at = 2; at < line.length; at += 2) path.lineTo(line[at], line[at + 1]);
  }
  return path;
}

const layers = streets.map((lines, rank) => [outline(lines), "#cfd5db", STREET_WIDTHS[rank]]);
layers.push([outline(legs), ROUTE, 3]);
let highlight = [];

const view = new Viewport(document.getElementById("map"), extent, (context) => {
  context.save();
  context.transform(view.scale, 0, 0, view.scale, view.left, view.top);
  context.lineJoin = context.lineCap = "round";
  for (const [path, strokeStyle, width] of [...layers, ...highlight]) {
    Object.assign(context, { strokeStyle, lineWidth: width / view.scale }).stroke(path);
  }
  context.restore();
  drawStops(context);
});

function drawStops(context) {
  const marks = [];
  for (let stop = stops.length / 2 - 1; stop >= 0; stop--) {
    const [x, y] = [view.x(stops[2 * stop]), view.y(stops[2 * stop + 1])];
    if (x >= 0 && y >= 0 && x <= view.width && y <= view.height) marks.push([stop, x, y]);
  }
  const numbered = marks.length <= MOST_NUMBERED;
  Object.assign(context, {
    font: "600 10px system-ui, sans-serif",
    textAlign: "center",
    textBaseline: "middle",
  });
  for (const [stop, x, y] of marks) {
    context.fillStyle = stop ? INK : START;
    context.beginPath();
    context.arc(x, y, numbered || !stop ? 9 : 2.5, 0, 2 * Math.PI);
    context.fill();
    context.fillStyle = "white";
    if (numbered) context.fillText(stop + 1, x, y + 0.5);
  }
}

function show(line) {
  const [xs, ys] = [0, 1].map((axis) => line.filter((_, at) => at % 2 === axis).sort((a, b) => a - b));
  const [width, height] = [xs, ys].map((values) => Math.max(400, values.at(-1) - values[0]));
  highlight = [[outline([line]), START, 5]];
  view.centre(
    (xs[0] + xs.at(-1)) / 2,
    (ys[0] + ys.at(-1)) / 2,
    0.6 * Math.min(view.width / width, view.height / height),
  );
}

document.querySelectorAll("#stops button").forEach((button, row) => {
  button.addEventListener("click", () => show(row ? legs[row - 1] : stops.slice(0, 2)));
});
for (const [id, factor] of [
  ["zoom-in", 2],
  ["zoom-out", 0.5],
  ["fit", null],
]) {
  document.getElementById(id).addEventListener("click", () => (factor ? view.zoom(factor) : view.fit()));
}
addEventListener("beforeprint", () => {
  for (const directions of document.querySelectorAll("details")) directions.open = true;
});
