// The bar below the drawing, where the selected variable or line is changed.

import { lineKey, lines } from "./canvas.js";
import { addDefence } from "./defences.js";
import { $, button, checkbox, html, menu, refill, select } from "./dom.js";
import { deleteSelected, linksOn, rename, setEffects } from "./edits.js";
import { change, link, on, set, state, variable } from "./state.js";

const SIGNS = [["+", "positive"], ["-", "negative"], ["?", "unknown"], ["0", "none"]];
const remove = () => [html("span", { class: "spacer" }), button("delete", "Delete", deleteSelected)];

const effect = (id, text, source, target) => html("label", {}, html("span", { title: text }, text),
  select(id, SIGNS, link(source, target)?.sign ?? "0", sign => setEffects([{ source, target, sign }])));

function forVariable(name) {
  const others = [...lines.values()].filter(x => x.source === name || x.target === name);
  const words = x => `${x.source === x.target ? "itself" : x.source === name ? x.target : x.source}${x.uncertain ? " (uncertain)" : ""}`;
  const choose = ({ source, target, uncertain }) => {
    set({ selected: { source, target, uncertain } });
    $("#forth").focus();
  };
  const onchange = event => change({ action: "group", name, group: event.target.value });
  return [
    html("b", {}, name),
    effect("self-effect", "self-effect", name, name),
    html("label", {}, "group", html("input", { id: "group", list: "groups", value: variable(name).group, placeholder: "none", onchange })),
    html("datalist", { id: "groups" }, state.drawing.groups.map(x => html("option", { value: x.name }))),
    menu("its-links", "Select its link with…", others, words, choose),
    button("rename", "Rename", () => rename(name)),
    ...remove(),
  ];
}

function forLine(line) {
  const { source, target, uncertain } = line;
  const feeding = state.drawing.feeding.find(x => lineKey(x.predator, x.prey, false) === lineKey(source, target, uncertain));
  const doubt = async uncertain => {
    await setEffects(linksOn(line).map(x => ({ ...x, uncertain })));
    if (linksOn({ source, target, uncertain }).length) set({ selected: { source, target, uncertain } });
  };
  return [
    effect("forth", `${source} on ${source === target ? "itself" : target}`, source, target),
    source !== target && effect("back", `${target} on ${source}`, target, source),
    checkbox("doubt", "uncertain", uncertain, doubt),
    feeding && button("defend", "Add a defence", () => addDefence(feeding)),
    ...remove(),
  ];
}

const forNothing = () => [
  html("span", { class: "hint" }, "Double-click to add a variable. Drag its rim to link it. Click it to see what pressing it does."),
  html("span", { class: "spacer" }),
  checkbox("self-limited", "New variables limit themselves", state.selfLimited, x => state.selfLimited = x),
];

on("drawing selection", () => {
  const { selected } = state;
  refill($("#inspector"), !selected ? forNothing() : selected.name ? forVariable(selected.name) : forLine(selected));
});
