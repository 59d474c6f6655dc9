// The curve of prize against cost.

import { $, shape } from "./dom.js";
import { amount, number } from "./words.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [8, 312, 20, 130];

/**
 * @param {Answer} front
 * @param {number} chosen
 * @param {(point: number) => void} choose Called with the position of the point that is pressed or dragged to.
 */
export function drawCurve({ points, unit }, chosen, choose) {
  const spend = (/** @type {typeof points[0]} */ point) => point.cost + (point.service ?? 0);
  const [first, last] = [points[0], points.at(-1)];
  const x = (/** @type {typeof first} */ point) =>
    LEFT + ((spend(point) - spend(first)) / (spend(last) - spend(first) || 1)) * (RIGHT - LEFT);
  const y = (/** @type {typeof first} */ point) =>
    BOTTOM - (point.prize / (last.prize || 1)) * (BOTTOM - TOP);
  const steps = `M${LEFT},${y(first)}${points.map((point) => `H${x(point)}V${y(point)}`).join("")}`;
  $("curve").replaceChildren(
    shape("path", { class: "area", d: `${steps}V${BOTTOM}H${LEFT}Z` }),
    shape("path", { class: "axis", d: `M${LEFT},${TOP}V${BOTTOM}H${RIGHT}` }),
    shape("path", { class: "steps", d: steps }),
    shape("circle", { cx: x(points[chosen]), cy: y(points[chosen]), r: 6 }),
    shape("text", { x: LEFT, y: TOP - 7 }, `Prize, up to ${number(last.prize)}`),
    shape("text", { x: LEFT, y: BOTTOM + 15 }, amount(spend(first), unit)),
    shape("text", { x: RIGHT, y: BOTTOM + 15, "text-anchor": "end" }, amount(spend(last), unit)),
  );
  $("curve").onpointerdown = $("curve").onpointermove = (event) => {
    if (!event.buttons) return;
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(
      /** @type {SVGSVGElement} */ (event.currentTarget).getScreenCTM().inverse(),
    ).x;
    const gaps = points.map((point) => Math.abs(x(point) - at));
    choose(gaps.reduce((best, gap, position) => (gap < gaps[best] ? position : best), 0));
  };
}
