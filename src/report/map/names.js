// Shows the names that fit without overlapping, and the arrows whose legs are long enough.
const MOST_TARGET_NAMES = 150;
const FONT_PX = 11;
const CELL_PX = 4;
const SHORTEST_LEG_PX = 30;
// Each is an anchor, and an offset in ems from the named place.
const BESIDE = [["start", 0.7, 0.35], ["end", -0.7, 0.35], ["middle", 0, -0.8], ["middle", 0, 1.45], ["start", 0.4, 1.2], ["end", -0.4, -0.5]];
const CENTRED = [["middle", 0, 0.35]];

const names = [...document.querySelectorAll("#names text")].map((text) => ({
  text,
  x: Number(text.getAttribute("x")),
  y: Number(text.getAttribute("y")),
  isTarget: text.classList.contains("name"),
}));

const ruler = document.createElement("canvas").getContext("2d");

function widthPx(text) {
  ruler.font = `${text.classList.contains("place") ? "bold " : ""}${FONT_PX}px system-ui, sans-serif`;
  return ruler.measureText(text.textContent).width;
}

const cell = (row, column) => row * 10000 + column;

// The cells of the screen that a name would cover, or null if it would run off the map.
function cellsOf(name, [anchor, dx, dy], unit) {
  const width = (name.widthPx ??= widthPx(name.text));
  const left = (name.x - view[0]) / unit + dx * FONT_PX - width * { start: 0, middle: 0.5, end: 1 }[anchor];
  const bottom = (name.y - view[1]) / unit + dy * FONT_PX;
  if (left < 0 || bottom < FONT_PX || left + width > view[2] / unit || bottom > view[3] / unit) return null;
  const cells = [];
  for (let row = Math.floor((bottom - FONT_PX) / CELL_PX); row * CELL_PX <= bottom + 2; row++) {
    for (let column = Math.floor(left / CELL_PX); column * CELL_PX <= left + width; column++) {
      cells.push(cell(row, column));
    }
  }
  return cells;
}

function placeName(name, taken, unit) {
  for (const spot of name.text.classList.contains("area") ? CENTRED : BESIDE) {
    const cells = cellsOf(name, spot, unit);
    if (!cells || cells.some((each) => taken.has(each))) continue;
    for (const each of cells) taken.add(each);
    name.text.setAttribute("text-anchor", spot[0]);
    name.text.setAttribute("dx", `${spot[1]}em`);
    name.text.setAttribute("dy", `${spot[2]}em`);
    return true;
  }
  return false;
}

onViewChange.push((unit) => {
  const [left, top, width, height] = view;
  const isWanted = ({ text, x, y, isTarget }) =>
    x >= left && x <= left + width && y >= top && y <= top + height &&
    (!isTarget || picked === null || text.dataset.group === picked);
  const isCrowded = names.filter((name) => name.isTarget && isWanted(name)).length > MOST_TARGET_NAMES;
  // No name may cover a target, a pad or the depot.
  const taken = new Set();
  for (const name of isCrowded ? [] : names) {
    if (!isWanted(name) || name.text.classList.contains("area")) continue;
    taken.add(cell(Math.floor((name.y - top) / unit / CELL_PX), Math.floor((name.x - left) / unit / CELL_PX)));
  }
  for (const name of names) {
    const isShown = isWanted(name) && !(name.isTarget && isCrowded) && placeName(name, taken, unit);
    name.text.classList.toggle("shown", isShown);
  }
  document.getElementById("crowded").hidden = !isCrowded;
  // Among many sorties, only the longer legs have room for an arrow.
  const shortestPx = isCrowded ? 3 * SHORTEST_LEG_PX : SHORTEST_LEG_PX;
  for (const arrow of map.querySelectorAll(".arrow")) {
    arrow.classList.toggle("shown", arrow.dataset.leg / unit >= shortestPx);
  }
});
