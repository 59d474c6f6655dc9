// From a file or pasted rows to the draft, by way of a preview in which the columns can be chosen.

import { plainly, remedies } from "./advice.js";
import { post } from "./api.js";
import { $, all, button, dialog, element, field, fill, guarded, write } from "./dom.js";
import { draft, edit } from "./draft.js";
import { facts } from "./map.js";
import { showSheet } from "./sheet.js";
import { freeId } from "./stops.js";
import { fitStops, replaceDraft } from "./toolbar.js";
import { count } from "./words.js";

const LARGEST_FILE = 5_900_000; // As base64, this just fits in a request.
const MOST_EDITED = 1000;
const OPTIONS = ["service_unit", "encoding", "delimiter", "decimal", "crs"];
const NEEDED = { hours: "the hours", service: "the time at each stop" };
/** @type {Upload | null} The one that the preview shows, or is about to. */
let upload = null;

/**
 * Choices of columns add up, even while an earlier one is still being read, until another sheet is chosen.
 * @param {Partial<Upload>} options
 */
function again(options) {
  const columns = "sheet" in options ? undefined : { ...upload.columns, ...options.columns };
  return preview({ ...upload, ...options, columns });
}

/** @param {Upload} asked */
async function preview(asked) {
  upload = asked;
  $("panel").ariaBusy = $("import").ariaBusy = "true";
  field("import-use").disabled = field("import-add").disabled = true;
  const [table, stops] = await Promise.allSettled([post("/sheet", asked), post("/stops", asked)]);
  if (upload !== asked) return;
  $("panel").ariaBusy = $("import").ariaBusy = null;
  const sheet = table.status === "fulfilled" ? table.value.sheet : null;
  const read = stops.status === "fulfilled" ? stops.value : null;
  if (stops.status === "rejected" && stops.reason.offline) throw stops.reason;
  if (read && !sheet && !read.warnings.length && !dialog("import").open) return use(read);
  write("import-title", asked.name);
  showSheet(sheet, again);
  for (const option of OPTIONS) field(`import-${option}`).value = String(asked[option] ?? "");
  const faults = stops.status === "rejected" ? [notice(stops.reason.message, "error")] : unread(read);
  const warnings = (read?.warnings ?? []).filter(
    (/** @type {string} */ text) => !/read the sheet/.test(text),
  );
  fill($("import-notices"), [...faults, ...warnings.map((/** @type {string} */ text) => notice(text))]);
  write("import-summary", read ? summary(read.stops) : "");
  write("import-use", read ? `Use ${count(read.stops.length, "stop")}` : "Use the stops");
  field("import-use").disabled = field("import-add").disabled = faults.length > 0;
  $("import-add").hidden = !draft.stops.length || Boolean(draft.file) || !read?.layout;
  $("import-use").onclick = guarded(() => use({ ...read, warnings }));
  $("import-add").onclick = guarded(() => add({ ...read, warnings }));
  if (dialog("import").open) return;
  dialog("import").showModal();
  if (!faults.length) $("import-use").focus();
}

/**
 * @param {string} message
 * @param {{label: string, options: Record<string, unknown>}[]} offers
 */
function notice(message, className = "", offers = remedies(message)) {
  const buttons = offers.map(({ label, options }) => button(label, () => again(options)));
  return element("li", { className }, element("p", {}, plainly(message)), ...buttons);
}

/** @param {{unread: Record<string, string>}} read */
function unread(read) {
  return Object.entries(NEEDED)
    .filter(([role]) => read.unread[role])
    .map(([role, what]) => {
      /** @type {Upload["columns"]} */
      const columns = role === "hours" ? { hours: null, opens: null, closes: null } : { service: null };
      return notice(read.unread[role], "error", [{ label: `Go on without ${what}`, options: { columns } }]);
    });
}

/** @param {Stop[]} stops */
function summary(stops) {
  const looked = stops.filter((stop) => stop.found);
  const those = (/** @type {string[]} */ ...kinds) =>
    looked.filter((stop) => kinds.includes(stop.found.match)).length;
  if (!looked.length) return "";
  const rest = those("exact") < looked.length ? " You can settle the others in the next step." : "";
  return `Addresses: ${those("exact")} found exactly, ${those("near", "street")} in doubt, ${those("none")} not found.${rest}`;
}

