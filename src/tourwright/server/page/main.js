// Shows the view that the address names, such as #driver/ID.

import { get, linkToken } from "./api.js";
import * as dispatch from "./dispatch.js";
import { $, all, clearError, dialog, showError } from "./dom.js";
import { startDraft } from "./draft.js";
import * as driver from "./driver.js";
import { startFaults } from "./faults.js";
import { startImport } from "./import.js";
import { clearMap, startMap } from "./map.js";
import * as plan from "./plan.js";
import { startSaved } from "./saved.js";
import { keep, recall } from "./storage.js";
import { startToolbar } from "./toolbar.js";
import * as tradeOff from "./trade-off.js";

// A view has `start()`, and `enter(id, signal)`. The signal aborts when the view is left.
const VIEWS = new Map(Object.entries({ plan, "trade-off": tradeOff, dispatch, driver }));
/** @type {AbortController | null} */
let visit = null;

function hideWhatIsOutOfReach() {
  all("nav")[0].hidden = Boolean(linkToken());
}

async function navigate() {
  const [asked, id] = location.hash.slice(1).split("/");
  const name = VIEWS.has(asked) ? asked : "plan";
  if (name !== asked) history.replaceState(null, "", "#plan");
  visit?.abort();
  visit = new AbortController();
  clearError();
  clearMap();
  document.body.dataset.view = name;
  for (const other of VIEWS.keys()) $(`view-${other}`).hidden = other !== name;
  $("draft").hidden = !["plan", "trade-off"].includes(name);
  $("panel").scrollTop = 0;
  hideWhatIsOutOfReach();
  for (const link of all("nav a"))
    link.ariaCurrent = link.getAttribute("href") === `#${name}` ? "page" : null;
  document.title = `${$(`view-${name}`).ariaLabel} · Tourwright`;
  await VIEWS.get(name).enter(id, visit.signal);
}

/** A driver's phone may have no signal, so it does not wait, and makes do with what it last heard. */
async function mapFacts() {
  const known = linkToken() && recall("map");
  const asked = get("/map").then((facts) => {
    keep("map", facts);
    return facts;
  });
  if (known) asked.catch(() => {});
  return known || asked;
}

$("alert-close").onclick = clearError;
for (const button of all("[data-close]")) button.onclick = () => dialog(button.closest("dialog").id).close();
hideWhatIsOutOfReach();
try {
  startMap(await mapFacts());
  for (const start of [startToolbar, startImport, startSaved, startFaults]) start();
  for (const view of VIEWS.values()) view.start();
  if (!linkToken()) startDraft();
  const linked = Boolean(linkToken());
  addEventListener("hashchange", () =>
    linked && !linkToken() ? location.reload() : navigate().catch(showError),
  );
  navigate().catch(showError);
} catch (error) {
  // Another link, opened in this tab, changes only the fragment.
  addEventListener("hashchange", () => location.reload());
  showError(error, { label: "Try again", run: () => location.reload() });
}
