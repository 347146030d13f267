// Draws `area`, which map_data.py has written. A team is a vehicle with the drones that it carries or supplies.
// A view has the point at its middle, the pixels for a unit, and its size in pixels.
const ARROWS_APART = 130, SHORTEST_FOR_ARROW = 36, MOST_NAMED_TEAMS = 40, MOST_IN_A_BADGE = 6;
const SHAPES = {
  s: [[-1, -1], [1, -1], [1, 1], [-1, 1]],
  D: [[0, -1.3], [1.3, 0], [0, 1.3], [-1.3, 0]],
  "^": [[0, -1.2], [1.1, 0.8], [-1.1, 0.8]],
  v: [[0, 1.2], [1.1, -0.8], [-1.1, -0.8]],
  o: around(12, () => 1),
  "*": around(10, (corner) => (corner % 2 ? 0.5 : 1.2)),
  X: around(8, (corner) => (corner % 2 ? 1.5 : 0.45)),
};
const crowding = Math.min(1, Math.max(0.6, (60 / area.sites.length) ** 0.3));

function around(count, radius) {
  const angle = (corner) => (2 * Math.PI * corner) / count;
  return Array.from({ length: count }, (_, at) => [radius(at) * Math.sin(angle(at)), -radius(at) * Math.cos(angle(at))]);
}

function shape(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  for (const child of children) element.append(child);
  return element;
}

const outline = (points) => `M${points.join("L")}`;
const onScreen = (view, [x, y]) => [(x - view.x) * view.scale + view.width / 2, (y - view.y) * view.scale + view.height / 2];
const offScreen = (view, [x, y]) => [(x - view.width / 2) / view.scale + view.x, (y - view.height / 2) / view.scale + view.y];
const isInside = (view, [x, y]) => x > 0 && x < view.width && y > 0 && y < view.height;
const isShown = (team, own) => team === null || own === team;
const ground = shape("g", { id: "ground", fill: "none" }, ...area.ground.map((attributes) => shape("path", attributes)));
for (const line of area.lines) line.d = line.ways.map(outline).join("");

// The margins keep stops clear of the buttons at the side.
function viewOf(points, width, height, margins = [62, 30]) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]).sort((a, b) => a - b));
  const spans = [xs, ys].map((values) => values.at(-1) - values[0] || 20);
  const scale = Math.min((width - 2 * margins[0]) / spans[0], (height - 2 * margins[1]) / spans[1]);
  return { x: (xs[0] + xs.at(-1)) / 2, y: (ys[0] + ys.at(-1)) / 2, scale, width, height };
}

function viewOfTeam(team, width, height) {
  const points = area.lines.filter((line) => line.team === team).flatMap((line) => line.ways.flat());
  return points.length ? viewOf(points, width, height) : viewOf(area.view, width, height, [0, 0]);
}

// They are spaced along the whole way, since one round a zone or through streets has many short pieces.
function arrows(view, line, size) {
  let d = "";
  for (const way of line.ways) {
    const points = way.map((point) => onScreen(view, point));
    const lengths = points.slice(1).map(([x, y], at) => Math.hypot(x - points[at][0], y - points[at][1]));
    const whole = lengths.reduce((sum, length) => sum + length, 0);
    let untilNext = whole < SHORTEST_FOR_ARROW ? Infinity : Math.min(whole * 0.3, ARROWS_APART / 4);
    lengths.forEach((length, at) => {
      const [from, to] = [points[at], points[at + 1]];
      const [x, y] = [0, 1].map((axis) => (from[axis] + to[axis]) / 2);
      const [east, south] = [0, 1].map((axis) => (size * (to[axis] - from[axis])) / length);
      const hasRoom = length > 3 * size || untilNext < -ARROWS_APART / 2;
      untilNext -= length;
      if (untilNext > 0 || !length || !hasRoom) return;
      untilNext = ARROWS_APART;
      const corners = [[x + east, y + south], [x - east - 0.8 * south, y - south + 0.8 * east], [x - east + 0.8 * south, y - south - 0.8 * east]];
      if (isInside(view, [x, y])) d += `${outline(corners)}Z`;
    });
  }
  return shape("path", { class: "arrows", d, fill: line.colour });
}

