// The whole day on paper. It is on the page only while that is printed.

import { $, element } from "./dom.js";
import { timesOf } from "./timeline.js";
import { duration, hoursText, nameOf } from "./words.js";

/**
 * The cells of its row that the sheet has no column for.
 * @param {Stop} stop
 */
function otherCells(stop) {
  const shown = [nameOf(stop), stop.phone, stop.notes, stop.hours, stop.lat, stop.lon, ""].map(String);
  const inAddress = (/** @type {string} */ text) =>
    ` ${stop.address?.replaceAll(",", "")} `.includes(` ${text.replaceAll(",", "")} `);
  return Object.entries(stop.details ?? {})
    .filter(
      ([title, cell]) => title !== "match" && !shown.includes(String(cell ?? "")) && !inAddress(String(cell)),
    )
    .map(([title, cell]) => `${title}: ${cell}`)
    .join(" · ");
}

/** @param {(string | Node | false)[][]} cells Each with its lines. */
const row = (...cells) =>
  element(
    "tr",
    {},
    ...cells.map((lines) =>
      element("td", {}, ...lines.filter(Boolean).map((line) => element("div", {}, line))),
    ),
  );

/**
 * @param {object} sheet
 * @param {string} sheet.title
 * @param {string[]} sheet.lines Under the title.
 * @param {Answer} sheet.answer
 * @param {Stop[]} sheet.stops Any that the answer lacks are listed as left out.
 * @param {(time: number) => string} sheet.say
 * @param {Node} [sheet.code] The QR code of the driver's link.
 */
export function fillRunSheet({ title, lines, answer, stops, say, code }) {
  const [times, byId] = [timesOf(answer), new Map(stops.map((stop) => [stop.id, stop]))];
  const who = (/** @type {Stop} */ stop) => [
    element("strong", {}, nameOf(stop)),
    stop.address !== nameOf(stop) &&
      (stop.address ?? (stop.lat !== undefined && `${stop.lat.toFixed(5)}, ${stop.lon.toFixed(5)}`)),
    stop.phone,
  ];
  const notes = (/** @type {Stop} */ stop) => [
    stop.notes && element("strong", {}, stop.notes),
    element("small", {}, otherCells(stop)),
  ];
  const rows = answer.order.map((id, at) => {
    const [stop, { arrival, leave, windows, late, rest, first }] = [byId.get(id), times.get(id)];
    const when = [element("strong", {}, say(first ? leave : arrival)), first ? "leave" : `to ${say(leave)}`];
    const hours = [
      windows && hoursText(windows, say),
      late > 0 && element("strong", {}, `Late by ${duration(late)}`),
    ];
    const pause = rest && element("strong", {}, `Break ${say(rest.start)}–${say(rest.end)}`);
    return row([String(at + 1)], when, who(stop), hours, [pause, ...notes(stop)], ["☐"]);
  });
  if (answer.closed && answer.legs.length)
    rows.push(
      row(
        [],
        [element("strong", {}, say(answer.legs.at(-1).arrival))],
        [`Back at ${nameOf(byId.get(answer.order[0]))}`],
        [],
        [],
        [],
      ),
    );
  for (const stop of stops.filter((each) => !times.has(each.id)))
    rows.push(row([], ["Left out"], who(stop), [], [stop.out && `Because ${stop.out}`, ...notes(stop)], []));
  const head = ["No.", "Time", "Stop", "Open", "Notes", "Done"].map((name) =>
    element("th", { scope: "col" }, name),
  );
  $("run-sheet").replaceChildren(
    ...(code ? [code] : []),
    element("h2", {}, title),
    ...lines.filter(Boolean).map((line) => element("p", {}, line)),
    element("table", {}, element("thead", {}, element("tr", {}, ...head)), element("tbody", {}, ...rows)),
  );
  addEventListener("afterprint", () => $("run-sheet").replaceChildren(), { once: true });
}
