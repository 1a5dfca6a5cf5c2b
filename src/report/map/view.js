"use strict";
// Zooming, dragging and picking. The other scripts follow the view through `onViewChange`.
const map = document.getElementById("map");
const whole = map.getAttribute("viewBox").split(" ").map(Number);
const ZOOM_STEP = 1.6;
const NARROWEST_M = 30;
const PAPER_PX = [700, 560];
const onViewChange = [];
let view = [...whole];
let picked = null;
let isDragged = false;

function svgElement(name, attributes, parent) {
  const element = document.createElementNS(map.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return parent.appendChild(element);
}

function showScale() {
  const widthM = view[2] / Number(map.dataset.unitsPerM);
  const power = 10 ** Math.floor(Math.log10(widthM / 5));
  const barM = [5, 2, 1].map((digit) => digit * power).find((length) => length <= widthM / 5) ?? power;
  const bar = document.getElementById("scale");
  bar.style.width = `${(100 * barM) / widthM}%`;
  bar.textContent = barM >= 1000 ? `${barM / 1000} km` : `${Number(barM.toPrecision(1))} m`;
}

// `unit` is the size of a pixel on the canvas.
function show(next, widthPx = map.clientWidth) {
  view = next;
  const unit = view[2] / widthPx;
  map.setAttribute("viewBox", view.join(" "));
  map.style.setProperty("--unit", unit);
  showScale();
  for (const follow of onViewChange) follow(unit);
}

// The point at these shares of the width and the height stays where it is.
function zoom(factor, across = 0.5, down = 0.5) {
  const [x, y, width, height] = view;
  const narrowest = Math.min(NARROWEST_M * Number(map.dataset.unitsPerM), whole[2] / 4);
  const step = Math.min(Math.max(factor, narrowest / width), (2 * whole[2]) / width);
  show([x + width * (1 - step) * across, y + height * (1 - step) * down, width * step, height * step]);
}

function pick(sortie) {
  picked = sortie;
  document.body.classList.toggle("picking", picked !== null);
  for (const element of document.querySelectorAll("[data-sortie]")) {
    const isPicked = element.dataset.sortie === picked;
    element.classList.toggle("picked", isPicked);
    if (element.matches("button")) element.setAttribute("aria-pressed", isPicked);
  }
  show(view);
}

map.addEventListener("pointerdown", () => (isDragged = false));
map.addEventListener("pointermove", (event) => {
  if (!event.buttons) return;
  const unit = view[2] / map.clientWidth;
  isDragged ||= Math.hypot(event.movementX, event.movementY) > 1;
  show([view[0] - event.movementX * unit, view[1] - event.movementY * unit, view[2], view[3]]);
});
map.addEventListener("dblclick", (event) => {
  const box = map.getBoundingClientRect();
  zoom(1 / ZOOM_STEP ** 2, (event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height);
});
document.addEventListener("click", (event) => {
  const sortie = event.target.closest("[data-sortie]")?.dataset.sortie;
  if (sortie && !(isDragged && map.contains(event.target))) pick(sortie === picked ? null : sortie);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") pick(null);
});
document.getElementById("zoom-in").onclick = () => zoom(1 / ZOOM_STEP);
document.getElementById("zoom-out").onclick = () => zoom(ZOOM_STEP);
document.getElementById("reset").onclick = () => {
  view = [...whole];
  pick(null);
};
document.getElementById("tools").hidden = false;
window.addEventListener("load", () => show(view));
window.addEventListener("resize", () => show(view));
window.addEventListener("beforeprint", () => show(view, Math.min(PAPER_PX[0], (PAPER_PX[1] * whole[2]) / whole[3])));
window.addEventListener("afterprint", () => show(view));
