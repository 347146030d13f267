// What the report does: `figures` and `tiles` stand before this. A team is a vehicle with the drones that it carries or supplies.
const DIMMED = 0.12;
const NUMBER_PIXELS = 19;

const byId = (id) => document.getElementById(id);
const map = byId("map");
const { stops, view, length, unit } = figures.map.layout.meta;
const rowTeams = figures.timeline.layout.meta;
let chosen = null; // all teams

const isShown = (team) => chosen === null || team === null || team === chosen;
const ranges = () => [map.layout.xaxis.range, map.layout.yaxis.range];
const plotBox = () => map.querySelector(".nsewdrag").getBoundingClientRect();

// ---- The map ----

// As many as have room, the most prominent first.
function numberStops() {
  const [[west, east], [south, north]] = ranges();
  const { width, height } = plotBox();
  const room = NUMBER_PIXELS * (chosen === null && stops.length > 300 ? 1.6 : 1);
  const placed = [];
  for (const stop of stops.filter(({ team }) => isShown(team))) {
    const x = ((stop.point[0] - west) / (east - west)) * width;
    const y = ((stop.point[1] - south) / (north - south)) * height;
    const isInside = x > 0 && x < width && y > 0 && y < height;
    if (isInside && placed.every((other) => Math.hypot(other.x - x, other.y - y) >= room)) placed.push({ x, y, stop });
  }
  const column = (pick) => [placed.map(({ stop }) => pick(stop))];
  const update = {
    x: column((stop) => stop.point[0]),
    y: column((stop) => stop.point[1]),
    text: column((stop) => String(stop.number)),
    "marker.color": column((stop) => stop.colour),
  };
  return Plotly.restyle(map, update, map.data.length - 1);
}

function drawScale() {
  const [[west, east]] = ranges();
  const perPixel = ((east - west) * length) / plotBox().width;
  const power = 10 ** Math.floor(Math.log10(130 * perPixel));
  const shown = power * [5, 2, 1].find((digit) => digit * power <= 130 * perPixel);
  const [number, name] = unit === "km" && shown < 1 ? [1000 * shown, "m"] : [shown, unit];
  byId("scale").style.width = `${shown / perPixel}px`;
  byId("scale").textContent = `${Number(number.toPrecision(1))} ${name}`;
}

// Each of Web Mercator's tiles is stretched to its own corners. Past the date line the columns begin again.
function drawTiles() {
  const [[west, east], [south, north]] = ranges();
  const { width, height } = plotBox();
  const zoom = Math.max(0, Math.min(19, Math.round(Math.log2((360 * width) / (256 * (east - west))))));
  const count = 2 ** zoom;
  const inRange = (index) => Math.max(0, Math.min(count - 1, Math.floor(count * index)));
  const column = (lon) => Math.floor(count * Math.max(-1, Math.min(2, lon / 360 + 0.5)));
  const row = (lat) => inRange(0.5 - Math.asinh(Math.tan((Math.max(-85, Math.min(85, lat)) * Math.PI) / 180)) / (2 * Math.PI));
  const left = (x) => ((360 * (x / count - 0.5) - west) / (east - west)) * width;
  const latitude = (y) => (Math.atan(Math.sinh(Math.PI * (1 - (2 * y) / count))) * 180) / Math.PI;
  const top = (y) => ((north - latitude(y)) / (north - south)) * height;
  const images = [];
  for (let x = column(west); x <= column(east); x++) {
    for (let y = row(north); y <= row(south); y++) {
      const image = new Image();
      image.src = tiles.replace("{z}", zoom).replace("{x}", (x + count) % count).replace("{y}", y);
      image.alt = "";
      image.style.cssText = `left:${left(x)}px;top:${top(y)}px;width:${left(x + 1) - left(x)}px;height:${top(y + 1) - top(y)}px`;
      images.push(image);
    }
  }
  byId("tiles").replaceChildren(...images);
}

function afterMoving() {
  drawScale();
  if (tiles) drawTiles();
  return numberStops();
}

// Widens one side of the box to the frame's shape, since plotly might cut the other.
function show([[west, south], [east, north]]) {
  const { width, height } = plotBox();
  const aspect = figures.map.layout.yaxis.scaleratio;
  const perPixel = Math.max((east - west) / width, ((north - south) * aspect) / height);
  const around = (low, high, span) => [(low + high - span) / 2, (low + high + span) / 2];
  return Plotly.relayout(map, {
    "xaxis.range": around(west, east, perPixel * width),
    "yaxis.range": around(south, north, (perPixel * height) / aspect),
  });
}