function markers(view, group, sites, look) {
  const radius = 0.7 * group.size * (group.size > 7 ? 1 : crowding);
  const points = sites.map((site) => onScreen(view, area.sites[site].point)).filter((point) => isInside(view, point));
  const corners = ([x, y]) => SHAPES[group.marker].map(([east, south]) => [(x + radius * east).toFixed(1), (y + radius * south).toFixed(1)]);
  return shape("path", { class: look, d: points.map((point) => `${outline(corners(point))}Z`).join(""), fill: group.fill, stroke: group.edge });
}

// As many as have room, the most prominent first. Stops at one place share a badge, and so do a chosen team's that touch.
function badges(view, team) {
  const placed = [];
  const room = team === null && area.stops.length > 300 ? 1.6 : 1;
  const widthOf = (badge) => Math.max(20, 8 + 7 * textOf(badge).length);
  const textOf = ({ numbers }) => numbers.toSorted((a, b) => a - b).slice(0, MOST_IN_A_BADGE).join(", ") + (numbers.length > MOST_IN_A_BADGE ? "…" : "");
  for (const stop of area.stops.filter((stop) => isShown(team, stop.team))) {
    const [x, y] = onScreen(view, area.sites[stop.site].point);
    const other = placed.find((badge) => Math.abs(badge.y - y) < 19 * room && Math.abs(badge.x - x) < (badge.width / 2 + 10) * room);
    if (other && (team !== null || (other.x === x && other.y === y))) {
      other.numbers.push(stop.number);
      other.width = widthOf(other);
    } else if (!other && isInside(view, [x, y])) {
      placed.push({ x, y, numbers: [stop.number], width: widthOf({ numbers: [stop.number] }), colour: area.teams[stop.team].colour });
    }
  }
  return placed.map((badge) => {
    const { x, y, width, colour } = badge;
    const frame = { x: x - width / 2, y: y - 9, width, height: 18, rx: 9, fill: "white", stroke: colour, "stroke-width": 2 };
    return shape("g", { class: "badge" }, shape("rect", frame), shape("text", { x, y }, textOf(badge)));
  });
}

// Colours alone do not tell many teams apart, so each has its name where it is furthest from its start.
function teamNames(view) {
  const teams = Object.entries(area.teams);
  return (teams.length > 1 && teams.length <= MOST_NAMED_TEAMS ? teams : []).flatMap(([team, { name, colour }]) => {
    const points = area.lines.find((line) => line.team === Number(team)).ways.flat().map((point) => onScreen(view, point));
    const far = ([x, y]) => Math.hypot(x - points[0][0], y - points[0][1]);
    const [furthest] = points.filter((point) => isInside(view, point)).sort((a, b) => far(b) - far(a));
    if (!furthest) return [];
    const x = Math.min(Math.max(furthest[0], 4 * name.length), view.width - 4 * name.length);
    return shape("text", { class: "label team", x, y: furthest[1] + (furthest[1] < 30 ? 18 : -18), fill: colour }, name);
  });
}

function scaleBar(view) {
  const perPixel = area.length / view.scale;
  const power = 10 ** Math.floor(Math.log10(130 * perPixel));
  const shown = power * [5, 2, 1].find((digit) => digit * power <= 130 * perPixel);
  const [number, unit] = area.unit === "km" && shown < 1 ? [1000 * shown, "m"] : [shown, area.unit];
  const [width, y] = [shown / perPixel, view.height - 10];
  const text = shape("text", { class: "label", x: 12 + width / 2, y: y - 10 }, `${Number(number.toPrecision(1))} ${unit}`);
  return shape("g", { class: "scale" }, shape("path", { d: `M12,${y - 5}v5h${width}v-5`, fill: "none", stroke: "#222" }), text);
}

