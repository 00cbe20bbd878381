// Drawing the digraph, and the view of it.

import { $, svg } from "./dom.js";
import { clearBend, line, selfLoop } from "./geometry.js";
import { on, set, state, tell } from "./state.js";

const LEADING = 16, RIM = 10, CROWDED = 40, MOST_ROUTED = 400;
const TONES = { "+": "plus", "-": "minus", "?": "unknown" };
const SIGNS = { "+": "positive", "-": "negative", "?": "unknown" };
const MARKS = { "+": "M0 0l-13 5.2 2.6-5.2-2.6-5.2z", "-": "M0 0a5 5 0 1 0-10 0a5 5 0 1 0 10 0", "?": "M0 0l-7 4.6-7-4.6 7-4.6z" };
const canvas = $("#canvas"), ruler = document.createElement("canvas").getContext("2d");
ruler.font = `14px ${getComputedStyle(canvas).fontFamily}`;

export const view = { x: 0, y: 0, zoom: 1, fitted: false };
export const boxes = new Map();
export const lines = new Map();
/** The box or line that an element of the drawing belongs to. */
export const parts = new WeakMap();

export const placeOf = name => boxes.get(name);
export const focusVariable = name => boxes.get(name)?.element.focus({ preventScroll: true });
export const onScreen = ({ x, y }) => ({ x: x * view.zoom + view.x, y: y * view.zoom + view.y });
export const inWorld = (x, y) => ({ x: (x - view.x) / view.zoom, y: (y - view.y) / view.zoom });
export const lineKey = (a, b, uncertain) => JSON.stringify([...[a, b].sort(), uncertain]);
export const textWidth = text => ruler.measureText(text).width;

function newBox({ name, label, subscript, cue }, number, colour) {
  const h = label.length * LEADING / 2 + 10, w = Math.max(h, Math.max(...label.map(textWidth)) / 2 + 13);
  const r = cue ? 6 : Math.min(h, 18);
  const outline = (kind, more) =>
    svg("rect", { class: kind, x: -w - more, y: -h - more, width: 2 * (w + more), height: 2 * (h + more), rx: r + more });
  const element = svg("g", { class: `variable${cue ? " cue" : ""}`, id: `v${number}`, tabindex: 0, role: "button", "aria-label": name },
    outline("rim", RIM), outline("box", 0), svg("circle", { class: "handle", cx: w + RIM / 2, r: 5 }),
    label.map((text, i) => svg("text", { y: (i - (label.length - 1) / 2) * LEADING }, text)),
    svg("text", { class: "subscript", x: 2 - w, y: 2 - h }, subscript));
  if (colour) element.style.setProperty("--group", `color-mix(in srgb, ${colour} 35%, white)`);
  const box = { name, w, h, r, element };
  parts.set(element, box);
  return box;
}

/** A line with a mark for each of its one or two `links`. */
export function lineElement(links) {
  const tones = new Set(links.map(x => TONES[x.sign]));
  const words = links.map(x => `${x.source} on ${x.target}: ${SIGNS[x.sign]}${x.uncertain ? ", uncertain" : ""}`).join("; ");
  return svg("g", { class: `line ${tones.size === 1 ? [...tones] : ""} ${links[0].uncertain ? "uncertain" : ""}` },
    svg("path", { class: "reach" }), svg("path", { class: "shaft" }),
    links.map(x => svg("path", { class: `mark ${TONES[x.sign]}`, d: MARKS[x.sign] })), svg("title", {}, words));
}

export function trace(element, { path, poses }) {
  const [reach, shaft, ...marks] = element.querySelectorAll("path");
  for (const each of [reach, shaft]) each.setAttribute("d", path);
  marks.forEach((mark, i) => mark.setAttribute("transform", poses[i]));
}

function route(each) {
  const { source, target, hasTwin, links, element } = each, a = boxes.get(source), b = boxes.get(target);
  if (a === b) {
    const neighbours = a.lines.flatMap(x => [x.source, x.target]).filter(x => x !== source).map(placeOf);
    each.course = selfLoop(a, neighbours);
  } else {
    const bend = clearBend(a, b, lines.size > MOST_ROUTED ? [] : [...boxes.values()], hasTwin);
    each.course = line(a, b, bend, links.length > 1);
  }
  trace(element, each.course);
}

const position = box => box.element.setAttribute("transform", `translate(${box.x} ${box.y})`);

/** Make the boxes, keeping those that look as they did. Returns the names of the others. */
function drawVariables() {
  const { variables, scale, groups } = state.drawing, before = new Map(boxes), changed = new Set(before.keys());
  boxes.clear();
  variables.forEach((variable, number) => {
    const { name, at, group } = variable, old = before.get(name), colour = groups.find(x => x.name === group)?.colour;
    const { x, y } = state.moved.get(name) ?? { x: at[0] * scale[0], y: at[1] * scale[1] };
    const looks = JSON.stringify([variable, number, colour]), isSame = old?.looks === looks && old.x === x && old.y === y;
    const box = Object.assign(isSame ? old : newBox(variable, number, colour), { looks, x, y, lines: [] });
    changed[isSame ? "delete" : "add"](name);
    boxes.set(name, box);
    position(box);
  });
  if (changed.size) $("#variables").replaceChildren(...[...boxes.values()].map(x => x.element));
  const newcomers = [...changed].filter(name => !before.has(name));
  if (newcomers.length === 1) reveal(boxes.get(newcomers[0]));
  return changed;
}

