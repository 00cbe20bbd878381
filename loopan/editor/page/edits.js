// The edits that the mouse, the keys and the inspector share.

import { focusVariable, onScreen, placeOf } from "./canvas.js";
import { $ } from "./dom.js";
import { change, link, state, variable } from "./state.js";

const VERBS = { eats: "eats", "+": "increases", "-": "decreases", "?": "somehow affects" };

export const wording = (source, target) =>
  `${source} ${state.uncertain ? "perhaps " : ""}${VERBS[state.kind]} ${source === target ? "itself" : target ?? "…"}`;

/** The effects of a link of the chosen kind. What eats itself limits itself. */
export function effectsOf(source, target) {
  const effect = (source, target, sign) => ({ source, target, sign, uncertain: state.uncertain });
  if (state.kind !== "eats") return [effect(source, target, state.kind)];
  return [effect(source, target, "-"), ...(source === target ? [] : [effect(target, source, "+")])];
}

export const setEffects = effects => change({ action: "link", effects });

export const toggleSelfLimitation = name => change(() => ({
  action: "link",
  effects: [{ source: name, target: name, sign: link(name, name)?.sign === "-" ? "0" : "-" }],
}));

/** The one or two links of a line. */
export const linksOn = ({ source, target, uncertain }) =>
  [...new Set([link(source, target), link(target, source)])].filter(x => x?.uncertain === uncertain);

export function deleteSelected() {
  if (!state.selected) return;
  const { name } = state.selected;
  if (name) change({ action: "delete", name });
  else setEffects(linksOn(state.selected).map(x => ({ ...x, sign: "0" })));
  $("#canvas").focus();
}

/** A place in the unit of the model's positions, to about a pixel. */
function inModel({ x, y }) {
  return state.drawing.scale.map((scale, axis) => {
    const digits = Math.min(Math.max(Math.ceil(Math.log10(scale / 2)), 0), 100);
    return Number(([x, y][axis] / scale).toFixed(digits));
  });
}

export async function finishMove(name) {
  const place = state.moved.get(name);
  if (!place) return;
  await change({ action: "move", name, at: inModel(place) });
  if (state.moved.get(name) === place) state.moved.delete(name);
}

/** Ask for a name in a box at a place of the drawing. */
function askName(place, name, use) {
  const input = $("#naming"), { x, y } = onScreen(place);
  input.blur();
  Object.assign(input, { value: name, hidden: false });
  Object.assign(input.style, { left: `${x}px`, top: `${y}px` });
  $("#welcome").hidden = true;
  input.focus();
  input.select();
  input.onblur = () => {
    input.onblur = null;
    input.hidden = true;
    if (input.value.trim() && input.value !== name) use(input.value);
    else $("#welcome").hidden = state.drawing.variables.length > 0;
  };
  input.onkeydown = event => {
    if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return;
    if (event.key === "Escape") input.value = name;
    event.stopPropagation();
    if (name) focusVariable(name);
    else $("#canvas").focus();
  };
}

const newcomer = drawing => drawing.variables.find(x => !variable(x.name))?.name;

async function named(asked, then = () => {}) {
  let name;
  await change(asked, drawing => then(name = newcomer(drawing)));
  if (name && $("#canvas").contains(document.activeElement)) focusVariable(name);
}

export const add = place => askName(place, "", name =>
  named({ action: "add", name, at: inModel(place), self_limited: state.selfLimited }));

export const rename = name => askName(placeOf(name), name, to =>
  named({ action: "rename", name, to }, renamed => {
    if (renamed && state.presses.has(name)) state.presses.set(renamed, state.presses.get(name));
  }));
