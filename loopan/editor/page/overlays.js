// What is laid over the digraph: the loops to blame, the responses, and a link being drawn.

import { boxes, lineElement, lineKey, lines, textWidth, trace } from "./canvas.js";
import { $, html, svg } from "./dom.js";
import { effectsOf, wording } from "./edits.js";
import { corners, line, selfLoop } from "./geometry.js";
import { on, state } from "./state.js";

const shown = { loops: [], isolated: null, marks: [], estimated: false };

export function overlay(changes) {
  Object.assign(shown, changes);
  paint();
}

const linesOf = loop => loop.map((source, i) => {
  const target = loop[(i + 1) % loop.length];
  return [false, true].map(x => lines.get(lineKey(source, target, x))).find(x => x?.links.some(y => y.source === source));
}).filter(Boolean);

function paintLoops() {
  const { isolated } = shown, strengths = new Map();
  const loops = isolated ? [isolated] : shown.loops;
  for (const { loop, share } of loops.toReversed()) {
    for (const each of linesOf(loop)) strengths.set(each, 0.12 + 0.5 * share / loops[0].share);
  }
  $("#glows").replaceChildren(...[...strengths].map(([each, opacity]) => svg("path", { d: each.course.path, opacity })));
  for (const each of lines.values()) each.element.classList.toggle("lit", strengths.has(each));
  for (const box of boxes.values()) box.element.classList.toggle("lit", Boolean(isolated?.loop.includes(box.name)));
  $("#world").classList.toggle("isolating", Boolean(isolated));
}

function badge(kind, text, { x, y, right }) {
  const width = Math.max(0.9 * textWidth(text) + 10, 19);
  return svg("g", { class: kind, transform: `translate(${x + right * (width / 2 - 5)} ${y})` },
    svg("rect", { x: -width / 2, y: -9, width, height: 18, rx: 9 }), svg("text", {}, text));
}

const tint = (direction, strength) =>
  `color-mix(in srgb, var(${direction > 0 ? "--plus" : "--minus"}) ${direction ? 8 + 34 * strength : 0}%, white)`;

function paintResponses() {
  const marks = new Map(shown.marks.map(([name, ...mark]) => [name, mark])), badges = [];
  for (const box of boxes.values()) {
    const { name, element } = box, [text, direction, strength] = marks.get(name) ?? [];
    element.style.setProperty("--response", text === "?" ? "var(--rule)" : text ? tint(direction, strength) : "");
    if (!text && !state.presses.has(name)) continue;
    const places = corners(box, box.lines.flatMap(x => x.course.ends));
    if (state.presses.has(name)) badges.push(badge("pressed", `pressed ${state.presses.get(name) > 0 ? "up" : "down"}`, places.shift()));
    if (text) badges.push(badge(["minus", "", "plus"][direction + 1], text, places[0]));
  }
  $("#badges").replaceChildren(...badges);
}

function paintKey() {
  const entry = (background, text) => html("span", {}, background && html("i", { style: `background: ${background}` }), text);
  const groups = state.drawing.groups.map(x => entry(`color-mix(in srgb, ${x.colour} 35%, white)`, x.name));
  const responses = [entry(tint(1, 1), "▲ rises"), entry(tint(-1, 1), "▼ falls"),
    ...(shown.estimated ? [] : [entry("var(--rule)", "? ambiguous")]),
    entry("", shown.estimated ? "with %: an estimate, in that share of stable draws" : "in brackets: by rule of thumb")];
  $("#key").replaceChildren(...(shown.marks.length ? responses : groups),
    ...(shown.loops.length ? [entry("var(--glow)", "loops to blame, estimated")] : []));
}

function paint() {
  paintLoops();
  paintResponses();
  paintKey();
}

/** The link being drawn, to a box or a bare place; with neither, none. */
export function showPending(to) {
  const from = boxes.get(state.linking);
  for (const box of boxes.values()) box.element.classList.toggle("target", Boolean(from) && box === to);
  if (!from || !to) return $("#pending").replaceChildren();
  const effects = effectsOf(from.name, to.name), element = lineElement(effects);
  trace(element, from === to ? selfLoop(from, []) : line(from, { w: 0, h: 0, r: 0, ...to }, 0, effects.length > 1));
  const y = from === to ? from.y + from.h + 24 : (from.y + to.y) / 2 - 16;
  $("#pending").replaceChildren(element, svg("text", { x: (from.x + to.x) / 2, y }, wording(from.name, to.name)));
}

on("drawn presses", paint);
on("selection drawn", () => showPending(boxes.get(state.selected?.name)));