/** Likewise the lines: in a dense model, making them all anew would stall the page. */
function drawLines(changedBoxes) {
  const before = new Map(lines), byLine = Map.groupBy(state.drawing.links, x => lineKey(x.source, x.target, x.uncertain));
  const mayDetour = changedBoxes.size > 0 && byLine.size <= MOST_ROUTED, toRoute = [];
  lines.clear();
  for (const [key, links] of byLine) {
    const { source, target, uncertain } = links[0], hasTwin = byLine.has(lineKey(source, target, !uncertain));
    const looks = JSON.stringify([links, hasTwin]), isSame = before.get(key)?.looks === looks;
    const each = isSame ? before.get(key) : { source, target, uncertain, links, hasTwin, looks, element: lineElement(links) };
    if (isSame) before.delete(key);
    else {
      parts.set(each.element, each);
      each.element.setAttribute("tabindex", -1);
      $("#lines").append(each.element);
    }
    lines.set(key, each);
    for (const end of new Set([source, target])) boxes.get(end).lines.push(each);
    if (!isSame || mayDetour || source === target || changedBoxes.has(source) || changedBoxes.has(target)) toRoute.push(each);
  }
  for (const gone of before.values()) gone.element.remove();
  toRoute.forEach(route);
}

function draw() {
  const hadFocus = canvas.contains(document.activeElement) && document.activeElement !== canvas;
  drawLines(drawVariables());
  $("#world").classList.toggle("crowded", lines.size > CROWDED);
  $("#welcome").hidden = boxes.size > 0 || !$("#naming").hidden;
  markSelection();
  if (hadFocus) (selectedPart()?.element ?? canvas).focus({ preventScroll: true });
  tell("drawn");
}

export function selectedPart() {
  const { name, source, target, uncertain } = state.selected ?? {};
  return boxes.get(name) ?? lines.get(lineKey(source, target, uncertain));
}

function markSelection() {
  const chosen = selectedPart(), near = new Set(chosen?.lines);
  for (const part of [...boxes.values(), ...lines.values()]) {
    part.element.classList.toggle("selected", part === chosen);
    part.element.classList.toggle("near", near.has(part));
  }
  $("#world").classList.toggle("choosing", Boolean(chosen));
}

/** Show a variable at a new place, before the server is told. */
export function shift(name, { x, y }) {
  const box = Object.assign(boxes.get(name), { x, y });
  state.moved.set(name, { x, y });
  position(box);
  box.lines.forEach(route);
  tell("drawn");
}

export function look(changes) {
  Object.assign(view, { fitted: false }, changes);
  $("#world").setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.zoom})`);
  $("#world").style.setProperty("--thick", Math.max(1, 0.7 / view.zoom).toFixed(1));
}

export function zoom(factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) {
  const to = Math.min(Math.max(view.zoom * factor, Math.min(view.zoom, 0.1)), 4), at = inWorld(x, y);
  look({ zoom: to, x: x - at.x * to, y: y - at.y * to });
}

export function fit() {
  if (!boxes.size) return look({ x: 0, y: 0, zoom: 1.15 });
  const all = [...boxes.values()], width = canvas.clientWidth, height = canvas.clientHeight - 22;
  const left = Math.min(...all.map(x => x.x - x.w)), right = Math.max(...all.map(x => x.x + x.w));
  const top = Math.min(...all.map(x => x.y - x.h)), bottom = Math.max(...all.map(x => x.y + x.h));
  const zoom = Math.min(width / (right - left + 100), height / (bottom - top + 100), 1.4);
  look({ zoom, x: (width - (left + right) * zoom) / 2, y: (height - (top + bottom) * zoom) / 2, fitted: true });
}

/** Pan as little as brings a box into view. */
export function reveal(box) {
  const { x, y } = onScreen(box), within = (at, size) => at < 0 ? 70 - at : at > size ? size - 70 - at : 0;
  const dx = within(x, canvas.clientWidth), dy = within(y, canvas.clientHeight);
  if (dx || dy) look({ x: view.x + dx, y: view.y + dy });
}

/** The empty place nearest to the middle of the view. */
export function freePlace() {
  const middle = inWorld(canvas.clientWidth / 2, canvas.clientHeight / 2);
  for (let i = 0; ; i++) {
    const far = 45 * Math.sqrt(i), place = { x: middle.x + far * Math.sin(2.4 * i), y: middle.y + far * Math.cos(2.4 * i) };
    const clear = box => Math.abs(box.x - place.x) > box.w + 130 || Math.abs(box.y - place.y) > box.h + 100;
    if ([...boxes.values()].every(clear)) return reveal(place), place;
  }
}

canvas.addEventListener("focusin", ({ target }) => {
  const part = parts.get(target);
  if (!part || part === selectedPart()) return;
  if (part.name && target.matches(":focus-visible")) reveal(part);
  set({ selected: part.name ? { name: part.name } : { source: part.source, target: part.target, uncertain: part.uncertain } });
});
new ResizeObserver(() => view.fitted && fit()).observe(canvas);
on("drawing", draw);
on("opened", fit);
on("selection", markSelection);
