// Opening, saving and exporting, and keeping unsaved work in the browser.

import { $, $$, banner, button, complain, html, say, sentence } from "./dom.js";
import { ask } from "./server.js";
import { advance, inTurn, on, request, show, state, tell } from "./state.js";

let session, served, isKept = true; // `served` is the home of what the server would give on a reload

const unsaved = () => state.drawing.model !== state.home.saved;
const stem = () => state.home.file?.replace(/\.toml$/i, "") ?? state.home.suggestion
  ?? (state.drawing.title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 80) || "model");

// A tab's own storage comes first, so that a reload never brings back another tab's work.
const places = () => [sessionStorage, localStorage].flatMap(store => session.drafts.map(x => [store, `loopan ${x}`]));
const written = new Set();

function keepDraft() {
  const { file, stamp, suggestion } = state.home;
  const draft = JSON.stringify({ ...request(), home: { file, stamp, suggestion } });
  try {
    for (const [store, key] of places()) {
      const wanted = unsaved() || (store === sessionStorage && state.home !== served);
      if (wanted && state.drawing.model) store.setItem(key, draft);
      else if (written.has(store.getItem(key))) store.removeItem(key); // but not another tab's
    }
    written.clear();
    written.add(draft);
    isKept = true;
  } catch {
    if (isKept) banner("This browser will not keep unsaved work, so save before you leave.");
    isKept = false;
  }
}

function storedDraft() {
  try {
    return places().map(([store, key]) => store.getItem(key)).find(Boolean);
  } catch {
    return undefined;
  }
}

async function restore(text) {
  const draft = JSON.parse(text), opened = { drawing: state.drawing, home: state.home };
  const drawing = await ask("change", { ...draft, change: { action: "keep" } });
  written.add(text);
  if (drawing.model === opened.drawing.model) return;
  const isCurrent = draft.home.file === opened.home.file && draft.home.stamp === opened.home.stamp;
  advance(drawing, isCurrent ? opened.home : { ...draft.home, saved: "" });
  tell("opened");
  const changed = !isCurrent && draft.home.file && draft.home.file === opened.home.file;
  const close = act => () => (banner(), act?.());
  banner(`Your unsaved work is back.${changed ? " The file has changed since, so save it under another name." : ""}`,
    button("keep", "Keep it", close()), button("discard", "Discard it", close(() => inTurn(() => advance(opened.drawing, opened.home)))));
}

export async function start() {
  session = await ask("start");
  const draft = storedDraft(), { document: drawing, file, stamp, suggestion } = session;
  served = { file, stamp, suggestion, saved: session.unsaved ? "" : drawing.model };
  show({ drawing, home: served });
  if (draft) await restore(draft).catch(complain);
  on("drawing saved", keepDraft);
  tell("saved");
  listMotifs();
}

function save(name) {
  return inTurn(async () => {
    const { drawing, home } = state;
    try {
      const saved = await ask("save", { ...request(), file: name, stamp: name === home.file ? home.stamp : null });
      Object.assign(home, { file: saved.file, stamp: saved.stamp, saved: drawing.model });
      served = home;
      keepDraft(); // under the old names too
      session.drafts = saved.drafts;
      $("#saving").close();
      banner();
      say(saved.said);
      tell("saved");
    } catch (error) {
      if (error.status === 409 || $("#saving").open) askForName(sentence(error.message));
      else throw error;
    }
  }, { stales: false });
}

function askForName(problem = "") {
  if (!$("#saving").open) $("#file-name").value = `${stem()}${state.home.file ? " 2" : ""}.toml`;
  $("#folder").textContent = session.folder;
  $("#save-problem").textContent = problem;
  $("#saving").showModal();
  $("#file-name").select();
}

function download(content, name) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
const downloadModel = () => download(state.drawing.model, `${stem()}.toml`);

async function exportAs(kind) {
  await inTurn(() => say("Preparing the export…", { stay: true }), { stales: false });
  const name = stem(), { content, ending, said } = await ask("export", { ...request(), kind });
  download(Uint8Array.from(atob(content), x => x.charCodeAt(0)), name + ending);
  say(`Exported ${name}${ending}. ${said}`);
}

async function open(what, suggestion) {
  if (unsaved() && !confirm("Your drawing is not saved. Open another in its place?")) return;
  return inTurn(async () => {
    say("Opening…", { stay: true });
    const drawing = await ask("open", await what);
    advance(drawing, { file: null, stamp: null, suggestion, saved: drawing.model });
    say("");
    $("#canvas").focus({ focusVisible: false });
  });
}

const contentOf = file => new Promise((resolve, reject) => {
  if (file.size > 0.74 * session.limit) throw new Error("the file is too large for the page; name it after “loopan edit”");
  const reader = new FileReader();
  reader.onload = () => resolve({ name: file.name, content: reader.result.split(",")[1] ?? "" });
  reader.onerror = () => reject(reader.error);
  reader.readAsDataURL(file);
});

let previewed;

async function preview(motif) {
  previewed = motif;
  await new Promise(resolve => setTimeout(resolve, 60)); // the pointer may be passing by
  const picture = previewed === motif && await ask("preview", { motif }).catch(complain);
  if (picture && previewed === motif) $("#preview").innerHTML = picture.svg;
}

function listMotifs() {
  const choose = motif => button(`motif-${motif}`, motif, () => ($("#motifs").close(), open({ motif }, motif)),
    { onpointerenter: () => preview(motif), onfocus: () => preview(motif) });
  const sections = Map.groupBy(session.motifs, id => id.split("-")[0]);
  $("#motif-list").append(...[...sections.values()].map(ids => html("p", {}, ids.map(choose))));
}

function showFile() {
  const { file, suggestion } = state.home;
  $("#title").placeholder = file || suggestion ? stem() : "Untitled model";
  $("#file").textContent = [file, unsaved() ? "unsaved changes" : file && "saved"].filter(Boolean).join(" · ");
  document.title = `${unsaved() ? "• " : ""}${file ?? (state.drawing.title || "New model")} – loopan`;
}

$("#save").onclick = () => state.home.file ? save(state.home.file) : askForName();
$("#save-as").onclick = () => askForName();
$("#saving form").onsubmit = event => {
  event.preventDefault();
  const name = $("#file-name").value.trim();
  save(/\.toml$/i.test(name) ? name : `${name}.toml`);
};
$("#download").onclick = downloadModel;
for (const each of $$("[data-export]")) each.onclick = () => exportAs(each.dataset.export).catch(complain);
$("#new").onclick = () => open({});
$("#choose-motif").onclick = () => $("#motifs").showModal();
$("#upload").onclick = () => $("#picker").click();
$("#picker").onchange = ({ target }) => {
  const [file] = target.files;
  if (file) open(contentOf(file), file.name.replace(/\.[^.]*$/, "")).then(() => target.value = "");
};
on("drawing saved", showFile);
addEventListener("beforeunload", event => !isKept && unsaved() && event.preventDefault());
addEventListener("stopped", () => state.drawing
  ? banner(`The editor has stopped. Your work is kept in this browser: start it again on port ${location.port}, and open the address that it prints.`,
    button("rescue", "Download the model", downloadModel))
  : banner("Open the whole address that “loopan edit” printed, with its key."));
