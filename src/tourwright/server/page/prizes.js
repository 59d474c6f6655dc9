// Each stop's prize: from any column of numbers, or typed.

import { $, element, field } from "./dom.js";
import { change, draft, onChange } from "./draft.js";
import { revised } from "./stops.js";
import { nameOf, number } from "./words.js";

const OWN = "prize"; // The column of prizes that are typed where none is chosen.
const NO_PRIZES = ["id", "lat", "lon", "phone", "postcode", "number"];

/**
 * Such as 12, "1,200.50" or "€ 12,50", by the table's own decimal mark. NaN for anything else.
 * @param {Cell | undefined} cell
 */
function amountIn(cell) {
  if (typeof cell !== "string") return Number(cell ?? 0);
  const text = cell.replace(/[\p{Sc}\s'’]/gu, "");
  const [plain, comma] = [
    /^(\d+|\d{1,3}(,\d{3})+)(\.\d+)?$/.test(text),
    /^(\d+|\d{1,3}(\.\d{3})+)(,\d+)?$/.test(text),
  ];
  if (comma && (!plain || draft.layout.decimal === ","))
    return Number(text.replaceAll(".", "").replace(",", "."));
  return plain || !text ? Number(text.replaceAll(",", "")) : Number.NaN;
}

/** @param {Stop} stop */
export function prizeOf(stop) {
  if (draft.file) return stop.prize ?? 0;
  return draft.roles.prize ? amountIn(stop.details?.[draft.roles.prize]) : Number(stop.id !== draft.start);
}

/** @param {Stop[]} stops */
export function requirePrizes(stops) {
  const stop = stops.find((each) => !(prizeOf(each) >= 0));
  if (stop)
    throw new Error(
      `The prize of ${nameOf(stop)}, “${stop.details[draft.roles.prize]}”, is not a number of 0 or more. Type one in its place.`,
    );
}

/** @param {Stop} stop */
export function prizeField(stop) {
  if (draft.file) return stop.prize === undefined ? "" : number(stop.prize);
  const value = Number.isNaN(prizeOf(stop)) ? "" : prizeOf(stop);
  const input = element("input", {
    type: "number",
    min: 0,
    step: "any",
    required: true,
    value,
    ariaLabel: `Prize of ${nameOf(stop)}`,
  });
  const apply = () => {
    const roles = { prize: OWN, ...draft.roles };
    const stops = draft.stops.map((each) =>
      each.id === stop.id || !draft.roles.prize
        ? revised(each, { prize: each.id === stop.id ? input.valueAsNumber : prizeOf(each) }, roles)
        : each,
    );
    change(`Changed the prize of ${nameOf(stop)}`, { stops, roles });
  };
  // The list is rebuilt once the focus has moved on, so that Tab lands where it should.
  input.onchange = () => input.reportValidity() && setTimeout(apply);
  return input;
}

function showColumns() {
  const taken = new Set(NO_PRIZES.map((role) => draft.roles[role] ?? role));
  const titles = new Set([
    ...draft.layout.columns,
    ...draft.stops.flatMap((stop) => Object.keys(stop.details ?? {})),
  ]);
  const holdsNumbers = (/** @type {string} */ title) =>
    draft.stops.some((stop) => amountIn(stop.details?.[title]) > 0);
  const usable = [...titles].filter(
    (title) => title === draft.roles.prize || (!taken.has(title) && holdsNumbers(title)),
  );
  $("prize-column").replaceChildren(
    new Option("Every stop counts 1", ""),
    ...usable.map((title) => new Option(title, title)),
  );
  field("prize-column").value = draft.roles.prize ?? "";
  $("prize-field").hidden = Boolean(draft.file);
}

export function startPrizes() {
  onChange(showColumns);
  $("prize-column").onchange = () => {
    const { prize: _, ...roles } = draft.roles;
    const prize = field("prize-column").value;
    change("Changed the prize", { roles: prize ? { ...roles, prize } : roles });
  };
}
