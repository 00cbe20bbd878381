// The keyboard. Single keys act anywhere but in a field or a dialog.

import { fit, focusVariable, freePlace, look, placeOf, reveal, shift, view, zoom } from "./canvas.js";
import { $, say } from "./dom.js";
import { add, deleteSelected, effectsOf, finishMove, rename, setEffects, toggleSelfLimitation } from "./edits.js";
import { letGo, press, redo, set, state, undo } from "./state.js";

const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] };
const click = id => () => $(id).click();
const ofVariable = act => event => state.selected?.name && act(state.selected.name, event);

function beginLink(name) {
  focusVariable(name);
  set({ linking: name });
  say("Tab to the other variable, and press Enter. 1 to 4 choose the kind of link.");
}

function enter(name, event) {
  const source = state.linking;
  if (!source) return press(name, event.shiftKey);
  set({ linking: null });
  setEffects(effectsOf(source, name));
}

/** While a link is drawn, Tab goes round the variables only. */
function nextTarget(event) {
  const names = state.drawing.variables.map(x => x.name);
  focusVariable(names.at((names.indexOf(state.selected?.name) + (event.shiftKey ? -1 : 1)) % names.length));
}

function nudge([dx, dy], event) {
  const box = placeOf(state.selected?.name), step = event.shiftKey ? 50 : 10;
  if (!box) return look({ x: view.x - 5 * step * dx, y: view.y - 5 * step * dy });
  shift(box.name, { x: box.x + step * dx, y: box.y + step * dy });
  reveal(box);
}

const WITH_CONTROL = { z: event => event.shiftKey ? redo() : undo(), y: redo };
const ANYWHERE = {
  n: () => add(freePlace()),
  r: ofVariable(rename),
  f2: ofVariable(rename),
  l: ofVariable(beginLink),
  s: ofVariable(toggleSelfLimitation),
  i: () => $("#inspector :is(select, input, button)")?.focus(),
  u: click("#uncertain"),
  d: click("#show-defences"),
  a: click("#arrange"),
  "?": click("#help"),
  1: () => set({ kind: "eats" }),
  2: () => set({ kind: "+" }),
  3: () => set({ kind: "-" }),
  4: () => set({ kind: "?" }),
  0: fit,
  "+": () => zoom(1.25),
  "=": () => zoom(1.25),
  "-": () => zoom(0.8),
};
const ON_THE_PAPER = {
  enter: ofVariable(enter),
  " ": ofVariable(enter),
  delete: deleteSelected,
  backspace: deleteSelected,
  escape: () => state.linking ? set({ linking: null }) : ($("#canvas").focus(), letGo()),
  ...Object.fromEntries(Object.entries(ARROWS).map(([key, way]) => [key, event => nudge(way, event)])),
};

function actionFor(event) {
  const key = event.key?.toLowerCase(), { target } = event, control = event.ctrlKey || event.metaKey;
  if (!state.drawing || event.altKey || $("dialog[open]")) return;
  if (control && key === "s") return () => (target.matches("input") && target.blur(), $("#save").click());
  if (key === "escape" && target.closest("#inspector, #defences")) {
    return () => state.selected?.name ? focusVariable(state.selected.name) : $("#canvas").focus();
  }
  if (target.matches("input:not([type=checkbox])")) return;
  if (control) return WITH_CONTROL[key];
  if (target.matches("select")) return;
  if (key === "tab" && state.linking) return nextTarget;
  return ANYWHERE[key] ?? (target === document.body || target.closest("#canvas") ? ON_THE_PAPER[key] : undefined);
}

addEventListener("keydown", event => {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  action(event);
});
addEventListener("keyup", event => event.key?.startsWith("Arrow") && state.moved.forEach((_, name) => finishMove(name)));
