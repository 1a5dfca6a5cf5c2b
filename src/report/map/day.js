// The slider, which shows where each aircraft is at a time of the day.
const flightsByAircraft = new Map();
for (const route of map.querySelectorAll("[data-flight]")) {
  const flight = JSON.parse(route.dataset.flight);
  if (!flightsByAircraft.has(flight.aircraft)) flightsByAircraft.set(flight.aircraft, []);
  flightsByAircraft.get(flight.aircraft).push(flight);
}
for (const flights of flightsByAircraft.values()) flights.sort((a, b) => a.moments[0][0] - b.moments[0][0]);

// A moment is a time, x, y and a height.
function momentAt(timeS, from, to) {
  const share = to[0] > from[0] ? Math.min(Math.max((timeS - from[0]) / (to[0] - from[0]), 0), 1) : 1;
  return from.map((value, index) => value + (to[index] - value) * share);
}

function whereabouts(flights, timeS) {
  const index = flights.findIndex((flight) => flight.moments.at(-1)[0] > timeS);
  if (index < 0) return { moment: flights.at(-1).moments.at(-1), words: "has finished" };
  const { moments, name, arriveS } = flights[index];
  if (timeS < arriveS) {
    const landing = index > 0 ? flights[index - 1].moments.at(-1) : moments[0];
    return { moment: momentAt(timeS, landing, [arriveS, ...moments[0].slice(1)]), words: `is on its way to ${name}` };
  }
  if (timeS <= moments[0][0]) return { moment: moments[0], words: `is on the ground before ${name}` };
  const next = moments.findIndex((moment) => moment[0] > timeS);
  const moment = momentAt(timeS, moments[next - 1], moments[next]);
  return { moment, words: `flies ${name}, at ${Math.round(moment[3])} m` };
}

function showDay() {
  const timeS = Number(document.getElementById("clock").value);
  const fleet = document.getElementById("fleet");
  const twoDigits = (figure) => String(Math.floor(figure) % 60).padStart(2, "0");
  const lines = [`${Math.floor(timeS / 3600)}:${twoDigits(timeS / 60)}:${twoDigits(timeS)}`];
  fleet.replaceChildren();
  for (const [aircraft, flights] of [...flightsByAircraft].sort((a, b) => a[0] - b[0])) {
    const { moment: [, x, y], words } = whereabouts(flights, timeS);
    lines.push(`${flightsByAircraft.size > 1 ? `Aircraft ${aircraft}` : "The aircraft"} ${words}`);
    // At the start it would hide the depot.
    if (timeS === 0) continue;
    svgElement("circle", { class: "aircraft mark", r: 6, style: `--x: ${x}px; --y: ${y}px` }, fleet);
    if (flightsByAircraft.size > 1) svgElement("text", { class: "shown", x, y, dx: "0.9em" }, fleet).textContent = aircraft;
  }
  document.getElementById("whereabouts").textContent = lines.join(" · ");
}

if (flightsByAircraft.size > 0) {
  document.getElementById("day").hidden = false;
  document.getElementById("clock").oninput = showDay;
  showDay();
}
