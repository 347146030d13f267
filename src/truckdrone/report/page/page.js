// What the page does when it is touched. The chosen team is kept in its address, as #van=ID.
const byId = (id) => document.getElementById(id);
const map = byId("map");
const sheets = [...document.querySelectorAll(".sheet")];
const PRINTED_MAP = [700, 400];
let chosen = null; // all teams
let found = null; // a site
let view;

// ---- The map ----

const frameSize = () => [byId("frame").clientWidth, byId("frame").clientHeight];

function show(wanted) {
  view = wanted;
  drawMap(map, view, chosen, found);
  if (tiles) byId("tiles").replaceChildren(...tilesFor(view));
}

// What was at one pixel comes to another, and is so much larger.
function move(from, to, factor = 1) {
  const [x, y] = offScreen(view, from);
  const scale = Math.min(Math.max(view.scale * factor, 1e-4), 1e4);
  show({ ...view, scale, x: x - (to[0] - view.width / 2) / scale, y: y - (to[1] - view.height / 2) / scale });
}

const zoom = (factor) => move([view.width / 2, view.height / 2], [view.width / 2, view.height / 2], factor);

function pixelOf({ clientX, clientY }) {
  const { left, top } = map.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

function siteAt([x, y]) {
  const distances = area.sites.map(({ point }) => onScreen(view, point)).map(([east, south]) => Math.hypot(east - x, south - y));
  const nearest = distances.reduce((best, distance, site) => (distance < distances[best] ? site : best), 0);
  return distances[nearest] < 16 ? nearest : null;
}

function tell(site) {
  byId("tip").hidden = site === null;
  if (site !== null) byId("tip").textContent = [area.sites[site].name, ...area.sites[site].about].join("\n");
}

// One finger and the bare wheel are left to scroll the page.
function followGestures() {
  let last = null;
  map.onpointermove = (event) => {
    const pixel = pixelOf(event);
    if (event.pointerType !== "mouse") return;
    if (event.buttons === 1 && last) move(last, pixel);
    else tell(siteAt(pixel) ?? found);
    last = pixel;
  };
  map.onclick = (event) => tell(siteAt(pixelOf(event)));
  const wheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    move(pixelOf(event), pixelOf(event), event.deltaY < 0 ? 1.25 : 0.8);
  };
  let fingers = null;
  const touch = (event) => {
    if (event.touches.length !== 2) return;
    event.preventDefault();
    const [one, other] = [...event.touches].map(pixelOf);
    const now = { middle: one.map((value, axis) => (value + other[axis]) / 2), apart: Math.hypot(one[0] - other[0], one[1] - other[1]) || 1 };
    if (event.type === "touchmove" && fingers) move(fingers.middle, now.middle, now.apart / fingers.apart);
    fingers = now;
  };
  map.addEventListener("wheel", wheel, { passive: false });
  for (const type of ["touchstart", "touchmove"]) map.addEventListener(type, touch, { passive: false });
  byId("closer").onclick = () => zoom(2);
  byId("further").onclick = () => zoom(0.5);
  byId("whole").onclick = () => show(viewOf(area.sites.map(({ point }) => point), ...frameSize()));
}

// ---- Choosing a team ----

function choose() {
  const name = new URLSearchParams(location.hash.slice(1)).get("van");
  const team = Object.keys(area.teams).find((team) => area.teams[team].name === name);
  const isOnly = Object.keys(area.teams).length === 1;
  chosen = team === undefined ? null : Number(team);
  byId("teams").value = team ?? "";
  byId("hint").hidden = chosen !== null || isOnly;
  document.body.classList.toggle("driver", chosen !== null);
  for (const sheet of sheets) sheet.classList.toggle("chosen", isOnly || sheet.dataset.team === team);
  show(viewOfTeam(chosen, ...frameSize()));
  document.dispatchEvent(new Event("chosen"));
}

// ---- Finding a customer ----

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
const dialled = (text) => text.replace("(0)", "").replace(/\D/g, "").replace(/^0+/, "");
const rows = [...byId("customers").querySelectorAll("tbody tr")].map((row) => {
  const cells = [...row.cells].map((cell) => plain(cell.textContent));
  return { row, id: cells[0], text: cells.join("\n"), numbers: cells.map(dialled).filter((digits) => digits.length > 4) };
});

// A caller's number may come with its country's code, or be written in other groups.
function matching(query) {
  const [words, digits] = [query.split(/[\s,]+/), /^[\d\s+()./-]+$/.test(query) ? dialled(query) : ""];
  const isCalling = (numbers) => digits.length > 4 && numbers.some((own) => own.includes(digits) || (own.length > 6 && digits.endsWith(own)));
  const tests = [
    ({ id }) => id === query,
    ({ text, numbers }) => text.includes(query) || isCalling(numbers),
    ({ text }) => words.every((word) => text.includes(word)),
  ];
  return tests.map((test) => rows.filter(test)).find((matches) => matches.length) ?? [];
}

function pointAt(row) {
  found = row ? area.sites.findIndex(({ name }) => name === row.dataset.place) : null;
  tell(found);
  const point = row && area.sites[found].point;
  show(point && !isInside(view, onScreen(view, point)) ? { ...view, x: point[0], y: point[1] } : view);
}

function find() {
  const query = plain(byId("find").value);
  const matches = new Set(query ? matching(query) : rows);
  for (const entry of rows) entry.row.hidden = !matches.has(entry);
  byId("count").textContent = query ? `${matches.size} of ${rows.length}` : "";
  const [first] = matches;
  pointAt(query && first && [...matches].every(({ row }) => row.dataset.place === first.row.dataset.place) ? first.row : null);
}

// ---- Printing ----

function preparePaper() {
  const quoted = (text) => `"${[...text].map((letter) => `\\${letter.codePointAt(0).toString(16)} `).join("")}"`;
  const footer = (team, name) => `.sheet[data-team="${team}"] { page: team${team}; }
    @page team${team} { @bottom-left { content: ${quoted(`${document.title}: ${name}`)}; font: 9pt system-ui, sans-serif; } }`;
  byId("footers").textContent = Object.entries(area.teams).map(([team, { name }]) => footer(team, name)).join("\n");
  for (const sheet of sheets) {
    const team = Number(sheet.dataset.team);
    if (isShown(chosen, team)) drawMap(sheet.querySelector("svg"), viewOfTeam(team, ...PRINTED_MAP), team);
  }
}

// ---- Setting out ----

followGestures();
byId("teams").onchange = ({ target: { value } }) => {
  location.hash = value ? `van=${encodeURIComponent(area.teams[value].name)}` : "all";
};
addEventListener("hashchange", () => {
  choose();
  (chosen === null ? document.body : byId("area")).scrollIntoView();
});
addEventListener("resize", () => frameSize()[0] && show({ ...view, width: frameSize()[0], height: frameSize()[1] }));
addEventListener("beforeprint", preparePaper);
byId("find").oninput = find;
for (const { row } of rows) row.onfocus = () => pointAt(row);
choose();
