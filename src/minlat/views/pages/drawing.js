// Moves a map, and marks what is chosen in it and in a timeline. It holds nothing of a plan.
"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const maps = new Map(all(".frame").map(frame => [frame, movable(frame)]));
const reveal = pin => maps.get(pin.closest(".frame")).show(pin);

// It starts with the `view` that another had. The `signal` says that the frame is gone.
function movable(frame, { view = [1, 0, 0], signal } = {}) {
  const DEEPEST = 200, NUMBERED = 80, DRAG = 5; // zoom; stops in view; pixels
  const svg = frame.querySelector("svg"), pins = frame.querySelector(".pins"), scale = frame.querySelector(".scale");
  const { width, height } = svg.viewBox.baseVal, pointers = new Map();
  let [zoom, left, top] = view, dragged = 0; // the view's corner, in shares of the whole map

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
  }, { signal });
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, event => pointers.delete(event.pointerId), { signal });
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
  if (zoom > 1) draw();
  return { show, view: () => [zoom, left, top] };
}

function mark(vehicle, stop) {
  for (const each of all(".chosen")) each.classList.remove("chosen");
  for (const each of all(`[data-vehicle="${vehicle}"], [data-stop="${stop}"]`)) each.classList.add("chosen");
  for (const each of all(".overview")) each.classList.toggle("choosing", Boolean(each.querySelector("[data-vehicle].chosen")));
  for (const group of all(".pins > .chosen")) group.classList.toggle("few", group.childElementCount <= 60);
  all(".pin.chosen").forEach(reveal);
  for (const lane of all(".lane.chosen")) {
    const lanes = lane.parentElement, below = lane.getBoundingClientRect().top - lanes.getBoundingClientRect().top;
    if (below < 24 || below + lane.offsetHeight > lanes.clientHeight) lanes.scrollTop += below - lanes.clientHeight / 2;
  }
}

// Of the jobs at one place, the pin that lies under this one.
function pinUnder(pin) {
  const pins = all(".pin[data-count]", pin.closest(".frame")).filter(each => each.style.left === pin.style.left && each.style.top === pin.style.top);
  return pins.at(pins.indexOf(pin) - 1);
}
