// The base map. No tile is asked for until the reader switches it on.
const TILE_PX = 256;
const DEEPEST_ZOOM = 19;
const grid = map.dataset.grid && JSON.parse(map.dataset.grid);
const shownTiles = new Map();

// From Mercator's world, which is 1 wide and 1 high, to the canvas.
function toCanvas(x, y) {
  const [across, down] = [x - grid.left, y - grid.top].map((offset) => (offset / grid.size) * grid.cells);
  const [column, row] = [across, down].map((place) => Math.min(Math.max(Math.floor(place), 0), grid.cells - 1));
  const node = (right, below) => grid.nodes[(row + below) * (grid.cells + 1) + column + right];
  const between = (from, to, share) => from.map((value, axis) => value + (to[axis] - value) * share);
  const [upper, lower] = [0, 1].map((below) => between(node(0, below), node(1, below), across - column));
  return between(upper, lower, down - row);
}

function worldPerUnit() {
  const [middleX, middleY] = [grid.left + grid.size / 2, grid.top + grid.size / 2];
  return grid.size / (toCanvas(middleX + grid.size / 2, middleY)[0] - toCanvas(middleX - grid.size / 2, middleY)[0]);
}

// The two projections differ little but in scale, so a few corrections find the inverse.
function toWorld(canvasX, canvasY) {
  let [x, y] = [grid.left + grid.size / 2, grid.top + grid.size / 2];
  for (let step = 0; step < 6; step++) {
    const [nowX, nowY] = toCanvas(x, y);
    x += (canvasX - nowX) * worldPerUnit();
    y += (canvasY - nowY) * worldPerUnit();
  }
  return [x, y];
}

// By their addresses: the tiles in view, each with the transform that puts it in place.
function wantedTiles(address, unit) {
  const level = Math.min(Math.max(Math.round(-Math.log2(worldPerUnit() * unit * TILE_PX)), 0), DEEPEST_ZOOM);
  const count = 2 ** level;
  const [left, top, width, height] = view;
  const corners = [left, left + width].flatMap((x) => [top, top + height].map((y) => toWorld(x, y)));
  const [columns, rows] = [0, 1].map((axis) => corners.map((corner) => Math.floor(corner[axis] * count)));
  const tiles = new Map();
  for (let row = Math.max(Math.min(...rows), 0); row <= Math.min(Math.max(...rows), count - 1); row++) {
    for (let column = Math.min(...columns); column <= Math.max(...columns); column++) {
      const corner = (right, below) => toCanvas((column + right) / count, (row + below) / count);
      const [origin, east, south] = [corner(0, 0), corner(1, 0), corner(0, 1)];
      const steps = [east, south].flatMap((end) => end.map((value, axis) => (value - origin[axis]) / TILE_PX));
      const parts = { z: level, x: ((column % count) + count) % count, y: row, s: "a" };
      tiles.set(address.replace(/\{([zxys])\}/g, (_, key) => parts[key]), `matrix(${[...steps, ...origin].join(" ")})`);
    }
  }
  return tiles;
}

function showTiles(unit) {
  const isOn = document.getElementById("base-map").checked;
  const address = document.getElementById("tile-address").value.trim();
  const wanted = isOn ? wantedTiles(address, unit) : new Map();
  for (const [url, image] of shownTiles) {
    if (wanted.has(url)) continue;
    image.remove();
    shownTiles.delete(url);
  }
  for (const [url, transform] of wanted) {
    if (shownTiles.has(url)) continue;
    const image = svgElement("image", { href: url, width: TILE_PX, height: TILE_PX, transform }, map.querySelector("#tiles"));
    image.onerror = () => (document.getElementById("tile-trouble").hidden = false);
    shownTiles.set(url, image);
  }
  const credit = document.getElementById("credit");
  credit.hidden = !isOn || !address.includes("openstreetmap");
  credit.textContent = "© OpenStreetMap contributors";
}

if (grid) {
  // The address is shown first, so that a reader can choose who learns where the site is.
  document.getElementById("tile-source").hidden = false;
  onViewChange.push(showTiles);
  for (const id of ["base-map", "tile-address"]) {
    document.getElementById(id).onchange = () => {
      document.getElementById("tile-trouble").hidden = true;
      show(view);
    };
  }
}
