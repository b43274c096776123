// Moving a job, by dragging, by keys or by buttons. Each only aims at a target. The service says what that would do.
"use strict";
const mover = one("#mover"), SLACK = 6, DWELL = 450; // pixels before a press is a drag; ms over a day before it opens
let moving = null, pressed = null, dwelling, isPreviewing = false;

const openLanes = () => all(".lane[data-lane]");
const laneName = lane => JSON.parse(lane.dataset.lane);
const othersIn = lane => all(".bar.work", lane).filter(bar => !one("[data-fixed]", bar) && jobOf(bar) !== moving.job);
const canMove = bar => bar && one("#workspace.editable") && !one("[data-fixed]", bar) && !document.body.matches(".searching");
// With no place in it, the service finds the best.
const inLane = (lane, at) => ({ to: laneName(lane), ...(at !== undefined && { before: othersIn(lane).map(jobOf)[at] ?? "" }) });

function pickUp(bar, isDragged) {
  moving = { job: jobOf(bar), isDragged, target: null };
  holds.add("move");
  one("#preview").replaceChildren(made("b", `Moving ${moving.job}`));
  mover.classList.toggle("dragged", isDragged);
  mover.style.translate = "";
  mover.hidden = false;
  document.body.classList.add("moving");
  if (isDragged) return markTarget();
  const lane = bar.closest(".lane[data-lane]");
  aim(lane ? inLane(lane, all(".bar.work:not(:has([data-fixed]))", lane).indexOf(bar)) : { to: one("#workspace").dataset.day });
  mover.focus({ preventScroll: true });
}

function aim(target) {
  if (JSON.stringify(target) === JSON.stringify(moving.target)) return;
  moving.target = target;
  markTarget();
  preview();
}

function markTarget() {
  for (const each of all(".aimed, .lifted")) each.classList.remove("aimed", "lifted");
  one(".caret")?.remove();
  if (!moving) return;
  all("#workspace a:has(> [data-job])").find(bar => jobOf(bar) === moving.job)?.classList.add("lifted");
  const { to, before } = moving.target ?? {}, lane = openLanes().find(each => laneName(each) === to);
  (lane ?? (to === "backlog" ? one("#backlog") : all("#days a").find(tab => tab.dataset.day === to)))?.classList.add("aimed");
  if (!moving.isDragged) lane?.scrollIntoView({ block: "nearest" });
  if (!lane || before === undefined) return;
  const next = othersIn(lane).find(bar => jobOf(bar) === before), last = all(".bar.work", lane).at(-1), caret = made("i", "", { className: "caret" });
  caret.style.left = next?.style.left ?? (last ? `calc(${last.style.left} + ${last.style.width})` : one(".hours", lane).style.left);
  one(".track", lane).append(caret);
}

// One at a time, and always for the latest target.
async function preview() {
  const box = one("#preview"), { job, target } = moving;
  box.classList.toggle("stale", Boolean(target));
  if (!target) box.replaceChildren(made("b", `Moving ${job}`), made("div", "Drop it on a route, a day or the backlog."));
  if (isPreviewing || !target) return;
  isPreviewing = true;
  const html = await part(`preview?${new URLSearchParams({ job, ...target })}`, { isAsShown: true }).catch(error => error);
  isPreviewing = false;
  if (moving?.target !== target) return moving && preview();
  if (html instanceof Error) box.replaceChildren(made("div", html.message, { className: "breaks" }));
  else box.innerHTML = html;
  box.classList.remove("stale");
}

async function putDown(isDropped) {
  const { job, target, isDragged } = moving;
  moving = null;
  mover.hidden = true;
  clearTimeout(dwelling);
  document.body.classList.remove("moving");
  markTarget();
  setTimeout(() => holds.delete("move")); // after the click that ends a drag
  if (isDropped && target) {
    history.replaceState(null, "", addressWith({ job: isDragged && !one("#details .about") ? "" : job, day: target.to.match(/^[\d-]{10}/)?.[0] ?? one("#workspace").dataset.day }));
    await act("move", { job, ...target }, { isAsShown: true });
  }
  if (!isDragged) all("#workspace a:has(> [data-job])").find(bar => jobOf(bar) === job)?.focus();
}

async function openDay(tab) {
  await show(addressWith({ day: tab.dataset.day }), { isAsShown: true });
  markTarget();
}

