// The model being edited, its history, and what is selected and pressed.
// The server makes every change; `drawing` is its description of the result.

import { complain, say } from "./dom.js";
import { ask } from "./server.js";

const MOST_STEPS = 200;
const events = new EventTarget();
let queue = Promise.resolve();

export const state = {
  drawing: null,
  home: null, // { file, stamp, saved, suggestion }: where it is kept, and its text there
  past: [],
  future: [],
  changing: 0, // changes under way that make the answers stale
  selected: null, // { name } of a variable, or the { source, target, uncertain } of a line
  presses: new Map(), // name to +1 or −1
  moved: new Map(), // name to a place that the server has not yet been told
  kind: "eats",
  uncertain: false,
  selfLimited: true,
  linking: null, // the variable from which a link is being drawn
};

export const on = (names, listener) => names.split(" ").forEach(x => events.addEventListener(x, listener));
export const tell = name => events.dispatchEvent(new Event(name));
export const variable = name => state.drawing.variables.find(x => x.name === name);
export const link = (source, target) => state.drawing.links.find(x => x.source === source && x.target === target);
export const request = ({ model, notes, scale } = state.drawing) => ({ model, notes, scale });

export function show({ drawing, home }) {
  const isOther = home !== state.home;
  Object.assign(state, { drawing, home });
  if (isOther || !variable(state.linking)) state.linking = null; // a link may be begun before an earlier edit is answered
  if (isOther) state.presses.clear();
  for (const name of state.presses.keys()) if (!variable(name)) state.presses.delete(name);
  const { name, source, target } = state.selected ?? {};
  if (isOther || !(variable(name) || link(source, target) || link(target, source))) state.selected = null;
  tell("drawing");
  if (isOther) tell("opened");
}

const here = () => ({ drawing: state.drawing, home: state.home });

/** Go to a new drawing, in a step that can be undone. */
export function advance(drawing, home = state.home) {
  if (drawing.model === state.drawing.model && home === state.home) return tell("drawing");
  state.past = [...state.past.slice(1 - MOST_STEPS), here()];
  state.future = [];
  show({ drawing, home });
}

/** Do `work` after all that was asked for before it. */
export function inTurn(work, { stales = true } = {}) {
  state.changing += stales;
  tell("changing");
  queue = queue.then(work).catch(error => {
    complain(error);
    tell("drawing");
  }).finally(() => {
    state.changing -= stales;
    tell("changing");
  });
  return queue;
}

/** Ask for a change, which may be a function of the drawing as it is by then. */
export function change(asked, before = () => {}) {
  return inTurn(async () => {
    const change = typeof asked === "function" ? asked() : asked;
    const drawing = await ask("change", { ...request(), change });
    say(drawing.said);
    before(drawing);
    advance(drawing);
  }, { stales: !["move", "title", "group"].includes(asked.action) });
}

const step = (from, to) => inTurn(() => {
  if (!state[from].length) return;
  state[to].push(here());
  show(state[from].pop());
});
export const undo = () => step("past", "future");
export const redo = () => step("future", "past");

export function set(values) {
  Object.assign(state, values);
  tell("selection");
}

/** Press a variable up, then down, then not at all. */
export function press(name, keepOthers) {
  const was = state.presses.get(name);
  if (!keepOthers) state.presses.clear();
  if (was === -1) state.presses.delete(name);
  else state.presses.set(name, was ? -1 : 1);
  tell("presses");
}

export function letGo() {
  state.presses.clear();
  set({ selected: null, linking: null });
  tell("presses");
}
