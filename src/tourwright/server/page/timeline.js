// A day's times: each stop's against its windows, and the parts of the whole.

import { element } from "./dom.js";
import { duration, hoursText, number } from "./words.js";

/**
 * What is to be said of each stop, by id. An answer without a day's rules has only its legs.
 * @param {Answer} answer
 */
export function timesOf(answer) {
  const { schedule, legs = [], windows = {}, late_by: lateBy = {}, order } = answer;
  const plain = () => [
    { id: order[0], arrival: answer.depart, start: answer.depart, leave: answer.depart },
    ...legs.slice(0, order.length - 1).map(({ to, arrival }, at) => {
      const next = legs[at + 1];
      return {
        id: to,
        arrival,
        start: arrival,
        leave: next ? next.arrival - next.seconds : answer.depart + answer.cost,
      };
    }),
  ];
  return new Map(
    (schedule ?? (answer.legs ? plain() : [])).map((visit) => {
      const rest = answer.break?.at === visit.id ? answer.break : null;
      const resting = rest && rest.start < visit.start ? rest.end - rest.start : 0;
      const own = (/** @type {Record<string, any>} */ table) =>
        Object.hasOwn(table, visit.id) ? table[visit.id] : null;
      const first = visit.id === order[0];
      const late = first ? 0 : (own(lateBy) ?? 0);
      return [
        visit.id,
        { ...visit, first, rest, late, wait: visit.start - visit.arrival - resting, windows: own(windows) },
      ];
    }),
  );
}

/**
 * By how much the day ends past its limit.
 * @param {Answer} answer
 */
export function overtime({ closed, order, late_by: lateBy = {} }) {
  return closed && Object.hasOwn(lateBy, order[0]) ? lateBy[order[0]] : 0;
}

/**
 * Driving, service, waiting and the break, which add up to the day.
 * @param {Answer} answer
 * @param {Stop[]} stops Those whose service counts.
 */
export function partsOf(answer, stops) {
  const driving = answer.legs.reduce((sum, leg) => sum + leg.seconds, 0);
  const service = stops.reduce((sum, stop) => sum + (stop.service ?? 0), 0);
  const rest = answer.break ? answer.break.end - answer.break.start : 0;
  return { driving, service, rest, waiting: Math.max(0, answer.cost - driving - service - rest) };
}

/**
 * From an answer to a function from a stop's id to its timeline, or to null.
 * @param {Answer | null} answer
 * @param {(time: number) => string} say
 * @returns {(id: string) => HTMLElement | null}
 */
export function timelines(answer, say) {
  const visits = answer ? timesOf(answer) : new Map();
  if (!visits.size) return () => null;
  const finish = answer.finish ?? answer.depart + answer.cost;
  const margin = 0.04 * (finish - answer.depart) || 1;
  const [first, last] = [answer.depart - margin, finish + margin];
  const span = answer.unit ? duration : number;
  const bar = (/** @type {string} */ kind, /** @type {number} */ start, /** @type {number} */ end) => {
    const [from, to] = [Math.max(start ?? first, first), Math.min(end ?? last, last)];
    if (to < from) return null;
    const node = element("i", { className: kind });
    node.style.left = `${(100 * (from - first)) / (last - first)}%`;
    node.style.width = `${(100 * (to - from)) / (last - first)}%`;
    return node;
  };
  return (id) => {
    if (!visits.has(id)) return null;
    const { arrival, start, leave, rest, wait, late, windows, first: isStart } = visits.get(id);
    const waits = wait >= (answer.unit ? 30 : 0.5);
    const words = [
      windows && !isStart && `open ${hoursText(windows, say)}`,
      isStart && windows?.at(-1)[1] && `the day must end by ${say(windows.at(-1)[1])}`,
      waits && `waits ${span(wait)}`,
      !isStart && say(leave) !== say(arrival) && `leaves ${say(leave)}`,
      rest && `break ${say(rest.start)}–${say(rest.end)}`,
    ];
    const bars = [
      ...(windows ?? [[null, null]]).map((/** @type {number[]} */ [opens, closes]) =>
        bar("open", opens, closes),
      ),
      waits && bar("waiting", arrival, start),
      bar("service", start, leave),
      rest && bar("break", rest.start, rest.end),
    ];
    return element(
      "span",
      { className: "times" },
      late > 0 && element("strong", {}, `Late by ${span(late)} · `),
      words.filter(Boolean).join(" · "),
      Object.keys(answer.windows ?? {}).length > 0 &&
        element("span", { className: "timeline", ariaHidden: "true" }, ...bars),
    );
  };
}
