// The panel of induced defences: cues, what they modify, and their timing.

import { $, button, checkbox, html, menu, refill, select } from "./dom.js";
import { change, on, state } from "./state.js";

const ROLES = { defends: "Defence", suppresses: "Side effect", enhances: "Side effect" };
const words = ({ role, predator, prey }) =>
  role === "defends" ? `${prey} against ${predator}` : `${predator} eats ${role === "enhances" ? "more" : "less"} ${prey}`;

export function showDefences(shown) {
  $("#defences").hidden = !shown;
  $("#show-defences").setAttribute("aria-pressed", shown);
  fill();
}

export function addDefence(feeding) {
  showDefences(true);
  change({ action: "cue", releasers: [feeding.predator], effects: [{ role: "defends", ...feeding }] });
}

const row = (id, content, remove, label) => html("div", { class: "row" }, html("span", {}, content),
  remove && button(id, "×", remove, { class: "remove", "aria-label": `Remove ${label}` }));

function card(cue, number) {
  const id = `cue${number}`, { name, releasers, effects } = cue, { feeding, variables } = state.drawing;
  const update = changes => change({ action: "cue", ...cue, ...changes });
  const without = (items, item) => items.filter(x => x !== item);
  const free = feeding.filter(x => !effects.some(y => x.predator === y.predator && x.prey === y.prey));
  const offered = (...roles) => free.flatMap(x => roles.map(role => ({ role, ...x })));
  const addEffect = effect => update({ effects: [...effects, effect] });
  const species = variables.filter(x => !x.cue && !releasers.includes(x.name)).map(x => x.name);
  return html("fieldset", { "aria-label": name },
    row(`${id}-remove`, html("b", {}, name), () => change({ action: "delete", name }), name),
    releasers.map((x, i) => row(`${id}-releaser${i}`, `Released by ${x}`,
      releasers.length > 1 && (() => update({ releasers: without(releasers, x) })), x)),
    effects.map((x, i) => row(`${id}-effect${i}`, `${ROLES[x.role]}: ${words(x)}`, () => update({ effects: without(effects, x) }), words(x))),
    menu(`${id}-side-effect`, "Add a side effect…", offered("suppresses", "enhances"), words, addEffect),
    menu(`${id}-defence`, "Let it also defend…", offered("defends"), words, addEffect),
    menu(`${id}-releaser`, "Add a releaser…", species, x => x, x => update({ releasers: [...releasers, x] })),
    html("p", {}, checkbox(`${id}-uncertain`, "uncertain", cue.uncertain, uncertain => update({ uncertain }))));
}

function fill() {
  if ($("#defences").hidden) return;
  const { cues, feeding, timing } = state.drawing;
  const timings = [["delayed", "Delayed: a cue is a variable"], ["instantaneous", "Instantaneous: no delay"]];
  refill($("#defences"),
    html("h2", {}, "Induced defences"),
    html("p", { class: "hint" }, "A predator releases a cue, which makes its prey harder to eat. As a side effect, other feeding may change too."),
    cues.length > 0 && select("timing", timings, timing, timing => change({ action: "timing", timing }), { "aria-label": "Timing" }),
    cues.map(card),
    menu("add-defence", "Add a defence…", feeding, x => words({ role: "defends", ...x }), addDefence),
    !feeding.length && html("p", {}, "First link a predator to its prey."));
}

on("drawing", fill);
on("opened", () => showDefences(state.drawing.cues.length > 0));
