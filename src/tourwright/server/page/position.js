// Shares the phone's position with its trip. Fixes wait while there is no signal.

import { get, post } from "./api.js";
import { coalesced, field, showError } from "./dom.js";

const FIX_EVERY = 5000; // Milliseconds.
const MOST_FIXES = 1000;
/** @type {number | null} */
let watch = null;

export function stopSharing() {
  if (watch !== null) navigator.geolocation.clearWatch(watch);
  watch = null;
  field("share").checked = false;
}

/**
 * @param {string} path The trip's.
 * @param {(trip: Trip) => void} show
 */
export function share(path, show) {
  /** @type {{lat: number, lon: number, time: number}[]} */
  let waiting = [];
  let last = 0;
  const report = coalesced(async () => {
    const fixes = waiting.slice(-MOST_FIXES);
    if (!fixes.length) return;
    await post(`${path}/position`, { fixes });
    waiting = waiting.filter((fix) => fix.time > fixes.at(-1).time);
    show(await get(path));
  });
  const onFix = (/** @type {GeolocationPosition} */ { coords, timestamp }) => {
    if (timestamp - last < FIX_EVERY) return;
    last = timestamp;
    waiting.push({ lat: coords.latitude, lon: coords.longitude, time: timestamp / 1000 });
    report();
  };
  const onFailure = (/** @type {GeolocationPositionError} */ error) => {
    if (error.code !== error.PERMISSION_DENIED) return;
    stopSharing();
    const allow = "Allow this page to know your location, and try again.";
    showError(
      new Error(isSecureContext ? allow : "A browser shares its position only with an https address."),
    );
  };
  watch = navigator.geolocation.watchPosition(onFix, onFailure, { enableHighAccuracy: true });
}
