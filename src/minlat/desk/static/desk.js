// Sends what the dispatcher does, and shows what the service then draws. It knows no rule of planning.
"use strict";
const one = (selector, within = document) => within.querySelector(selector);
const made = (tag, textContent, more) => Object.assign(document.createElement(tag), { textContent }, more);
const sentence = text => (/^\S*\./.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1));
const app = one("#app"), dialog = one("#dialog"), zone = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "";
const holds = new Set(); // reasons not to draw the page anew just now
let turn = Promise.resolve(), unsaved = 0, drawing = 0, drawnAt = 0;

class Refused extends Error {
  constructor(status, reply) {
    super(sentence(reply.error ?? "The service gave no reason."));
    Object.assign(this, { status, questions: reply.questions });
  }
}

async function ask(address, options = {}) {
  const headers = { "X-Desk-Version": app.dataset.version, ...(options.isAsShown && { "X-Desk-At": app.dataset.at }) };
  const reply = await fetch(address, { ...options, headers }).catch(() => null);
  one("#lost").hidden = Boolean(reply);
  if (reply?.status === 401) location.assign("/desk/sign-in");
  if (reply?.ok) return reply;
  throw new Refused(reply?.status, reply ? await reply.json().catch(() => ({})) : { error: "The service does not answer, so that was not saved." });
}

const part = async (address, options) => (await ask(`/desk/${address}`, options)).text();

function toast(text, isError = false) {
  if (!text) return;
  const note = made("div", text, { className: isError ? "toast bad" : "toast", role: isError ? "alert" : "status" });
  if (isError) note.append(made("button", "Close", { onclick: () => note.remove() }));
  else setTimeout(() => note.remove(), 5000);
  all(".toast:not(.bad)").forEach(each => each.remove());
  one("#toasts").append(note);
}

// Draws the screen anew, at this address or another of the same screen.
async function show(address = location.href, options) {
  const own = ++drawing, fresh = new DOMParser().parseFromString(await (await ask(address, options)).text(), "text/html");
  if (own !== drawing) return;
  const views = new Map(all("#app .frame").map(frame => [frame.dataset.metres, maps.get(frame)?.view()]));
  history.replaceState(null, "", address);
  morph(app, fresh.querySelector("#app"));
  drawnAt = Date.now();
  wake(views);
}

function wake(views = new Map()) {
  for (const [frame, map] of maps) if (!frame.isConnected) maps.delete(frame) && map.ending?.abort();
  for (const frame of all(".frame").filter(each => !maps.has(each))) {
    const ending = new AbortController();
    maps.set(frame, { ...movable(frame, { view: views.get(frame.dataset.metres), signal: ending.signal }), ending });
  }
  document.dispatchEvent(new Event("drawn"));
}

// Changes take turns, so that each is made on the page that the one before it left. A dialog closes, unless it `reopens`.
function inTurn(change, onRefusal, reopens = false) {
  unsaved += 1;
  one("#saved").textContent = "Saving…";
  return (turn = turn.then(async () => {
    let isSaved = false;
    try {
      const outcome = await (await change()).json();
      isSaved = true;
      all(".toast.bad").forEach(each => each.remove());
      if (outcome.screen && outcome.screen !== app.dataset.screen) {
        sessionStorage.notice = outcome.notice;
        unsaved = 0;
        return location.assign(`/desk/${outcome.screen}`);
      }
      const again = outcome.dialog || (dialog.open && reopens && dialog.dataset.part);
      if (!again) dialog.close();
      await show(outcome.screen ? location.pathname : location.href);
      toast(outcome.notice);
      if (again) await openDialog(again);
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      onRefusal(error);
      if (error.status) await show().catch(() => {});
    } finally {
      unsaved = Math.max(unsaved - 1, 0);
      if (!unsaved) one("#saved").textContent = isSaved ? "Saved" : "";
    }
  }));
}

const post = (name, fields, options) => ask(`/desk/do/${name}`, { method: "POST", body: JSON.stringify(fields), ...options });

function act(name, fields, { from, ...options } = {}) {
  return inTurn(() => post(name, fields, options), error => {
    if (!dialog.open) return toast(error.message, true);
    if (error.status === 409 && dialog.dataset.part === "publish?") return openDialog("publish?", error.message);
    complain(error.message);
  }, Boolean(from?.closest("[data-reopen]")));
}

