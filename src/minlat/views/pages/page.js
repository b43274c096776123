// Moves the map, and marks what is chosen. It holds none of the plan: all that it shows is copied from the page.
"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const maps = new Map(all(".frame").map(frame => [frame, movable(frame)]));
const reveal = pin => maps.get(pin.closest(".frame")).show(pin);

function movable(frame) {
  const DEEPEST = 200, NUMBERED = 80, DRAG = 5; // zoom; stops in view; pixels
  const svg = frame.querySelector("svg"), pins = frame.querySelector(".pins"), scale = frame.querySelector(".scale");
  const { width, height } = svg.viewBox.baseVal, pointers = new Map();
  let zoom = 1, left = 0, top = 0, dragged = 0; // the view's corner, in shares of the whole map

  function draw() {
    left = clamp(left, 0, 1 - 1 / zoom);
    top = clamp(top, 0, 1 - 1 / zoom);
    svg.setAttribute("viewBox", [left * width, top * height, width / zoom, height / zoom].join(" "));
    const [size, x, y] = [1, -left, -top].map(share => `${100 * zoom * share}%`);
    Object.assign(pins.style, { width: size, height: size, left: x, top: y });
    frame.classList.toggle("zoomed", zoom > 1);
    frame.classList.toggle("near", zoom > 1 && frame.dataset.stops / zoom ** 2 <= NUMBERED / 2);
    if (!scale) return;
    const across = frame.dataset.metres / zoom, power = 10 ** Math.floor(Math.log10(across / 5));
    const metres = power * [5, 2, 1].find(step => step === 1 || step * power <= across / 5);
    scale.style.width = `${100 * metres / across}%`;
    scale.textContent = metres >= 1000 ? `${metres / 1000} km` : `${+metres.toFixed(2)} m`;
  }

  function zoomBy(factor, at) {
    const box = frame.getBoundingClientRect(), next = clamp(zoom * factor, 1, DEEPEST), gain = 1 / zoom - 1 / next;
    left += gain * (at ? (at.clientX - box.left) / box.width : 0.5);
    top += gain * (at ? (at.clientY - box.top) / box.height : 0.5);
    zoom = next;
    draw();
  }

  function moveBy(x, y) {
    left -= x / frame.clientWidth / zoom;
    top -= y / frame.clientHeight / zoom;
    draw();
  }

  function show(pin) {
    const [x, y] = [pin.style.left, pin.style.top].map(share => parseFloat(share) / 100);
    if (Math.max(Math.abs((x - left) * zoom - 0.5), Math.abs((y - top) * zoom - 0.5)) < 0.46) return;
    [left, top] = [x - 0.5 / zoom, y - 0.5 / zoom];
    draw();
  }

  const apart = (one, other) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
  const onMap = event => !event.target.closest("button");
  frame.addEventListener("wheel", event => {
    if (zoom === 1 && event.deltaY >= 0) return; // the page scrolls on past a map that is whole
    event.preventDefault();
    zoomBy(2 ** clamp(-event.deltaY / (event.deltaMode ? 8 : 250), -1, 1), event);
  }, { passive: false });
  frame.addEventListener("dblclick", event => onMap(event) && zoomBy(2, event));
  frame.addEventListener("dragstart", event => event.preventDefault());
  frame.addEventListener("pointerdown", event => {
    dragged = 0;
    if (onMap(event) && !event.button) pointers.set(event.pointerId, event);
  });
  addEventListener("pointermove", event => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    pointers.set(event.pointerId, event);
    const other = [...pointers.values()].find(each => each !== event);
    dragged += apart(event, last);
    if (other) zoomBy(apart(event, other) / (apart(last, other) || 1), other);
    else moveBy(event.clientX - last.clientX, event.clientY - last.clientY);
  });
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, event => pointers.delete(event.pointerId));
  frame.addEventListener("click", event => {
    if (onMap(event) && dragged <= DRAG) return;
    if (!onMap(event)) {
      zoomBy(+event.target.dataset.zoom);
      all(".pin.chosen", frame).forEach(show);
    }
    event.preventDefault();
    event.stopPropagation();
  }, { capture: true });
  frame.addEventListener("keydown", event => {
    const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
    if (!step || zoom === 1) return;
    event.preventDefault();
    moveBy(...step);
  });
  frame.classList.add("movable");
  for (const each of all(".controls, .scripted")) each.hidden = false;
  return { show };
}

