// Hands a trip to a phone: its own link, and that link as a QR code.

import { post, remove } from "./api.js";
import { $, dialog, field, guarded, shape, tell, write } from "./dom.js";
import { tripPath } from "./trip.js";

const QUIET_ZONE = 4; // Modules.

/** @param {string[]} rows */
function qrCode(rows) {
  const size = rows.length + 2 * QUIET_ZONE;
  const dark = rows.flatMap((row, y) =>
    [...row.matchAll(/1+/g)].map(
      (run) => `M${run.index + QUIET_ZONE},${y + QUIET_ZONE}h${run[0].length}v1h-${run[0].length}z`,
    ),
  );
  const code = shape("svg", {
    viewBox: `0 0 ${size} ${size}`,
    class: "qr",
    role: "img",
    "aria-label": "The link as a QR code",
  });
  code.append(
    shape("rect", { width: size, height: size, fill: "white" }),
    shape("path", { d: dark.join("") }),
  );
  return code;
}

/** @param {Trip} trip */
export async function linkOf(trip) {
  const { url, local, qr } = await post(`${tripPath(trip.id)}/link`, {
    base: new URL(".", location.href).href,
  });
  return { url, local, code: qrCode(qr) };
}

/** @param {Trip} trip */
export async function handOver(trip) {
  const { url, local, code } = await linkOf(trip);
  write("link-title", `Hand ${trip.name} to a phone`);
  $("link-code").replaceChildren(code);
  field("link-text").value = url;
  $("link-local").hidden = !local;
  write("copy-link", "Copy the link");
  $("copy-link").hidden = !navigator.clipboard;
  $("copy-link").onclick = guarded(async () => {
    await navigator.clipboard.writeText(url);
    write("copy-link", "Copied");
  });
  $("revoke-link").onclick = guarded(async () => {
    await remove(`${tripPath(trip.id)}/link`);
    dialog("link").close();
    tell("dispatch-news", { text: "The link is revoked. A new one will be different." });
  });
  dialog("link").showModal();
  field("link-text").select();
}
