// Making elements. Children given as strings become text, so a name is never markup.

export const $ = selector => document.querySelector(selector);
export const $$ = selector => [...document.querySelectorAll(selector)];

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (id, text, onclick, more = {}) => html("button", { id, onclick, ...more }, text);

/** A list to choose from. `options` are [value, text] pairs. */
export const select = (id, options, chosen, choose, more = {}) =>
  html("select", { id, onchange: event => choose(event.target.value), ...more },
    options.map(([value, text]) => html("option", { value, selected: value === chosen }, text)));

/** A list that acts when one of `items` is chosen. Arrow keys open it, so they choose nothing. */
export function menu(id, prompt, items, text, add) {
  const onkeydown = event => /^Arrow/.test(event.key) && event.target.showPicker && (event.preventDefault(), event.target.showPicker());
  const options = [["", prompt], ...items.map((item, i) => [i, text(item)])];
  return items.length > 0 && select(id, options, "", i => add(items[i]), { "aria-label": prompt, onkeydown });
}

export const checkbox = (id, text, checked, set) =>
  html("label", {}, html("input", { id, type: "checkbox", checked, onchange: x => set(x.target.checked) }), text);

/** Replace the children, and give the focus back to the one with the same id. */
export function refill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement.id;
  parent.replaceChildren(...children.flat().filter(Boolean));
  if (focused) document.getElementById(focused)?.focus();
}

export const sentence = text => text.replace(/^(?!loopan)\p{Ll}+(?=[ :])/u, x => x[0].toUpperCase() + x.slice(1))
  .replace(/[^.?…]$/, "$&.");

let fading;

/** A passing message over the drawing. */
export function say(text, { problem = false, stay = false } = {}) {
  const toast = $("#toast");
  toast.textContent = text && problem ? sentence(text) : text;
  toast.classList.toggle("problem", problem);
  clearTimeout(fading);
  if (text && !stay) fading = setTimeout(() => say(""), 2500 + 60 * text.length);
}

export const complain = error => say(error.message, { problem: true });

/** A lasting message above the drawing; without text, none. */
export function banner(text, ...buttons) {
  $("#banner").replaceChildren(text ?? "", ...buttons);
  $("#banner").hidden = !text;
}