function choose(vehicle, stop) {
  for (const each of all(".chosen")) each.classList.remove("chosen");
  for (const each of all(`[data-vehicle="${vehicle}"], [data-stop="${stop}"]`)) each.classList.add("chosen");
  for (const each of all(".overview")) each.classList.toggle("choosing", Boolean(each.querySelector("[data-vehicle].chosen")));
  for (const group of all(".pins > .chosen")) group.classList.toggle("few", group.childElementCount <= 60);
  all(".pin.chosen").forEach(reveal);
  for (const lane of all(".lane.chosen")) {
    const lanes = lane.parentElement, below = lane.getBoundingClientRect().top - lanes.getBoundingClientRect().top;
    if (below < 24 || below + lane.offsetHeight > lanes.clientHeight) lanes.scrollTop += below - lanes.clientHeight / 2;
  }
  describe(document.querySelector(".list.chosen"), document.querySelector("tr.chosen"));
}

function describe(list, row) {
  for (const each of all(".panel")) each.hidden = true;
  const panel = ((list || row)?.closest(".day") || document).querySelector(list || !document.querySelector(".day") ? ".panel" : "#chosen");
  if (!panel) return;
  const copy = (source, tag) => {
    const element = Object.assign(document.createElement(tag), { className: source.className });
    element.append(...source.cloneNode(true).childNodes);
    return element;
  };
  const link = Object.assign(document.createElement("a"), { href: `#${(row || list)?.id}`, textContent: "Show in the list" });
  const parts = row ? [...row.cells].map(cell => copy(cell, "div")) : list ? [copy(list.querySelector("p"), "div")] : [];
  panel.replaceChildren(...(list ? [copy(list.querySelector("h2"), "h3")] : []), ...parts, link);
  panel.hidden = !parts.length;
}

document.addEventListener("click", event => {
  const target = event.target, stop = target.closest("[data-stop]"), vehicle = target.closest("[data-vehicle]");
  if (target.closest(".panel, tr a, #search") || !(stop || target.closest(".frame, .lanes"))) return;
  event.preventDefault();
  if (stop?.dataset.count && stop.classList.contains("chosen")) { // the next job at the same place
    const pins = all(".pin[data-count]", stop.closest(".frame")).filter(pin => pin.style.left === stop.style.left && pin.style.top === stop.style.top);
    const next = pins.at(pins.indexOf(stop) - 1);
    return choose(next.parentElement.dataset.vehicle, next.dataset.stop);
  }
  const isAgain = (stop || vehicle)?.classList.contains("chosen") && (stop || !document.querySelector("[data-stop].chosen"));
  choose(...(isAgain ? [] : [vehicle?.dataset.vehicle, stop?.dataset.stop]));
});
document.addEventListener("keydown", event => event.key === "Escape" && choose());

function searchable(box) {
  const MOST = 30, input = box.querySelector("input"), found = box.querySelector("ul");
  const plain = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const made = (tag, textContent, more) => Object.assign(document.createElement(tag), { textContent }, more);
  let rows;
  input.addEventListener("input", () => {
    rows ??= all("tr[data-stop]").map(row => [row, plain(row.textContent), row.textContent.replace(/\s/g, "")]);
    const words = plain(input.value).split(/\s+/).filter(Boolean);
    const hits = rows.filter(([, text, joined]) => words.length && words.every(word => text.includes(word) || joined.includes(word)));
    const links = hits.slice(0, MOST).map(([row]) => {
      const link = made("a", row.querySelector(".who").textContent, { href: `#${row.id}` });
      const where = [row.closest("section").querySelector("h2"), row.querySelector(".when b")];
      link.append(made("small", where.filter(Boolean).map(each => each.textContent).join(", ")));
      link.addEventListener("click", () => {
        choose(row.closest("[data-vehicle]")?.dataset.vehicle, row.dataset.stop);
        found.replaceChildren();
      });
      return link;
    });
    const note = hits.length > MOST ? `${hits.length - MOST} more` : words.length && !hits.length ? "Nothing found" : "";
    found.replaceChildren(...[...links, ...(note ? [made("small", note)] : [])].map(each => {
      const item = document.createElement("li");
      item.append(each);
      return item;
    }));
  });
  input.addEventListener("keydown", event => event.key === "Enter" && found.querySelector("a")?.click());
  box.hidden = !document.querySelector("tr[data-stop]");
}
searchable(document.querySelector("#search"));