/** @param {any} read The answer of /api/stops. */
function use(read) {
  dialog("import").close();
  const editable = read.editable && read.stops.length <= MOST_EDITED;
  /** @type {Stop[]} */
  const stops = read.stops.map((/** @type {Stop} */ stop, /** @type {number} */ at) => ({
    row: at + 1,
    ...stop,
    rough: stop.found?.match === "street",
  }));
  const opens = /^(?:from )?([01]\d|2[0-3]):\d\d/.exec(
    stops.find((stop) => stop.id === read.start).hours ?? "",
  );
  const fixed = read.on_earth && !editable ? [fixedBecause(read)] : [];
  replaceDraft(`Opened ${upload.name}`, {
    stops,
    start: read.start,
    file: editable ? null : upload,
    onEarth: read.on_earth,
    roads: Boolean(facts.bounds) && read.on_earth,
    warnings: [...read.warnings, ...fixed],
    badRows: read.left_out,
    ...(read.layout && { layout: read.layout, roles: read.roles }),
    ...(opens && { depart: opens[0].slice(-5) }),
  });
}

/** @param {any} read */
function fixedBecause(read) {
  return read.stops.length > MOST_EDITED
    ? `With more than ${count(MOST_EDITED, "stop")}, they cannot be edited here, and are joined by straight lines.`
    : "This file has costs or rules of its own, so its stops cannot be edited here, and the roads are not used.";
}

/** @param {any} read */
function add(read) {
  if (draft.stops.length + read.stops.length > MOST_EDITED)
    throw new Error(`A plan here holds at most ${count(MOST_EDITED, "stop")}.`);
  dialog("import").close();
  const stops = [...draft.stops];
  const ids = new Map();
  // A column goes under the title that the plan already has for its role.
  const titles = new Map(
    Object.entries(read.roles).map(([role, title]) => [title, draft.roles[role] ?? title]),
  );
  for (const stop of read.stops) {
    ids.set(stop.id, freeId(stop.id, stops));
    const cells = Object.entries(stop.details).map(([title, cell]) => [titles.get(title) ?? title, cell]);
    stops.push({
      ...stop,
      id: ids.get(stop.id),
      rough: stop.found?.match === "street",
      details: Object.fromEntries(cells),
    });
  }
  for (const stop of stops.slice(draft.stops.length)) stop.after = stop.after?.map((id) => ids.get(id));
  edit(`Added ${count(read.stops.length, "stop")}`, {
    stops,
    roles: { ...read.roles, ...draft.roles },
    warnings: [...draft.warnings, ...read.warnings],
    badRows: [...draft.badRows, ...read.left_out],
  });
  fitStops();
}

/**
 * @param {File} file
 * @returns {Promise<Upload>}
 */
export async function uploadOf(file) {
  if (file.size > LARGEST_FILE)
    throw new Error(`“${file.name}” is past the limit of 5.9 MB. Zip it, or use the command line.`);
  const address = await new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), {
      onload: () => resolve(reader.result),
      onerror: () => reject(new Error(`“${file.name}” cannot be read.`)),
    });
    reader.readAsDataURL(file);
  });
  return { name: file.name.slice(-200), base64: address.split(",")[1] ?? "" };
}

/** @param {ArrayLike<File>} files */
async function open(files) {
  if (files.length > 1) throw new Error("Open one file at a time. The preview offers to add it to the plan.");
  if (files.length) await preview(await uploadOf(files[0]));
}

const paste = (/** @type {string} */ text) => open([new File([text], "Pasted rows")]);

export function startImport() {
  const chooser = field("file");
  for (const each of all("[data-choose-file]")) each.onclick = () => chooser.click();
  chooser.onchange = guarded(() =>
    open([...chooser.files]).finally(() => Object.assign(chooser, { value: "" })),
  );
  for (const option of OPTIONS) {
    const input = field(`import-${option}`);
    input.onchange = guarded(() => input.reportValidity() && again({ [option]: input.value || undefined }));
  }
  for (const each of all("[data-paste]")) each.onclick = () => dialog("paste").showModal();
  $("paste-form").onsubmit = guarded(async () => {
    dialog("paste").close();
    await paste(field("paste-text").value);
  });
  addEventListener("paste", (/** @type {ClipboardEvent} */ event) => {
    const text = event.clipboardData.getData("text");
    const typing = event.target instanceof Element && event.target.closest("input, textarea, dialog");
    if (text.trim() && !typing && !$("draft").hidden) guarded(() => paste(text))();
  });
  addEventListener("dragover", (event) => {
    event.preventDefault();
    $("drop").hidden = !event.dataTransfer.types.includes("Files") || all("nav")[0].hidden;
  });
  addEventListener("dragleave", (event) => {
    $("drop").hidden ||= !event.relatedTarget;
  });
  addEventListener("drop", (event) => {
    event.preventDefault();
    $("drop").hidden = true;
    if (!all("nav")[0].hidden) guarded(() => open(event.dataTransfer.files))();
  });
}
