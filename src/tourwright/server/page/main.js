// Shows the view that the address names, such as #driver/ID.

import { get, linkToken } from "./api.js";
import * as dispatch from "./dispatch.js";
import { $, all, clearError, showError } from "./dom.js";
import * as driver from "./driver.js";
import { clearMap, startMap } from "./map.js";
import * as plan from "./plan.js";
import { startStops } from "./stops.js";
import * as tradeOff from "./trade-off.js";

// A view has `start()`, and `enter(id, signal)`. The signal aborts when the view is left.
const VIEWS = new Map(Object.entries({ plan, "trade-off": tradeOff, dispatch, driver }));
let visit = null;

function hideWhatIsOutOfReach() {
  document.querySelector("nav").hidden = Boolean(linkToken());
}

async function navigate() {
  const [asked, id] = location.hash.slice(1).split("/");
  const name = VIEWS.has(asked) ? asked : "plan";
  if (name !== asked) history.replaceState(null, "", "#plan");
  visit?.abort();
  visit = new AbortController();
  clearError();
  clearMap();
  for (const other of VIEWS.keys()) $(`view-${other}`).hidden = other !== name;
  hideWhatIsOutOfReach();
  for (const link of all("nav a")) link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  document.title = `${$(`view-${name}`).ariaLabel} · Tourwright`;
  await VIEWS.get(name).enter(id, visit.signal);
}

$("alert-close").onclick = clearError;
hideWhatIsOutOfReach();
try {
  startMap(await get("/map"));
  for (const view of VIEWS.values()) view.start();
  startStops();
  addEventListener("hashchange", () => navigate().catch(showError));
  navigate().catch(showError);
} catch (error) {
  // Another link, opened in this tab, changes only the fragment.
  addEventListener("hashchange", () => location.reload());
  showError(error, { label: "Try again", run: () => location.reload() });
}
