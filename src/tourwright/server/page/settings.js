// The day's settings: when it begins, its break, its limit and its ends.

import { $, all, field, write } from "./dom.js";
import { ANYWHERE, change, draft, edit, LOOP, onChange } from "./draft.js";
import { facts } from "./map.js";
import { onRoads } from "./stops.js";
import { dayName, nameOf } from "./words.js";

const MOST_CHOICES = 2000;

function show() {
  const choices = draft.stops.filter(
    (stop, at) => !stop.out && (at < MOST_CHOICES || stop.id === draft.start),
  );
  const options = (/** @type {Stop[]} */ stops) => stops.map((stop) => new Option(nameOf(stop), stop.id));
  const others = options(choices.filter((stop) => stop.id !== draft.start));
  $("start").replaceChildren(...options(choices));
  $("end").replaceChildren(
    new Option("Back at the start", LOOP),
    new Option("Anywhere", ANYWHERE),
    ...others,
  );
  const { start, end, date, depart, rest, shift } = draft;
  const values = { start, end, date, depart, shift: shift || "", roads: draft.roads ? "yes" : "no" };
  const rests = { "rest-minutes": rest.minutes || "", "rest-from": rest.from, "rest-until": rest.until };
  for (const [id, value] of Object.entries({ ...values, ...rests }))
    if (field(id).value !== String(value)) field(id).value = String(value);
  $("roads-field").hidden = Boolean(draft.file) || !facts.bounds;
  for (const node of all("[data-on-roads]")) node.hidden = !onRoads();
  for (const node of all("[data-with-rest]")) node.hidden = !onRoads() || !rest.minutes;
  const day = [
    dayName(date),
    `leave at ${depart}`,
    rest.minutes && `${rest.minutes} min break`,
    shift && `at most ${shift} h`,
  ];
  write("settings-summary", onRoads() ? day.filter(Boolean).join(", ") : "Start, end and measure");
}

/**
 * @param {string} id
 * @param {string} label
 * @param {(input: HTMLInputElement) => Partial<Draft>} values
 */
function bind(id, label, values, apply = edit) {
  field(id).onchange = () => field(id).reportValidity() && apply(`Changed the ${label}`, values(field(id)));
}

export function startSettings() {
  onChange(show);
  bind("start", "start", ({ value }) => ({ start: value }));
  bind("end", "end", ({ value }) => ({ end: value }));
  bind("roads", "measure", ({ value }) => ({ roads: value === "yes", ordered: null }));
  bind("date", "date", ({ value }) => ({ date: value }), change);
  bind("depart", "departure", ({ value }) => ({ depart: value }));
  bind("shift", "shift's limit", ({ valueAsNumber }) => ({ shift: valueAsNumber || 0 }));
  bind("rest-minutes", "break", ({ valueAsNumber }) => ({
    rest: { ...draft.rest, minutes: valueAsNumber || 0 },
  }));
  bind("rest-from", "break", ({ value }) => ({ rest: { ...draft.rest, from: value } }));
  bind("rest-until", "break", ({ value }) => ({ rest: { ...draft.rest, until: value } }));
}
