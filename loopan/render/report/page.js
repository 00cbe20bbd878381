"use strict";
(() => {
  const picture = document.querySelector("#digraph svg");
  if (!picture) return;
  const [status, clear, enlarge] = ["chosen", "clear", "enlarge"].map((id) => document.getElementById(id));
  const aside = picture.closest("aside");
  const hint = status.textContent;
  const shapes = [...picture.querySelectorAll("[data-keys]")];
  const whole = picture.getAttribute("viewBox");
  const [, , width, height] = whole.split(" ").map(Number);
  let chosen = null;

  const words = (text) => (text ?? "").split(" ").filter(Boolean);
  const keysOf = (shape) => shape.dataset.keys.split(" ");

  function withKeys(keys) {
    const wanted = new Set(keys);
    return shapes.filter((shape) => keysOf(shape).some((key) => wanted.has(key)));
  }

  // The shapes of the loops and links with these names.
  function shapesOf(names) {
    const targets = words(names).map((name) => document.getElementById(name));
    return withKeys(targets.flatMap((target) => target.value.split(" ")));
  }

  // What an element lights, what glows among that, and the words for it. It names loops in
  // `lights` and `glows`, or else gives the keys of `parts` and of what `rises` and `falls`.
  function meaning(element) {
    if (!element) return [[], [], hint];
    const { keys, loop, lights, glows, parts, rises, falls, caption } = element.dataset;
    if (keys) return [around(keys), [element], `The links of ${element.textContent}`];
    if (loop) return [shapesOf(loop), shapesOf(loop), document.getElementById(loop).textContent];
    if (lights) return [shapesOf(lights), shapesOf(glows), caption];
    return [withKeys([parts, rises, falls].flatMap(words)), withKeys(words(parts)), caption];
  }

  function colour(element) {
    for (const way of ["rises", "falls"]) {
      const moving = new Set(withKeys(words(element?.dataset[way])));
      for (const shape of shapes) shape.classList.toggle(way, moving.has(shape));
    }
  }

  // A variable with its links and their other ends.
  function around(variable) {
    const links = shapes.flatMap(keysOf).filter((key) => key.split("-").includes(variable));
    return withKeys(links.flatMap((key) => [key, ...key.split("-")]));
  }

  function glow(shape) {
    const halo = shape.cloneNode(false);
    halo.removeAttribute("data-keys");
    halo.removeAttribute("aria-pressed");
    halo.setAttribute("class", "glow");
    shapes[0].before(halo);
  }

  // Where the whole digraph is too small to read, close in on what is lit.
  function frame() {
    picture.setAttribute("viewBox", whole);
    const lit = shapes.filter((shape) => shape.classList.contains("lit"));
    const scale = picture.getScreenCTM().a;
    if (!lit.length || scale >= 0.85) return;
    const boxes = lit.map((shape) => shape.getBBox());
    const span = (start, size) => [
      Math.min(...boxes.map((box) => box[start])) - 30,
      Math.max(...boxes.map((box) => box[start] + box[size])) + 30,
    ];
    const [[left, right], [top, bottom]] = [span("x", "width"), span("y", "height")];
    const share = Math.min(1, Math.max(scale / 1.2, (right - left) / width, (bottom - top) / height));
    const start = (middle, size) => Math.max(0, Math.min(middle - (share * size) / 2, size * (1 - share)));
    const corner = [start((left + right) / 2, width), start((top + bottom) / 2, height)];
    picture.setAttribute("viewBox", [...corner, share * width, share * height].join(" "));
  }

  // Choosing the same thing again, or nothing, shows the whole digraph.
  function choose(element) {
    chosen?.setAttribute("aria-pressed", "false");
    chosen = element === chosen ? null : element;
    chosen?.setAttribute("aria-pressed", "true");
    const [lights, glows, caption] = meaning(chosen);
    const lit = new Set(lights);
    for (const shape of shapes) shape.classList.toggle("lit", lit.has(shape));
    for (const halo of picture.querySelectorAll(".glow")) halo.remove();
    glows.filter((shape) => shape.hasAttribute("stroke")).forEach(glow);
    picture.classList.toggle("choosing", Boolean(chosen));
    colour(chosen);
    aside.classList.toggle("pinned", Boolean(chosen));
    if (chosen && !aside.contains(chosen)) chosen.scrollIntoView({ block: "nearest" });
    status.textContent = caption;
    clear.hidden = !chosen;
    frame();
  }

  function resize(large) {
    enlarge.setAttribute("aria-pressed", large);
    enlarge.textContent = large ? "Back to the text" : "Enlarge";
    aside.classList.toggle("enlarged", large);
    frame();
  }

  document.addEventListener("click", ({ target }) => {
    const key = target.closest("[data-keys]")?.dataset.keys ?? "-";
    const element =
      (key.includes("-") ? null : withKeys([key])[0]) ??
      target.closest("p [data-loop]") ??
      target.closest("[data-caption]") ??
      target.closest("tbody tr")?.querySelector("[data-lights]");
    if (element) choose(element);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      enlarge.ariaPressed === "true" ? resize(false) : choose(null);
    } else if (["Enter", " "].includes(event.key) && event.target.matches("[data-caption]")) {
      event.preventDefault();
      choose(event.target);
    }
  });
  clear.addEventListener("click", () => choose(null));
  enlarge.addEventListener("click", () => resize(enlarge.ariaPressed !== "true"));
  enlarge.hidden = false;
})();