function targetAt({ clientX, clientY }) {
  const under = document.elementFromPoint(clientX, clientY), lane = under?.closest(".lane[data-lane]"), tab = under?.closest("#days a");
  if (!lane) return tab ? { to: tab.dataset.day } : under?.closest("#backlog") ? { to: "backlog" } : null;
  const isBehind = bar => bar.getBoundingClientRect().left + bar.offsetWidth / 2 < clientX;
  return inLane(lane, under.closest(".name") ? undefined : othersIn(lane).filter(isBehind).length);
}

async function steer(key) {
  const lanes = openLanes(), { to, before } = moving.target ?? {}, at = lanes.findIndex(each => laneName(each) === to), lane = lanes[at];
  const step = /Left|Up/.test(key) ? -1 : 1;
  if (key === "Enter" || key === "Escape") return putDown(key === "Enter");
  if (key === "Delete") return aim({ to: "backlog" });
  if (key.startsWith("Page")) {
    const tab = all("#days a")[all("#days a").indexOf(one("#days [aria-current]")) + step];
    return tab && openDay(tab).then(() => moving && aim({ to: tab.dataset.day }));
  }
  if (!lanes.length) return;
  if (!lane || /Up|Down/.test(key)) return aim(inLane(lanes[lane ? clamp(at + step, 0, lanes.length - 1) : 0]));
  const jobs = othersIn(lane).map(jobOf), place = before === undefined ? (step < 0 ? 1 : jobs.length - 1) : before ? jobs.indexOf(before) : jobs.length;
  aim(inLane(lane, clamp(place + step, 0, jobs.length)));
}

if (mover) {
  document.addEventListener("dragstart", event => event.target.closest?.("#workspace") && event.preventDefault());
  document.addEventListener("pointerdown", event => {
    const bar = event.target.closest(":is(.lane, #backlog) [data-stop]");
    pressed = !moving && !event.button && event.pointerType !== "touch" && canMove(bar) ? { bar, x: event.clientX, y: event.clientY } : null;
  });
  document.addEventListener("pointermove", event => {
    if (pressed && Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y) > SLACK) {
      pickUp(pressed.bar, true);
      pressed = null;
    }
    if (!moving?.isDragged) return;
    const [x, y] = [Math.min(event.clientX + 16, innerWidth - mover.offsetWidth - 8), event.clientY + 28];
    mover.style.translate = `${x}px ${y + mover.offsetHeight < innerHeight ? y : y - mover.offsetHeight - 56}px`;
    const target = targetAt(event), tab = all("#days a:not([aria-current])").find(each => each.dataset.day === target?.to);
    if (target?.to !== moving.target?.to) {
      clearTimeout(dwelling);
      if (tab) dwelling = setTimeout(() => openDay(tab), DWELL);
    }
    aim(target);
    const list = one("#lanes"), { top, bottom, left, right } = list.getBoundingClientRect();
    if (left < event.clientX && event.clientX < right) list.scrollTop += 14 * ((event.clientY > bottom - 24) - (top < event.clientY && event.clientY < top + 40));
  });
  for (const end of ["pointerup", "pointercancel"]) {
    document.addEventListener(end, () => {
      pressed = null;
      if (moving?.isDragged) putDown(end === "pointerup");
    });
  }
  document.addEventListener("click", event => {
    const key = event.target.closest("#mover [data-key]")?.dataset.key, target = moving && !key && targetAt(event);
    if (key) steer(key);
    else if (target) aim(target);
    else if (!moving && event.target.closest("[data-move]")) startByKey(barOf(one("#details .about").dataset.row));
  });
  document.addEventListener("keydown", event => {
    if (moving && /^(Arrow|Page|Enter|Escape|Delete)/.test(event.key) && !(event.key === "Enter" && event.target.matches("#mover button"))) {
      event.preventDefault();
      steer(event.key);
    } else if (!moving && /^[m ]$/i.test(event.key) && !dialog.open && !event.ctrlKey && !event.metaKey && !event.target.matches("input, select")) {
      const bar = event.target.closest(":is(.lane, #backlog) [data-stop]") ?? (event.key !== " " && barOf(one("#details .about")?.dataset.row));
      if (bar) event.preventDefault();
      if (bar) startByKey(bar);
    }
  });
  document.addEventListener("drawn", () => moving && markTarget());
}

// The chosen job may be on another day than the one that is shown.
async function startByKey(bar) {
  if (!bar) await show(addressWith({ day: "" }));
  bar ??= barOf(one("#details .about")?.dataset.row);
  if (canMove(bar)) pickUp(bar, false);
}
