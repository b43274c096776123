
// The page's own part: what is chosen, and the search. All that it shows is copied from the page.
function choose(vehicle, stop) {
  mark(vehicle, stop);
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
    const next = pinUnder(stop);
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
