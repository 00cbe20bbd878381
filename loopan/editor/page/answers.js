// Asking the questions after each edit, and showing the answers.
// An answer is filed under what it was asked about, so one for another model is never current.

import { $, button, html, refill, sentence } from "./dom.js";
import { overlay } from "./overlays.js";
import { ask } from "./server.js";
import { change, link, on, request, state } from "./state.js";

// Each lane asks in order, one question at a time. The slow one first waits for a pause.
const LANES = [
  { questions: ["certain", "verdict", "responses"], pause: 0 },
  { questions: ["share", "simulated", "conditions"], pause: 80 },
];
const known = new Map(), painted = new Map(), unfolded = new Set();
let pinned = null;

/** What a question is about now; null if there is nothing to ask. */
function subject(question) {
  if (state.changing || !state.drawing?.identity) return null;
  if (!["responses", "simulated"].includes(question)) return state.drawing.identity;
  return state.presses.size ? state.drawing.identity + JSON.stringify([...state.presses]) : null;
}

const current = question => known.get(question)?.about === subject(question) ? known.get(question) : undefined;

async function proceed(lane) {
  if (lane.asking && lane.asking.about === subject(lane.asking.question)) return;
  lane.asking?.withdrawal.abort();
  const question = lane.questions.find(x => subject(x) && !current(x));
  lane.asking = question && { question, about: subject(question), withdrawal: new AbortController() };
  if (!question) return;
  const { about, withdrawal: { signal } } = lane.asking;
  if (lane.pause) await new Promise(resolve => setTimeout(resolve, lane.pause));
  const asked = { ...request(), press: Object.fromEntries(state.presses) };
  const answer = await ask(question, asked, signal).catch(error => ({ error: error.message }));
  if (signal.aborted) return;
  known.set(question, { ...answer, about });
  lane.asking = null;
  refresh();
}

/** HTML from the server's writer, which escapes every name. */
const written = markup => Object.assign(html("div"), { innerHTML: markup });

/** Content that is made only when it is unfolded, and stays unfolded from edit to edit. */
function fold(id, text, content) {
  const details = html("details", { open: unfolded.has(id) }, html("summary", { id }, text));
  const fill = () => details.open && details.children.length === 1 && details.append(content());
  details.addEventListener("toggle", () => (unfolded[details.open ? "add" : "delete"](id), fill()));
  fill();
  return details;
}

const folds = (id, { more, notes }) => html("div", { class: "folds" },
  more && fold(`${id}-more`, id === "conditions" ? "In full, with the symbols" : "More", () => written(more)),
  notes.length > 0 && fold(`${id}-notes`, `Assumptions and notes (${notes.length})`,
    () => html("ul", { class: "notes" }, notes.map(x => html("li", {}, x)))));

const refusal = answer => answer?.error && html("p", { class: "hint" }, sentence(answer.error));
const awaited = text => html("p", { class: "hint awaited" }, text);

function verdictCard(certain, verdict) {
  const answer = verdict?.lead ? verdict : certain;
  if (answer.error) return [refusal(answer)];
  const unlimited = answer.tone === "bad" && state.drawing.variables.some(x => !link(x.name, x.name));
  return [
    html("h3", { class: answer.tone }, answer.verdict && html("span", { class: "tag", title: "The verdict, a rule of thumb" }, answer.verdict), answer.headline),
    written(answer.lead),
    unlimited && html("p", {}, button("self-limit", "Self-limit all", () => change({ action: "self-limit" }))),
    verdict ? refusal(verdict) : awaited("Verdict"),
    folds("verdict", answer),
  ];
}

function loopRow(loop, number) {
  const light = isolated => () => overlay({ isolated: isolated ?? pinned });
  const pin = () => {
    pinned = pinned === loop ? null : loop;
    for (const row of document.querySelectorAll(".loop")) row.setAttribute("aria-pressed", row.id === `loop${number}` && pinned === loop);
  };
  return button(`loop${number}`, [html("b", {}, loop.percent), html("span", {}, loop.words), html("small", {}, loop.kind)], pin, {
    class: "loop", style: `--share: ${100 * loop.share}%`,
    onpointerenter: light(loop), onfocus: light(loop), onpointerleave: light(), onblur: light(),
  });
}

const shareCard = answer => answer.error ? [refusal(answer)] : [
  html("h3", {}, answer.headline),
  html("div", { class: "meter" }, html("i", { style: `width: ${100 * answer.share}%` })),
  written(answer.lead),
  answer.loops.length > 0 && html("p", {}, "The loops to blame, by their share of the unstable draws:"),
  ...answer.loops.map(loopRow),
  folds("share", answer),
];

const plainCard = (id, answer) => answer.error ? [refusal(answer)] : [written(answer.lead), folds(id, answer)];

function responsesCard(exact, simulated) {
  const card = plainCard("responses", exact);
  if (!exact.marks?.length) return card;
  if (!simulated || simulated.error) return [...card, refusal(simulated) ?? awaited("At random strengths")];
  if (!simulated.marks.length) return card;
  return [...card, html("h4", {}, "Estimated at random strengths"), ...plainCard("simulated", simulated)];
}

/** Fill a card if its answers are new. Without the first of them it is stale, and says so. */
function paint(id, build, ...answers) {
  const card = $(`#${id}`), body = card.lastElementChild;
  card.hidden = !state.drawing.identity || (id === "responses" && !state.presses.size);
  if (card.hidden) return painted.delete(id), body.replaceChildren();
  card.setAttribute("aria-busy", !answers[0]);
  body.inert = !answers[0];
  if (!answers[0] || answers.every((x, i) => x === painted.get(id)?.[i])) return;
  painted.set(id, answers);
  refill(body, build(...answers));
}

function refresh() {
  if (!state.drawing) return;
  const [certain, verdict, exact, share, simulated, conditions] = LANES.flatMap(x => x.questions).map(current);
  $("#no-answers").hidden = Boolean(state.drawing.identity);
  paint("verdict", verdictCard, certain, verdict);
  paint("responses", responsesCard, exact, simulated);
  paint("share", shareCard, share);
  paint("conditions", x => plainCard("conditions", x), conditions);
  if (!share?.loops?.includes(pinned)) pinned = null;
  const estimates = exact?.marks?.length ? simulated?.marks ?? [] : [];
  overlay({ loops: share?.loops ?? [], isolated: pinned, marks: [...exact?.marks ?? [], ...estimates], estimated: estimates.length > 0 });
  LANES.forEach(proceed);
}

on("drawing changing presses", refresh);
on("presses", () => state.presses.size && $("aside").scrollTo(0, 0));