function boxRound(points) {
  const sides = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [low, high] = [Math.min, Math.max].map((end) => sides.map((values) => values.reduce((a, b) => end(a, b))));
  const margin = (axis) => 0.08 * (high[axis] - low[axis]) + 0.02 * (view[1][axis] - view[0][axis]);
  return [low.map((value, axis) => value - margin(axis)), high.map((value, axis) => value + margin(axis))];
}

function sitesOf(isWanted) {
  const marked = map.data.filter((trace) => trace.customdata);
  return marked.flatMap((trace) => trace.customdata.flatMap((team, at) => (isWanted(team) ? [[trace.x[at], trace.y[at]]] : [])));
}

function zoom(factor) {
  const [x, y] = ranges().map(([low, high]) => [-1, 1].map((side) => (low + high + side * factor * (high - low)) / 2));
  return show([0, 1].map((end) => [x[end], y[end]]));
}

// plotly knows one finger only.
function zoomByPinching() {
  let apart = 0;
  const follow = (event) => {
    if (event.touches.length !== 2) return;
    const [one, other] = event.touches;
    const now = Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
    if (event.type === "touchmove" && apart && now) zoom(apart / now);
    apart = now;
    event.stopPropagation();
  };
  for (const type of ["touchstart", "touchmove"]) byId("frame").addEventListener(type, follow, true);
}

// ---- Choosing a team ----

function showTimeline() {
  const rows = rowTeams.flatMap((team, row) => (isShown(team) ? [row] : []));
  return Plotly.relayout("timeline", {
    height: 75 + rows.length * (rows.length < 12 ? 32 : 18),
    "yaxis.range": [(rows.at(-1) ?? 0) + 0.5, (rows[0] ?? 0) - 0.5],
  });
}

function choose(team) {
  chosen = team;
  const buttons = [...byId("teams").children];
  const teamOf = (element) => (element.dataset.team ? Number(element.dataset.team) : null);
  for (const button of buttons) button.setAttribute("aria-pressed", teamOf(button) === team);
  for (const sheet of document.querySelectorAll(".sheet")) sheet.classList.toggle("chosen", !buttons.length || teamOf(sheet) === team);
  byId("hint").hidden = team !== null || !buttons.length;
  for (const trace of map.data) {
    if (trace.meta !== undefined) trace.opacity = isShown(trace.meta) ? 1 : DIMMED;
    if (trace.customdata) trace.marker.opacity = trace.customdata.map((own) => (isShown(own) ? 1 : DIMMED));
  }
  Plotly.redraw(map);
  showTimeline();
  const own = sitesOf((other) => team !== null && other === team);
  return show(own.length > 1 ? boxRound(own) : view);
}

// ---- Setting out ----

async function start() {
  const numbers = { x: [], y: [], name: "stop numbers", mode: "markers+text", hoverinfo: "skip" };
  figures.map.data.push({ ...numbers, marker: { size: NUMBER_PIXELS - 1 }, textfont: { color: "white", size: 10 } });
  for (const [id, { data, layout }] of Object.entries(figures)) {
    const isMap = id === "map";
    const bar = { displaylogo: false, showSendToCloud: false, modeBarButtonsToRemove: ["select2d", "lasso2d"] };
    await Plotly.newPlot(id, data, layout, { responsive: true, ...(isMap ? { scrollZoom: true, displayModeBar: false, doubleClick: false } : bar) });
  }
  map.on("plotly_relayout", afterMoving);
  map.on("plotly_click", ({ points: [{ customdata: team }] }) => {
    if (Number.isInteger(team) && team !== chosen && byId("teams").children.length) choose(team);
  });
  for (const button of byId("teams").children) button.onclick = () => choose(button.dataset.team ? Number(button.dataset.team) : null);
  byId("closer").onclick = () => zoom(0.5);
  byId("further").onclick = () => zoom(2);
  byId("whole").onclick = () => show(boxRound(sitesOf(() => true)));
  zoomByPinching();
  matchMedia("print").addEventListener("change", () => {
    Plotly.relayout(map, { autosize: true });
    choose(null);
  });
  await choose(null);
  document.body.dataset.ready = "yes";
}

start();
