// Figures as a person would say them.

export const number = (value) =>
  value.toLocaleString(
    "en",
    Math.abs(value) < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 },
  );
export const count = (how, thing) => `${number(how)} ${thing}${how === 1 ? "" : "s"}`;
export const nameOf = (stop) => stop.name ?? stop.id;

export function duration(seconds) {
  const whole = Math.round(seconds);
  const minutes = Math.round(whole / 60);
  if (whole < 60) return `${whole} s`;
  if (whole < 600) return `${Math.floor(whole / 60)} min ${whole % 60} s`.replace(" 0 s", "");
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function distance(meters) {
  if (meters < 995) return `${Math.round(meters / 10) * 10} m`;
  return `${(meters / 1000).toLocaleString("en", { maximumFractionDigits: meters < 1e5 ? 1 : 0 })} km`;
}

export function amount(value, unit) {
  if (unit === "s") return duration(value);
  if (unit === "m") return distance(value);
  return unit ? `${number(value)} ${unit}` : number(value);
}

/** Seconds since midnight. */
export function timeOfDay(seconds) {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

/** A time on a trip's clock, in the reader's zone. */
export function clock(trip, seconds) {
  return new Date((trip.epoch + seconds) * 1000).toLocaleTimeString([], {
    hour: "numeric",
    minute: "2-digit",
  });
}

/** What an event means for a trip that took `before` seconds: {text, bad}, or null if it needs no words. */
export function news(trip, before) {
  const { kind, reason, seconds_saved: saved } = trip.change;
  const shift = before === undefined ? 0 : trip.cost - before;
  const later =
    Math.abs(shift) < 1 ? "" : ` Finishes ${duration(Math.abs(shift))} ${shift > 0 ? "later" : "sooner"}.`;
  if (kind === "added" || kind === "removed") return { text: `A stop was ${kind}.${later}` };
  const late = (trip.late ?? []).filter((id) => !trip.done.includes(id));
  if (late.length && kind !== "snapshot" && kind !== "finished") {
    const names = trip.stops.filter((stop) => late.includes(stop.id)).map(nameOf);
    return {
      text: `${kind === "replanned" ? "New route. " : ""}Will be late: ${names.join(", ")}.`,
      bad: true,
    };
  }
  if (kind === "retimed")
    return { text: `Traffic has changed, but this route is still the best.${later}`, bad: shift > 0 };
  if (kind !== "replanned") return null;
  if (trip.blocked.length)
    return { text: `Closed roads cut off ${count(trip.blocked.length, "stop")}.`, bad: true };
  if (saved !== null)
    return { text: `New route. It saves ${duration(Math.max(saved, 1))} over the old one.` };
  return { text: `New route, because ${reason}.${later}`, bad: shift > 0 };
}
