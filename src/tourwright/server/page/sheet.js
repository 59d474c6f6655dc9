// The first rows of a table, under a choice of what each column is.

import { $, element, field, guarded, write } from "./dom.js";
import { count } from "./words.js";

const ROLES = {
  "": "Keep with the stop",
  name: "Name",
  id: "Order or id",
  address: "Whole address",
  street: "Street",
  number: "House number",
  postcode: "Postcode",
  town: "Town",
  country: "Country",
  lat: "Latitude",
  lon: "Longitude",
  point: "Both coordinates",
  service: "Time at the stop",
  hours: "Opening hours",
  opens: "Opens at",
  closes: "Closes at",
  after: "Comes after",
  phone: "Phone",
  notes: "Notes",
  prize: "Prize",
  penalty: "Penalty",
  required: "Required",
  x: "x",
  y: "y",
  z: "z",
  node: "Map node",
};

/** @typedef {{sheets: string[], titles: string[], roles: Record<string, number>, rows: string[][], count: number}} Sheet */

/**
 * @param {Sheet | null} sheet
 * @param {(options: Record<string, unknown>) => unknown} again Reads the file with these options too.
 */
export function showSheet(sheet, again) {
  $("import-table").hidden = !sheet;
  $("import-sheet-field").hidden = !(sheet?.sheets.length > 1);
  write(
    "import-count",
    sheet
      ? `${count(sheet.count, "row")}. Check what each of the ${sheet.titles.length} columns is taken for.`
      : "",
  );
  if (!sheet) return;
  $("import-sheet").replaceChildren(...sheet.sheets.map((name) => new Option(name)));
  $("import-sheet").onchange = guarded(() => again({ sheet: field("import-sheet").value }));
  const roleOf = (/** @type {number} */ column) =>
    Object.keys(ROLES).filter((role) => sheet.roles[role] === column);
  const chooser = (/** @type {string} */ title, /** @type {number} */ at) => {
    const [own = ""] = roleOf(at + 1);
    const options = Object.entries(ROLES).map(([role, text]) => new Option(text, role, false, role === own));
    const select = element("select", { ariaLabel: `Use of ${title}`, className: own && "used" }, ...options);
    select.onchange = guarded(() => {
      const freed = roleOf(at + 1).map((role) => [role, /** @type {null} */ (null)]);
      const taken = select.value ? [[select.value, at + 1]] : [];
      return again({ columns: Object.fromEntries([...freed, ...taken]) });
    });
    return element("th", { scope: "col" }, element("span", {}, title), select);
  };
  const focused = document.activeElement.ariaLabel;
  $("import-head").replaceChildren(element("tr", {}, ...sheet.titles.map(chooser)));
  $("import-rows").replaceChildren(
    ...sheet.rows.map((row) => element("tr", {}, ...row.map((cell) => element("td", {}, cell)))),
  );
  [...$("import-head").querySelectorAll("select")].find((select) => select.ariaLabel === focused)?.focus();
}