function complain(text) {
  one(".error", dialog)?.remove();
  (one("footer", dialog) ?? dialog.lastElementChild).before(made("p", text, { className: "error", role: "alert" }));
}

function fillDialog(...nodes) {
  dialog.replaceChildren(...nodes);
  if (!dialog.open) dialog.showModal();
}

async function openDialog(address, complaint) {
  const waiting = setTimeout(() => fillDialog(made("p", "One moment…", { className: "waiting" })), 300);
  try {
    const content = Object.assign(document.createElement("template"), { innerHTML: await part(address) }).content;
    dialog.dataset.part = address;
    fillDialog(content);
    all("input", dialog).find(each => !each.value)?.focus();
    if (complaint) complain(complaint);
    wake();
  } catch (error) {
    dialog.close();
    toast(error.message, true);
  } finally {
    clearTimeout(waiting);
  }
}

function fieldsOf(element, submitter) {
  const fields = { ...JSON.parse(element.dataset.fields ?? "{}"), ...("zoned" in element.dataset && { zone }) };
  if (!element.matches("form")) return fields;
  for (const box of all("input[type=checkbox]", element)) box.value = "true";
  const cells = all("[data-cell]", element).map(input => [JSON.parse(input.dataset.cell), input.value]);
  return { ...fields, ...Object.fromEntries(new FormData(element, submitter)), ...(cells.length && { cells: Object.fromEntries(cells) }) };
}

async function copy(text) {
  const field = made("textarea", text, { className: "unseen" }); // the clipboard's own interface needs https
  document.body.append(field);
  field.select();
  toast(document.execCommand("copy") ? "The link is copied." : text);
  field.remove();
}

