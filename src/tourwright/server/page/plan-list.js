// The plan's stops, in the list and on the map.

import { $, button, element, listStops, write } from "./dom.js";
import { change, draft } from "./draft.js";
import { handle } from "./drag.js";
import { inDoubt } from "./faults.js";
import { drawStops } from "./map.js";
import { openEditor } from "./stop-editor.js";
import { isEnd, isPlaced, moveStop, onRoads, putBack } from "./stops.js";
import { overtime, timelines, timesOf } from "./timeline.js";
import { count, duration, nameOf, number, timeOfDay } from "./words.js";

/** @param {Stop} stop */
function pinButton(stop) {
  const pinned = draft.pinned.includes(stop.id);
  const toggle = () =>
    change(`${pinned ? "Unpinned" : "Pinned"} ${nameOf(stop)}`, {
      pinned: pinned ? draft.pinned.filter((id) => id !== stop.id) : [...draft.pinned, stop.id],
      ordered: pinned && draft.ordered && draft.ordered !== "own" ? "edited" : draft.ordered,
    });
  return button("Pin", toggle, {
    className: "quiet pin-button",
    ariaLabel: `Pin ${nameOf(stop)}`,
    ariaPressed: String(pinned),
    title: "Keeps its place in the order, while the rest is planned round it",
  });
}

const editButton = (/** @type {Stop} */ stop) =>
  button("Edit", () => openEditor(stop), { className: "quiet", ariaLabel: `Edit ${nameOf(stop)}` });

/** @param {Stop} stop */
function untimed(stop) {
  const words = [
    stop.address !== nameOf(stop) && stop.address,
    stop.hours && `open ${stop.hours}`,
    stop.service && duration(stop.service),
  ];
  return element("span", { className: "times" }, words.filter(Boolean).join(" · "));
}

/**
 * @param {Stop[]} stops In order.
 * @param {boolean} numbered
 * @param {Answer | null} answer
 */
export function showStops(stops, numbered, answer) {
  const say = answer?.unit ? timeOfDay : number;
  const [timeline, times] = [timelines(answer, say), answer ? timesOf(answer) : new Map()];
  const places = new Map(stops.map((stop, at) => [stop.id, at]));
  const rowOf = (/** @type {Stop} */ stop) => {
    const start = stop.id === draft.start;
    const late = times.get(stop.id)?.late > 0;
    return {
      mark: stop.out ? "" : numbered || start ? String(places.get(stop.id) + 1) : "",
      kind: stop.out ? "skipped" : late ? "late" : inDoubt(stop) ? "doubt" : start ? "start" : "",
      name: nameOf(stop),
    };
  };
  const movable = (/** @type {Stop} */ stop) => onRoads() && !isEnd(stop);
  listStops($("plan-stops"), stops, (stop, at) => {
    const visit = times.get(stop.id);
    return {
      ...rowOf(stop),
      lead:
        onRoads() &&
        (movable(stop)
          ? handle(`Move ${nameOf(stop)}`, at, (to) => moveStop(stop, to))
          : element("span", { className: "grip-space" })),
      under: timeline(stop.id) ?? untimed(stop),
      detail: element(
        "span",
        { className: "tools" },
        visit && element("time", {}, say(visit.first ? visit.leave : visit.arrival)),
        !draft.file && element("span", {}, movable(stop) && pinButton(stop), editButton(stop)),
      ),
    };
  });
  const over = answer && overtime(answer);
  const back = answer?.closed && answer.finish !== undefined && stops.length > 1;
  write(
    "plan-return",
    back
      ? `Back at ${nameOf(stops[0])} at ${say(answer.finish)}${over ? `, ${duration(over)} past the limit` : ""}`
      : "",
  );
  $("plan-return").classList.toggle("late", Boolean(over));
  const out = draft.stops.filter((stop) => stop.out);
  $("left-out").hidden = !out.length;
  write("left-out-title", `Left out: ${count(out.length, "stop")}`);
  $("put-back").onclick = () => putBack(out);
  listStops($("left-out-stops"), out, (stop) => ({
    ...rowOf(stop),
    under: element("span", { className: "times" }, `Because ${stop.out}`),
    detail: button("Put back", () => putBack([stop]), {
      className: "quiet",
      ariaLabel: `Put back ${nameOf(stop)}`,
    }),
  }));
  drawStops([...stops, ...out].filter(isPlaced), rowOf, draft.file ? undefined : openEditor);
}
