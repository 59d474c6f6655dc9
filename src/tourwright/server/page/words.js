// Figures as a person would say them.

const DAY = 86_400;

export const number = (/** @type {number} */ value) =>
  value.toLocaleString(
    "en",
    Math.abs(value) < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 },
  );
export const count = (/** @type {number} */ how, /** @type {string} */ thing) =>
  `${number(how)} ${thing}${how === 1 ? "" : "s"}`;
export const nameOf = (/** @type {Stop} */ stop) => stop.name ?? stop.id;

/** @param {string[]} names */
export const some = (names) =>
  names.slice(0, 4).join(", ") + (names.length > 4 ? ` and ${number(names.length - 4)} more` : "");

/** @param {number} seconds */
export function duration(seconds) {
  const whole = Math.round(seconds);
  const minutes = Math.round(whole / 60);
  if (whole < 60) return `${whole} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** @param {number} meters */
export function distance(meters) {
  if (meters < 995) return `${Math.round(meters / 10) * 10} m`;
  return `${(meters / 1000).toLocaleString("en", { maximumFractionDigits: meters < 1e5 ? 1 : 0 })} km`;
}

/**
 * @param {number} value
 * @param {string | null} unit
 */
export function amount(value, unit) {
  if (unit === "s") return duration(value);
  if (unit === "m") return distance(value);
  return unit ? `${number(value)} ${unit}` : number(value);
}

/** @param {number} seconds Since midnight. */
export function timeOfDay(seconds) {
  const days = Math.floor(seconds / DAY);
  return new Date(seconds * 1000).toISOString().slice(11, 16) + (days > 0 ? ` (+${days})` : "");
}

/**
 * A time on a trip's clock, in the trip's zone, which is that of its stops' hours.
 * @param {TripClock} trip
 * @param {number} seconds
 */
export function clock(trip, seconds) {
  return new Date((trip.epoch + seconds) * 1000).toLocaleTimeString("en-GB", {
    hour: "2-digit",
    minute: "2-digit",
    timeZone: trip.timezone ?? undefined,
  });
}

/** @param {string} date As 2026-03-29. */
export const dayName = (date) => new Date(`${date}T12:00`).toLocaleDateString("en-GB", { dateStyle: "full" });

/**
 * @param {(number | null)[][]} windows
 * @param {(time: number) => string} say
 */
export const hoursText = (windows, say) =>
  windows
    .map(([opens, closes]) =>
      opens === null
        ? `until ${say(closes)}`
        : closes === null
          ? `from ${say(opens)}`
          : `${say(opens)}–${say(closes)}`,
    )
    .join(", ");

/**
 * The server's messages quote ids, and people know the names.
 * @param {string} message
 * @param {Stop[]} stops
 */
export function withNames(message, stops) {
  const names = new Map(stops.map((stop) => [`'${stop.id}'`, nameOf(stop)]));
  return message.replace(/(?<!\w)('[^']*')( \([^()]*\))?/g, (whole, id) =>
    names.has(id) ? `'${names.get(id)}'` : whole,
  );
}
