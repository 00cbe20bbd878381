// The mouse: drag a variable to move it, its rim to link it, and the paper to pan.

import { boxes, inWorld, look, parts, shift, view, zoom } from "./canvas.js";
import { $ } from "./dom.js";
import { add, effectsOf, finishMove, rename, setEffects } from "./edits.js";
import { showPending } from "./overlays.js";
import { letGo, press, set, state, tell } from "./state.js";

const canvas = $("#canvas"), SLACK = 4;
let gesture = null, earlierPresses = [];

function pointOf(event) {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}
const placeOf = event => inWorld(...pointOf(event));

/** The variable under the pointer, even below a line; or else the line. */
function partAt(event) {
  const found = document.elementsFromPoint(event.clientX, event.clientY);
  const shape = found.find(x => x.matches(".box, .handle")) ?? found.find(x => x.matches(".rim")) ?? found[0];
  return { part: parts.get(shape?.parentNode), onRim: shape?.matches(".rim, .handle") };
}

function moving({ name, x, y }, start) {
  const from = placeOf(start);
  return {
    drag(event) {
      const to = placeOf(event);
      if (boxes.has(name)) shift(name, { x: x + to.x - from.x, y: y + to.y - from.y });
    },
    drop: () => finishMove(name),
  };
}

function linking({ name }) {
  let hasLeft = false; // a self-effect is drawn by leaving the variable and coming back
  const targetOf = event => {
    const target = boxes.get(partAt(event).part?.name);
    hasLeft ||= target?.name !== name;
    return hasLeft ? target : undefined;
  };
  return {
    drag(event) {
      state.linking = name;
      showPending(targetOf(event) ?? placeOf(event));
    },
    drop(event) {
      const target = event.type === "pointerup" && targetOf(event);
      set({ linking: null });
      if (target) setEffects(effectsOf(name, target.name));
    },
  };
}

function panning(start) {
  const { x, y } = view;
  return { drag: event => look({ x: x + event.clientX - start.clientX, y: y + event.clientY - start.clientY }), drop() {} };
}

canvas.addEventListener("pointerdown", event => {
  if (event.button) return;
  const { part, onRim } = partAt(event), source = state.linking;
  (part?.element ?? canvas).focus({ preventScroll: true, focusVisible: false });
  if (source) { // begun with the keyboard
    set({ linking: null });
    return part?.name && setEffects(effectsOf(source, part.name));
  }
  const kind = !part?.name ? panning(event) : onRim ? linking(part) : moving(part, event);
  gesture = { ...kind, part, start: event, dragged: false };
  canvas.setPointerCapture(event.pointerId);
});
canvas.addEventListener("mousedown", event => event.preventDefault()); // the focus is set above

canvas.addEventListener("pointermove", event => {
  if (!gesture) return;
  gesture.dragged ||= Math.hypot(event.clientX - gesture.start.clientX, event.clientY - gesture.start.clientY) > SLACK;
  if (gesture.dragged) gesture.drag(event);
});

function release(event) {
  const { dragged, part, drop } = gesture ?? {}, began = gesture;
  gesture = null;
  if (dragged) drop(event);
  else if (part?.name) {
    earlierPresses = [earlierPresses.at(-1), new Map(state.presses)];
    press(part.name, event.shiftKey);
  } else if (began && !part) letGo();
}
canvas.addEventListener("pointerup", release);
canvas.addEventListener("pointercancel", release);

canvas.addEventListener("dblclick", event => {
  const { part } = partAt(event);
  if (!part) add(placeOf(event));
  else if (part.name) {
    state.presses = earlierPresses[0] ?? new Map(); // the two clicks were no presses
    tell("presses");
    rename(part.name);
  }
});

canvas.addEventListener("wheel", event => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
  zoom(Math.exp(-pixels / 600), ...pointOf(event));
}, { passive: false });
