// The page's entry: its toolbar, and the start. The other modules wire themselves up.

import { fit, freePlace } from "./canvas.js";
import "./answers.js";
import { showDefences } from "./defences.js";
import { $, $$, complain, say } from "./dom.js";
import { add } from "./edits.js";
import { start } from "./files.js";
import "./inspector.js";
import "./keys.js";
import "./pointer.js";
import { ask } from "./server.js";
import { advance, change, inTurn, on, redo, request, set, state, undo } from "./state.js";

function showTools() {
  for (const each of $$("[data-kind]")) each.setAttribute("aria-pressed", each.dataset.kind === state.kind);
  $("#uncertain").setAttribute("aria-pressed", state.uncertain);
  $("#undo").disabled = !state.past.length;
  $("#redo").disabled = !state.future.length;
  for (const each of $$("#title, #save, #save-as, #export, #arrange")) each.disabled = !state.drawing.model;
  if (document.activeElement !== $("#title")) $("#title").value = state.drawing.title;
}

const arrange = () => inTurn(async () => {
  say("Arranging…", { stay: true });
  advance(await ask("arrange", request()));
  fit();
  say("");
}, { stales: false });

for (const each of $$("[data-kind]")) each.onclick = () => set({ kind: each.dataset.kind });
for (const each of $$("[data-close]")) each.onclick = () => each.closest("dialog").close();
for (const each of $$("[popover]")) each.onclick = () => each.hidePopover();
$("#uncertain").onclick = () => set({ uncertain: !state.uncertain });
$("#add").onclick = () => add(freePlace());
$("#undo").onclick = undo;
$("#redo").onclick = redo;
$("#fit").onclick = fit;
$("#arrange").onclick = arrange;
$("#help").onclick = () => $("#keys").showModal();
$("#title").onchange = event => change({ action: "title", title: event.target.value });
$("#show-defences").onclick = () => {
  showDefences($("#defences").hidden);
  $("#defences:not([hidden]) select")?.focus();
};
on("drawing selection", showTools);

start().then(() => $("#canvas").focus({ focusVisible: false }), complain);
