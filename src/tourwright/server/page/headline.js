// The whole day in figures, and what a change did to them.

import { $, element, write } from "./dom.js";
import { draft } from "./draft.js";
import { isEnd, visiting } from "./stops.js";
import { overtime, partsOf, timesOf } from "./timeline.js";
import { count, distance, duration, nameOf, some, timeOfDay } from "./words.js";

export const QUALITY = {
  proven: "No order finishes sooner.",
  best: "The best order found.",
  stopped: "The best found before you stopped it.",
  edited: "Changed since it was planned, so another order may now be better.",
  own: "Your own order.",
};

const lateOnes = (/** @type {Answer} */ day) => [...timesOf(day).values()].filter((visit) => visit.late > 0);

/** @param {Answer} day */
export function figuresOf(day) {
  const { driving, service, waiting, rest } = partsOf(
    day,
    visiting().filter((stop) => !isEnd(stop)),
  );
  const minutes = (/** @type {number} */ seconds) =>
    seconds < 30 ? "none" : duration(Math.max(60, seconds));
  return [
    ["Driving", minutes(driving)],
    ["Service", minutes(service)],
    ["Waiting", minutes(waiting)],
    ...(rest ? [["Break", minutes(rest)]] : []),
    ["Distance", distance(day.meters ?? 0)],
  ];
}

/**
 * Who is late, in words, or nothing.
 * @param {Answer} day
 */
export function lateness(day) {
  const names = lateOnes(day).map((visit) =>
    nameOf(draft.stops.find((stop) => stop.id === visit.id) ?? visit),
  );
  const over = overtime(day);
  return [
    names.length && `${count(names.length, "stop")} will be late: ${some(names)}.`,
    over && `The day ends ${duration(over)} past its limit.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** @param {Answer | null} day */
export function showDay(day) {
  $("plan-parts").replaceChildren(
    ...(day ? figuresOf(day) : []).map(([name, value]) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, value)),
    ),
  );
  write("plan-span", day ? `${timeOfDay(day.depart)}–${timeOfDay(day.finish)}` : "");
  write("plan-late-text", day ? lateness(day) : "");
  $("plan-late").hidden = !day || !lateness(day);
  if (!day) return;
  // Clock times drop their seconds, and the headline must be their difference.
  const minutes = Math.floor(day.finish / 60) - Math.floor(day.depart / 60);
  write("plan-cost", duration(day.cost < 60 ? day.cost : 60 * minutes));
  const quality = draft.ordered === "proven" && day.late.length ? "best" : draft.ordered;
  write(
    "plan-note",
    `The whole day. ${QUALITY[quality]}${draft.pinned.length ? ` ${count(draft.pinned.length, "stop")} pinned.` : ""}`,
  );
}

/**
 * @param {string} label What was done.
 * @param {Answer} before
 * @param {Answer} after
 * @returns {Notice}
 */
export function difference(label, before, after) {
  const [seconds, meters] = [after.cost - before.cost, after.meters - before.meters];
  const late = lateOnes(after).length - lateOnes(before).length;
  const words = [
    Math.abs(seconds) < 1
      ? "the day is as long as before"
      : `the day is ${duration(Math.abs(seconds))} ${seconds > 0 ? "longer" : "shorter"}`,
    Math.abs(meters) >= 10 && `${distance(Math.abs(meters))} ${meters > 0 ? "more" : "less"} to drive`,
    late && `${Math.abs(late)} ${late > 0 ? "more" : "fewer"} late`,
  ];
  return {
    text: `${label}: ${words.filter(Boolean).join(", ")}.`,
    bad: late ? late > 0 : seconds >= 1 || meters >= 10,
  };
}
