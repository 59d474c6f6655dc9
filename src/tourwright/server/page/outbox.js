// A driver's taps. Each is kept on the phone until the server has it, and its key makes it count only once.

import { linkToken, newKey, post } from "./api.js";
import { keep, recall } from "./storage.js";

const PATIENCE = 15_000; // Milliseconds. A weak signal fails slowly.
const RETRY_EVERY = 3000;

/** @typedef {{key: string, trip: string, path: string, body: any, words: string, link?: string}} Tap */

/** @type {Tap[] | null} Only if the browser has no room for them. */
let unkept = null;
let sending = false;
/** @type {{sent: (trip: Trip) => void, refused: (tap: Tap, error: Error) => void}} */
let listener;

/** @returns {Tap[]} */
export const taps = () => unkept ?? recall("taps")?.taps ?? [];
export const isSafe = () => unkept === null;

/** @param {Tap[]} list */
function store(list) {
  unkept = keep("taps", { version: 1, taps: list }) ? null : list;
}

/**
 * @param {string} trip
 * @param {string} path
 * @param {(key: string) => unknown} body
 * @param {string} words For the driver, should it be refused.
 */
export function tap(trip, path, body, words) {
  const key = newKey();
  store([...taps(), { key, trip, path, body: body(key), words, link: linkToken() }]);
  send();
}

/**
 * The server has had this tap, and so all before it, though its answer may have been lost.
 * @param {Trip} trip
 */
export function heard({ id, last_report: key }) {
  const last = taps().findIndex((each) => each.key === key);
  if (last >= 0) store(taps().filter((each, at) => at > last || each.trip !== id));
}

async function send() {
  if (sending) return;
  sending = true;
  for (let [first] = taps(); first; [first] = taps()) {
    const { key, link, path, body } = first;
    const drop = () => store(taps().filter((each) => each.key !== key));
    try {
      const trip = await post(path, body, { key, link, signal: AbortSignal.timeout(PATIENCE) });
      drop();
      listener.sent(trip);
    } catch (error) {
      if (!(error.status < 500) || [408, 429].includes(error.status)) break;
      drop();
      listener.refused(first, error);
    }
  }
  sending = false;
}

/** @param {typeof listener} told */
export function startOutbox(told) {
  listener = told;
  setInterval(send, RETRY_EVERY);
  addEventListener("online", send);
  send();
}
