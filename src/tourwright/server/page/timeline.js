// A stop's times, over a bar of its windows.

import { element } from "./dom.js";
import { duration, number } from "./words.js";

/** From an answer with a schedule to a function from a stop's id to its timeline, or to null. */
export function timelines(answer, say) {
  const visits = new Map(answer?.schedule?.map((visit) => [visit.id, visit]));
  if (!visits.size) return () => null;
  const margin = 0.04 * (answer.finish - answer.depart) || 1;
  const [first, last] = [answer.depart - margin, answer.finish + margin];
  const span = answer.unit ? duration : number;
  const bar = (kind, start, end) => {
    const [from, to] = [Math.max(start ?? first, first), Math.min(end ?? last, last)];
    if (to < from) return null;
    const node = element("i", { className: kind });
    node.style.left = `${(100 * (from - first)) / (last - first)}%`;
    node.style.width = `${(100 * (to - from)) / (last - first)}%`;
    return node;
  };
  return (id) => {
    if (!visits.has(id)) return null;
    const { arrival, start, leave } = visits.get(id);
    const rest = answer.break?.at === id ? answer.break : null;
    const wait = start - arrival - (rest && rest.start < start ? rest.end - rest.start : 0);
    const late = id !== answer.order[0] && Object.hasOwn(answer.late_by, id);
    const windows = Object.hasOwn(answer.windows, id) ? answer.windows[id] : [[null, null]];
    const words = [
      id !== answer.order[0] && `arrive ${say(arrival)}`,
      wait > 0.5 && `wait ${span(wait)}`,
      `leave ${say(leave)}`,
      rest && `break at ${say(rest.start)}`,
      late && `late by ${span(answer.late_by[id])}`,
    ];
    return element(
      "span",
      { className: late ? "times late" : "times" },
      words.filter(Boolean).join(", "),
      element(
        "span",
        { className: "timeline", ariaHidden: "true" },
        ...windows.map((hours) => bar("open", ...hours)),
        wait > 0.5 && bar("waiting", arrival, start),
        bar("service", start, leave),
        rest && bar("break", rest.start, rest.end),
      ),
    );
  };
}