function ring(view, site, look, colour) {
  const [cx, cy] = onScreen(view, area.sites[site].point);
  return shape("circle", { class: look, cx, cy, r: 17, fill: "none", stroke: colour, "stroke-width": 3.5, "data-place": area.sites[site].name });
}

// Only one map can hold the ground itself, and the others refer to it.
function drawMap(svg, view, team, found = null) {
  const size = team === null ? crowding : 1;
  const lines = area.lines.filter((line) => isShown(team, line.team));
  const path = (line) => {
    const look = { stroke: line.colour, "stroke-width": (line.flown ? 1.5 : 3) * size, "stroke-dasharray": line.flown ? "5 3" : "none" };
    return shape("path", { d: line.d, "data-team": line.team, ...look });
  };
  const others = shape("g", { class: "dimmed" }, ...area.lines.filter((line) => !isShown(team, line.team)).map(path));
  const transform = `translate(${onScreen(view, [0, 0])}) scale(${view.scale})`;
  const below = svg.id === "map" ? ground : shape("use", { href: "#ground" });
  const isOwn = (site) => team === null || area.sites[site].teams.includes(team);
  svg.setAttribute("viewBox", `0 0 ${view.width} ${view.height}`);
  svg.replaceChildren(
    shape("g", { class: "world", transform }, below, others, shape("g", { class: "shown" }, ...lines.map(path))),
    ...area.groups.map((group) => markers(view, group, group.sites.filter((site) => !isOwn(site)), "dimmed")),
    ...lines.map((line) => arrows(view, line, (line.flown ? 4 : 6) * size)),
    ...area.groups.map((group) => markers(view, group, group.sites.filter(isOwn), "")),
    ...badges(view, team),
    ...(team === null ? teamNames(view) : []),
    ...area.faults.filter((fault) => isShown(team, fault.team)).map((fault) => ring(view, fault.site, "fault", "#c00")),
    ...(found === null ? [] : [ring(view, found, "found", "#0040ff")]),
    scaleBar(view),
  );
}

// Each of Web Mercator's tiles is stretched to its own corners. Past the date line the columns begin again.
function tilesFor(view) {
  const onGlobe = (pixel) => offScreen(view, pixel).map((value, axis) => value / area.scale[axis] + area.corner[axis]);
  const [[west, north], [east, south]] = [onGlobe([0, 0]), onGlobe([view.width, view.height])];
  const zoom = Math.max(0, Math.min(19, Math.round(Math.log2((360 * view.width) / (256 * (east - west))))));
  const count = 2 ** zoom;
  const inRange = (index) => Math.max(0, Math.min(count - 1, Math.floor(count * index)));
  const column = (lon) => Math.floor(count * Math.max(-1, Math.min(2, lon / 360 + 0.5)));
  const row = (lat) => inRange(0.5 - Math.asinh(Math.tan((Math.max(-85, Math.min(85, lat)) * Math.PI) / 180)) / (2 * Math.PI));
  const left = (x) => (100 * (360 * (x / count - 0.5) - west)) / (east - west);
  const latitude = (y) => (Math.atan(Math.sinh(Math.PI * (1 - (2 * y) / count))) * 180) / Math.PI;
  const top = (y) => (100 * (north - latitude(y))) / (north - south);
  const images = [];
  for (let x = column(west); x <= column(east); x++) {
    for (let y = row(north); y <= row(south); y++) {
      const image = new Image();
      image.src = tiles.replace("{z}", zoom).replace("{x}", (x + count) % count).replace("{y}", y);
      image.alt = "";
      image.style.cssText = `left:${left(x)}%;top:${top(y)}%;width:${left(x + 1) - left(x)}%;height:${top(y + 1) - top(y)}%`;
      images.push(image);
    }
  }
  return images;
}