document.addEventListener("click", event => {
  const target = event.target.closest("button, a");
  for (const menu of all("details.menu[open]")) if (!menu.contains(event.target) || target?.matches("a, [data-do]")) menu.open = false;
  if (!target || (target.dataset.sure && !confirm(target.dataset.sure))) return;
  const data = target.dataset;
  const isRepeat = event.detail > 1 && !target.matches("#undo, #redo"); // the second half of a double click
  if (data.do && !isRepeat) act(data.do, fieldsOf(target), { from: target });
  if (data.dialog) openDialog(data.dialog);
  if (data.copy) copy(data.copy);
  if (data.search) search(data.search);
  if ("close" in data) dialog.close();
  if (target.id === "stop") search("stop");
  if (target.id === "sign-out") ask("/desk/sign-out", { method: "POST" }).then(() => location.assign("/desk/sign-in"));
  if ("stay" in data && !(event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    show(target.href).then(() => document.dispatchEvent(new Event("followed")), error => toast(error.message, true));
  }
});

document.addEventListener("submit", async event => {
  const form = event.target, buttons = all("button", form);
  event.preventDefault();
  if (!form.dataset.do) return;
  const done = act(event.submitter?.dataset.as ?? form.dataset.do, fieldsOf(form, event.submitter), { from: form });
  buttons.forEach(each => (each.disabled = true));
  form.closest("details.menu")?.removeAttribute("open");
  await done;
  buttons.forEach(each => (each.disabled = false));
});

let filtering;
document.addEventListener("input", ({ target }) => {
  if (target.matches("input[data-change], .grid input")) target.dataset.dirty = "";
  if (!target.matches("[data-filter]")) return;
  clearTimeout(filtering);
  filtering = setTimeout(() => show(`?${new URLSearchParams({ q: target.value })}`), 200);
});

// A date field reports a change at each digit, so one that is typed is taken when it is left.
let isTyping = false;
document.addEventListener("pointerdown", () => (isTyping = false) || holds.add("pointer"));
for (const end of ["pointerup", "pointercancel"]) document.addEventListener(end, () => holds.delete("pointer"));
document.addEventListener("change", ({ target }) => (target.type === "date" && isTyping ? null : save(target)));
document.addEventListener("focusout", ({ target }) => {
  if (!("dirty" in (target.dataset ?? {}))) return;
  if (target.type !== "checkbox" && target.value === target.defaultValue) delete target.dataset.dirty;
  else if (target.type === "date" && isTyping) save(target);
});

function save(field) {
  const value = field.type === "checkbox" ? field.checked : field.value, row = field.closest(".grid tr");
  if (!row && !field.dataset.change) return;
  const settle = () => field.value === value || field.type === "checkbox" ? delete field.dataset.dirty : (field.defaultValue = value);
  const send = () => {
    if (!row) return post(field.dataset.change, { ...fieldsOf(field), [field.name]: value });
    const table = row.closest("table") ?? one(".grid"), heading = JSON.parse(table.tHead.rows[0].cells[field.parentElement.cellIndex].dataset.heading);
    const { line, name } = row.dataset, was = { [heading]: field.defaultValue };
    return post("edit_row", { which: table.dataset.which, line, name: JSON.parse(name), cells: { [heading]: value }, was });
  };
  inTurn(() => send().then(reply => (settle(), reply)), error => {
    if (error.status) delete field.dataset.dirty;
    toast(`${error.message}${row ? ` You had typed: ${value}` : ""}`, true);
  });
}

document.addEventListener("keydown", event => {
  const field = event.target, cell = field.closest?.(".grid td");
  isTyping = true;
  if (cell && field.matches("input") && ["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) {
    const next = cell.parentElement[event.key === "ArrowUp" ? "previousElementSibling" : "nextElementSibling"];
    event.preventDefault();
    next ? one("input", next.cells[cell.cellIndex]).select() : field.blur();
  } else if (cell && event.key === "Escape") {
    field.value = field.defaultValue;
  } else if (event.key === "Enter" && field.type === "date" && field.dataset.change) {
    field.blur();
  } else if ((event.ctrlKey || event.metaKey) && !dialog.open && !field.matches("input") && /^[zy]$/i.test(event.key)) {
    event.preventDefault();
    act(event.shiftKey || event.key === "y" ? "redo" : "undo", {});
  }
});

addEventListener("beforeunload", event => (unsaved || one("#app [data-dirty]")) && event.preventDefault());
document.addEventListener("click", event => { // a link waits for the cell that its own click has just saved
  const link = event.target.closest("a[href^='/desk']:not([download])");
  if (!link || !unsaved || event.defaultPrevented) return;
  event.preventDefault();
  turn.then(() => one(".toast.bad") || location.assign(link.href));
});

// The search runs in the service, so every tab shows it, and it goes on through a reload.
let lastSearch, pulsing;

async function search(kind) {
  await turn;
  await ask(`/desk/search/${kind}`, { method: "POST" }).catch(error => toast(error.message, true));
  if (kind === "plan" && app.dataset.screen !== "plan") return location.assign("/desk/plan");
  pulse();
}

function showSearch(running) {
  const box = one("#searching"), hasBegun = typeof running?.done === "number" && running.done > 0;
  box.hidden = !running || (running.is_proposal && app.dataset.screen !== "live");
  document.body.classList.toggle("searching", Boolean(running) && !running.is_proposal);
  one("b", box).textContent = running?.is_proposal ? "Looking for a replan" : "Planning";
  one("span", box).textContent = hasBegun ? `${Math.round(100 * running.done)}%` : "Getting ready. The very first time, that can take a minute.";
  if (hasBegun) one("progress", box).value = running.done;
  else one("progress", box).removeAttribute("value");
}

async function pulse() {
  let state;
  clearTimeout(pulsing);
  try {
    state = await (await ask("/desk/pulse")).json();
    const isOld = state.version !== +app.dataset.version || state.news !== +app.dataset.news;
    const isDue = ["plan", "live"].includes(app.dataset.screen) && Date.now() - drawnAt > 60_000 && !document.hidden;
    if ((isOld || isDue) && !unsaved && !holds.size && !dialog.open) await show();
    showSearch(state.search);
    const { number, notice, error } = state.last_search;
    if (lastSearch !== undefined && number !== lastSearch) toast(sentence(error || notice), Boolean(error));
    lastSearch = number;
    const trouble = one("[data-proposes]")?.dataset.proposes;
    if (trouble && !state.search && sessionStorage.proposed !== trouble) search("proposal", (sessionStorage.proposed = trouble));
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
  } finally {
    clearTimeout(pulsing);
    pulsing = setTimeout(pulse, state?.search ? 300 : 2000);
  }
}

addEventListener("DOMContentLoaded", () => {
  drawnAt = Date.now();
  toast(sessionStorage.notice);
  delete sessionStorage.notice;
  one(".grid .marked")?.scrollIntoView({ block: "center" });
  wake();
  pulse();
});
