// The stops that the Plan and Trade-off views share, and how they get there.

import { post } from "./api.js";
import { $, all, element, guarded, showError } from "./dom.js";
import { facts, fit, fitHome, useMap } from "./map.js";
import { count } from "./words.js";

const LARGEST_FILE = 5_900_000; // As base64, this just fits in a request.
export const LOOP = " loop"; // No id begins with a space.
export const ANYWHERE = " anywhere";

const blank = () => ({
  list: [],
  file: null,
  start: null,
  end: LOOP,
  roads: true,
  warnings: [],
  onEarth: true,
  onMap: Boolean(facts.bounds),
  editable: true,
});
export const stops = blank();
export const changes = new EventTarget();

/** Any answer for the stops as they were is now out of date. */
export function update(values) {
  Object.assign(stops, values);
  const has = (id) => stops.list.some((stop) => stop.id === id);
  if (!has(stops.start)) stops.start = stops.list[0]?.id ?? null;
  if ((!has(stops.end) && stops.end !== ANYWHERE) || stops.end === stops.start) stops.end = LOOP;
  changes.dispatchEvent(new Event("change"));
}

export function edit(list) {
  const warnings = stops.file
    ? ["These stops have been edited, so downloads will lack the file's other columns."]
    : stops.warnings;
  update({ list, file: null, warnings });
}

export function ends() {
  return {
    start: stops.start,
    open: stops.end === ANYWHERE,
    ...(stops.end.startsWith(" ") ? {} : { end: stops.end }),
  };
}

/** The body of a job. An untouched file goes as it is, so that the answer carries all of its columns. */
export function request(list = null) {
  const source = stops.file && !list ? { file: stops.file } : { stops: list ?? stops.list };
  return { ...source, ...ends(), roads: stops.onMap && stops.roads };
}

/** What both views show of the stops. */
export function showStops(warnings = []) {
  const some = stops.list.length > 0;
  for (const node of all("[data-with-stops]")) node.hidden = !some;
  for (const node of all("[data-without-stops]")) node.hidden = some;
  for (const node of all("[data-stop-count]")) node.textContent = count(stops.list.length, "stop");
  for (const node of all("[data-warnings]")) {
    node.replaceChildren(
      ...[...new Set([...stops.warnings, ...warnings])].map((text) => element("li", {}, text)),
    );
  }
  useMap({
    click: stops.editable ? add : null,
    hint: stops.editable ? "Click to add a stop" : "",
    earth: stops.onEarth,
  });
}

export function fitStops() {
  stops.list.length ? fit(stops.list) : fitHome();
}

function add({ lat, lng }) {
  const taken = new Set(stops.list.map((stop) => stop.id));
  let number = stops.list.length + 1;
  while (taken.has(`Stop ${letters(number)}`)) number++;
  edit([...stops.list, { id: `Stop ${letters(number)}`, lat, lon: lng }]);
}

/** A, B, … Z, AA. Numbers would be mistaken for the order of the visits. */
function letters(number) {
  return number ? letters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26)) : "";
}

function replace(values) {
  if (!["#plan", "#trade-off"].includes(location.hash)) location.hash = "#plan";
  update({ ...blank(), ...values });
  fitStops();
  all("section:not([hidden]) .primary")
    .find((button) => button.offsetParent)
    ?.focus();
}

async function upload(file) {
  $("panel").ariaBusy = "true";
  try {
    const {
      stops: list,
      start,
      warnings,
      editable,
      on_earth: onEarth,
      on_map: onMap,
    } = await post("/stops", file);
    replace({ list, file, start, warnings, editable, onEarth, onMap });
  } catch (error) {
    // The reader's advice is for the command line. Here a button does the same.
    const [cause, advice] = error.message.split(/[;.]? *(?=[^;.]*--skip-bad-rows)/);
    const action = advice && {
      label: "Go on without the bad rows",
      run: () => upload({ ...file, skip_bad_rows: true }),
    };
    showError(new Error(cause), action);
  } finally {
    $("panel").ariaBusy = null;
  }
}

async function open(file) {
  if (!file) return;
  if (file.size > LARGEST_FILE)
    throw new Error(`“${file.name}” is past the limit of 5.9 MB. Zip it, or use the command line.`);
  const address = await new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), {
      onload: () => resolve(reader.result),
      onerror: () => reject(new Error(`“${file.name}” cannot be read.`)),
    });
    reader.readAsDataURL(file);
  });
  await upload({ name: file.name.slice(-200), base64: address.split(",")[1] ?? "" });
}

export function startStops() {
  update(blank());
  for (const button of all("[data-choose-file]")) button.onclick = () => $("file").click();
  for (const button of all("[data-clear]")) button.onclick = guarded(() => replace({}));
  for (const button of all("[data-example]")) {
    button.hidden = !facts.example.length;
    button.onclick = guarded(() => replace({ list: facts.example }));
  }
  $("file").onchange = guarded(() => open($("file").files[0]).finally(() => ($("file").value = "")));
  addEventListener("dragover", (event) => {
    event.preventDefault();
    $("drop").hidden = !event.dataTransfer.types.includes("Files");
  });
  addEventListener("dragleave", (event) => ($("drop").hidden ||= !event.relatedTarget));
  addEventListener("drop", (event) => {
    event.preventDefault();
    $("drop").hidden = true;
    guarded(() => open(event.dataTransfer.files[0]))();
  });
}
