// Files that are chosen or dropped, and points that are chosen on a map.
"use strict";

// A sheet may need `choices` before it can be opened at all, such as which worksheet has the jobs.
function upload(to, file, choices = []) {
  const isSheet = ["jobs", "team"].includes(to), form = new FormData();
  for (const [name, value] of Object.entries({ file, choices: JSON.stringify(choices), zone })) form.set(name, value);
  const working = to === "map" ? "Preparing the map. A large one takes minutes." : `Reading ${file.name}…`;
  const waiting = setTimeout(() => fillDialog(made("p", working, { className: "waiting" })), 400);
  const send = () => ask(`/desk/upload/${to}`, { method: "POST", body: isSheet ? form : file }).finally(() => clearTimeout(waiting));
  inTurn(send, error => {
    dialog.close();
    if (!error.questions) return toast(error.message, true);
    const [{ place, evidence, choices: offered }] = error.questions, about = sentence(evidence), buttons = made("div", "", { className: "choices" });
    for (const { label, options } of offered) {
      buttons.append(made("button", label, { onclick: () => upload(to, file, [...choices, { about, label, options }]) }));
    }
    const footer = made("footer", "");
    footer.append(made("button", "Cancel", { onclick: () => dialog.close() }));
    fillDialog(made("h2", place, { id: "dialog-title" }), made("p", about), buttons, footer);
  });
}

function take(input, file) {
  if (file && (!input.dataset.sure || confirm(input.dataset.sure))) upload(input.dataset.upload, file);
}

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.upload) return;
  take(target, target.files[0]);
  target.value = "";
});

// Anywhere else, the browser would leave the desk to show the file.
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, event => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    const area = event.target.closest?.("[data-drop]");
    event.preventDefault();
    for (const each of all("[data-drop]")) each.classList.toggle("over", each === area && kind === "dragover");
    if (kind !== "drop") return;
    if (area && event.dataTransfer.files.length === 1) take(one("input", area), event.dataTransfer.files[0]);
    else toast("Drop one file at a time, on its own box on the page Import.", true);
  });
}

function showPoint() {
  const picker = one(".picker", dialog), [lat, lon] = all("[data-axis]", dialog).flatMap(input => input.value.split(input.dataset.axis === "both" ? "," : " "));
  if (!picker) return;
  const [west, south, east, north] = picker.dataset.bounds.split(" ").map(Number), pin = one(".picked", picker);
  pin.hidden = !(lat && lon && isFinite(lat) && isFinite(lon));
  Object.assign(pin.style, { left: `${100 * (lon - west) / (east - west)}%`, top: `${100 * (north - lat) / (north - south)}%` });
}

function setPoint(...axes) {
  for (const input of all("[data-axis]", dialog)) input.value = input.dataset.axis === "both" ? axes.join(", ") : axes[input.dataset.axis];
  showPoint();
}

dialog.addEventListener("input", showPoint);
document.addEventListener("drawn", showPoint);
dialog.addEventListener("click", event => {
  const { point, closer } = event.target.dataset, picker = event.target.closest(".picker");
  if (point) setPoint(...point.split(", "));
  if (closer) openDialog(`${closer}&${new URLSearchParams({ near: one("[data-axis]", dialog).value })}`);
  if (!picker) return;
  const [west, south, east, north] = picker.dataset.bounds.split(" ").map(Number), box = one(".pins", picker).getBoundingClientRect();
  const lat = north - (north - south) * (event.clientY - box.top) / box.height, lon = west + (east - west) * (event.clientX - box.left) / box.width;
  setPoint(lat.toFixed(5), lon.toFixed(5));
});
