// The plan that Plan and Trade-off share. It is never changed in place, so every change can be undone.

import { showError } from "./dom.js";
import { facts } from "./map.js";
import { keep, recall } from "./storage.js";
import { nameOf } from "./words.js";

export const LOOP = " loop"; // No id begins with a space.
export const ANYWHERE = " anywhere";
const MOST_STEPS = 200;

/** The browser's date and time, as its fields hold them. */
export function now() {
  const text = new Date(Date.now() - 60_000 * new Date().getTimezoneOffset()).toISOString();
  return { date: text.slice(0, 10), depart: text.slice(11, 16) };
}

export const hasPassed = () => `${draft.date} ${draft.depart}` < `${now().date} ${now().depart}`;

/** @returns {Draft} */
export const blank = () => ({
  version: 1,
  name: "",
  stops: [],
  file: null,
  onEarth: true,
  layout: { columns: [] },
  roles: {},
  badRows: [],
  warnings: [],
  start: null,
  end: LOOP,
  roads: Boolean(facts.bounds),
  date: now().date,
  depart: "08:00",
  rest: { minutes: 0, from: "12:00", until: "14:00" },
  shift: 0,
  ordered: null,
  pinned: [],
});

export let draft = blank();
/** @type {{undo: {label: string, draft: Draft}[], redo: {label: string, draft: Draft}[]}} */
export const steps = { undo: [], redo: [] };
/** @type {((label: string, before: Draft) => void)[]} */
const listeners = [];

/** @param {typeof listeners[0]} listener */
export const onChange = (listener) => listeners.push(listener);

/**
 * @param {string} label What was done, as "Moved Alameda".
 * @param {Partial<Draft>} values
 */
export function change(label, values) {
  const next = { ...draft, ...values };
  const planned = next.stops.filter((stop) => !stop.out).map((stop) => stop.id);
  if (!planned.includes(next.start)) next.start = planned[0] ?? null;
  if ((!planned.includes(next.end) && next.end !== ANYWHERE) || next.end === next.start) next.end = LOOP;
  next.pinned = next.pinned.filter((id) => planned.includes(id) && id !== next.start && id !== next.end);
  const ousted =
    next.start !== draft.start && !("start" in values) && draft.stops.some((stop) => stop.id === next.start);
  steps.undo = [...steps.undo.slice(1 - MOST_STEPS), { label, draft }];
  steps.redo = [];
  const first = next.stops.find((stop) => stop.id === next.start);
  adopt(ousted ? `${label}, so the day now starts at ${nameOf(first)}` : label, next);
}

/**
 * A change after which another order may be better.
 * @param {string} label
 * @param {Partial<Draft>} values
 */
export function edit(label, values) {
  change(label, {
    ordered: draft.ordered === null || draft.ordered === "own" ? draft.ordered : "edited",
    ...values,
  });
}

/** @param {"undo" | "redo"} way */
export function step(way) {
  const taken = steps[way].pop();
  if (!taken) return;
  steps[way === "undo" ? "redo" : "undo"].push({ label: taken.label, draft });
  adopt(way === "undo" ? `Undid “${taken.label}”` : taken.label, taken.draft);
}

/**
 * @param {string} label
 * @param {Draft} next
 */
function adopt(label, next) {
  const before = draft;
  draft = next;
  if (!keep("plan", draft) && before.stops !== draft.stops)
    showError(
      new Error("This plan is too large for the browser to keep. Save it, or a reload will lose it."),
    );
  for (const listener of listeners) listener(label, before);
}

/**
 * @param {any} stored
 * @returns {Draft}
 */
export function restored(stored) {
  if (stored?.version !== 1 || !Array.isArray(stored.stops))
    throw new Error("This is not a plan that this version of Tourwright can open.");
  return { ...blank(), ...stored };
}

export function startDraft() {
  const stored = recall("plan");
  draft = stored?.version === 1 && stored.stops?.length ? restored(stored) : blank();
  for (const listener of listeners) listener("", blank());
}
