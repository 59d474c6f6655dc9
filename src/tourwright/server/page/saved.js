// Plans that are saved on the server, by name.

import { get, post, remove } from "./api.js";
import { $, all, button, dialog, element, field, fill, guarded, tell } from "./dom.js";
import { change, draft, restored } from "./draft.js";
import { replaceDraft } from "./toolbar.js";

/** @type {{id: number, name: string, saved: number}[]} */
let plans = [];

/** @param {typeof plans[0]} plan */
function row({ id, name, saved }) {
  const when = new Date(saved * 1000).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  const open = async () => {
    const { content } = await get(`/plans/${id}`);
    const plan = restored(JSON.parse(content));
    dialog("saved").close();
    replaceDraft(`Opened ${name}`, plan);
  };
  const discard = async () => {
    if (!confirm(`Delete the saved plan “${name}”? This cannot be undone.`)) return;
    await remove(`/plans/${id}`);
    await list();
  };
  return element(
    "li",
    {},
    element(
      "div",
      { className: "about" },
      element("span", { className: "name" }, name),
      element("span", { className: "times" }, when),
    ),
    button("Open", open, { ariaLabel: `Open ${name}` }),
    button("Delete", discard, { className: "quiet", ariaLabel: `Delete ${name}` }),
  );
}

async function list() {
  ({ plans } = await get("/plans"));
  fill($("saved-plans"), plans.length ? plans.map(row) : [element("li", { className: "hint" }, "None yet.")]);
}

async function save() {
  const name = field("saved-name").value.trim();
  const other = name !== draft.name && plans.some((plan) => plan.name === name);
  if (other && !confirm(`Replace the saved plan “${name}”?`)) return;
  await post("/plans", { name, content: JSON.stringify({ ...draft, name }) });
  if (name !== draft.name) change(`Named the plan ${name}`, { name });
  dialog("saved").close();
  tell("draft-news", { text: `Saved as “${name}”.` });
}

export function startSaved() {
  for (const each of all("[data-saved]")) {
    each.onclick = guarded(async () => {
      await list();
      field("saved-name").value = draft.name;
      dialog("saved").showModal();
    });
  }
  $("saved-form").onsubmit = guarded(save);
}
