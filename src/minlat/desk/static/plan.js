// The screen Plan: one job is chosen in the map, the timeline, the backlog and the search alike.
"use strict";
const jobOf = element => JSON.parse(one("[data-job]", element).dataset.job);
const barOf = row => one(`:is(.lane, #backlog) [data-stop="${row}"]`);

function addressWith(changes) {
  const query = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) value ? query.set(name, value) : query.delete(name);
  return `?${query}`;
}

function markChosen() {
  const bar = barOf(one("#details .about")?.dataset.row);
  mark(bar?.closest(".lane")?.dataset.vehicle, bar?.dataset.stop);
  return bar;
}

async function chooseJob(bar) {
  const address = addressWith({ job: bar && jobOf(bar), day: one("#workspace").dataset.day });
  history.replaceState(null, "", address);
  mark(bar?.closest(".lane")?.dataset.vehicle, bar?.dataset.stop);
  const html = bar ? await part(`details${address}`, { isAsShown: true }).catch(error => toast(error.message, true) ?? "") : "";
  if (location.search !== address) return;
  one("#details").innerHTML = html;
  bar?.closest("#backlog") && bar.scrollIntoView({ block: "nearest" });
}

document.addEventListener("drawn", () => one("#workspace") && markChosen());
document.addEventListener("followed", () => {
  if (!one("#workspace")) return;
  one("#found").replaceChildren();
  markChosen()?.focus();
});

document.addEventListener("click", event => {
  const target = event.target, stop = target.closest("#workspace [data-stop]"), lane = target.closest(".lane[data-vehicle] .name");
  if (!target.closest("#finder")) one("#found")?.replaceChildren();
  if (stop) event.preventDefault();
  if (holds.has("move")) return;
  if (stop) chooseJob(barOf((stop.dataset.count && stop.matches(".chosen") ? pinUnder(stop) : stop).dataset.stop));
  else if (lane && !target.closest("button")) chooseJob().then(() => mark(lane.parentElement.dataset.vehicle));
  else if (target.closest("[data-unchoose], #routes .frame")) chooseJob();
});

let finding = 0;
document.addEventListener("input", async ({ target }) => {
  if (target.id !== "find") return;
  const own = ++finding;
  await new Promise(resolve => setTimeout(resolve, 120));
  const html = own === finding && target.value.trim() ? await part(`found${addressWith({ q: target.value })}`, { isAsShown: true }).catch(() => "") : "";
  if (own === finding) one("#found").innerHTML = html;
});

document.addEventListener("keydown", event => {
  if (!one("#workspace") || holds.has("move") || dialog.open) return;
  const hits = all("#found a"), step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.target.id === "find" && event.key === "Enter") hits[0]?.click();
  if (event.target.closest("#finder") && step) {
    event.preventDefault();
    (hits[hits.indexOf(event.target) + step] ?? one("#find")).focus();
  }
  if (event.key === "Escape") hits.length ? one("#found").replaceChildren() : chooseJob();
});
