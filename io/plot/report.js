// The report's two pictures. io/plot/scene.h and html.h describe the arrays in the data.

const byId = id => document.getElementById(id);

function decode(text, Type) {
  return new Type(Uint8Array.from(atob(text), sign => sign.charCodeAt(0)).buffer);
}

const data = JSON.parse(byId("data").textContent);
const stride = 1 + 2 * data.axes.length;
for (const layer of data.layers) {
  layer.boxes = decode(layer.boxes, Float64Array);
  for (const grid of layer.grids) grid.patches = decode(grid.patches, Uint16Array);
}
data.axes.forEach((axis, index) => {
  axis.index = index;
  axis.name = byId("across").options[index].textContent;
  if (axis.showsKinds) axis.labels = data.layers.map(layer => layer.name);
});

// The boxes.

let shown; // copies of the two axes, with the ranges in view
let view; // their chart

// Calls visit(xLo, xHi, yLo, yHi, order) for each box or patch of a layer.
function eachBox(layer, visit) {
  const [a, b] = shown.map(axis => axis.index), {boxes} = layer;
  for (let at = 0; at < boxes.length; at += stride) {
    const x = at + 1 + 2 * a, y = at + 1 + 2 * b;
    visit(boxes[x], boxes[x + 1], boxes[y], boxes[y + 1], boxes[at]);
  }
  if (!layer.grids.length) return;
  const later = Math.max(a, b);
  const {side, patches} = layer.grids[later * (later - 1) / 2 + Math.min(a, b)];
  const edge = (axis, cell) => {
    if (axis.isOpen && cell % side === 0) return cell ? Infinity : -Infinity;
    return axis.lo + (axis.hi - axis.lo) * (cell / side);
  };
  const [x, y] = a < b ? [0, 2] : [2, 0], across = data.axes[a], up = data.axes[b];
  for (let at = 0; at < patches.length; at += 4) {
    visit(edge(across, patches[at + x]), edge(across, patches[at + x + 1]),
          edge(up, patches[at + y]), edge(up, patches[at + y + 1]));
  }
}

function drawMarker(pen, kind, x, y, radius) {
  pen.beginPath();
  if (kind === "certified") {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  } else if (kind === "undecided") {
    for (const [i, j] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) pen.lineTo(x + i * radius, y + j * radius);
  } else {
    pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  }
  pen.fill();
}

function drawLayer(pen, layer) {
  const isWhole = !layer.grids.length, isCertified = layer.name === "certified";
  const marksSpecks = isWhole && (isCertified ? layer.boxes.length <= 1000 * stride : data.total <= 200);
  const least = isCertified || data.total <= 200 ? 2 : 1.2;
  pen.fillStyle = layer.fill;
  pen.strokeStyle = layer.edge;
  pen.lineWidth = 0.5;
  const specks = [], larger = [];
  eachBox(layer, (xLo, xHi, yLo, yHi) => {
    const left = view.x(xLo), right = view.x(xHi), top = view.y(yHi), bottom = view.y(yLo);
    if (right < view.left || left > view.right || bottom < view.top || top > view.bottom) return;
    const x = (left + right) / 2, y = (top + bottom) / 2;
    if (marksSpecks) (right - left < 3 && bottom - top < 3 ? specks : larger).push({x, y, left, right, top, bottom});
    // The overlap hides the seams between neighbours.
    const width = Math.max(right - left + 0.8, least), height = Math.max(bottom - top + 0.8, least);
    pen.fillRect(x - width / 2, y - height / 2, width, height);
    if (isWhole && !data.isProjection && width > 4 && height > 4) pen.strokeRect(left, top, right - left, bottom - top);
  });
  // A speck among the larger pieces of a curve is no result of its own.
  for (const {x, y} of specks) {
    const isNear = box => box.left < x + 12 && x < box.right + 12 && box.top < y + 12 && y < box.bottom + 12;
    if (!larger.some(isNear)) drawMarker(pen, layer.name, x, y, 4);
  }
}

function rampColour(share) {
  const place = share * (data.ramp.length - 1), below = Math.min(Math.floor(place), data.ramp.length - 2);
  const channel = shift => {
    const from = data.ramp[below] >> shift & 255, to = data.ramp[below + 1] >> shift & 255;
    return from + (to - from) * (place - below);
  };
  return `rgb(${[16, 8, 0].map(channel)})`;
}

// The first samples are the best spread, so they go on top.
function drawSamples(pen, layers) {
  const samples = [], radius = data.total <= 500 ? 4 : data.total <= 5000 ? 2.5 : 1.5;
  for (const layer of layers) {
    eachBox(layer, (xLo, xHi, yLo, yHi, order) =>
      samples.push({name: layer.name, order, x: view.x(xLo / 2 + xHi / 2), y: view.y(yLo / 2 + yHi / 2)}));
  }
  for (const {name, order, x, y} of samples.sort((a, b) => b.order - a.order)) {
    pen.fillStyle = rampColour(order / Math.max(data.total - 1, 1));
    drawMarker(pen, name, x, y, radius);
    pen.fillStyle = "#222";
    if (order < 20) pen.fillText(order + 1, x + 4, y - 5);
  }
}

function drawView() {
  const layers = data.order.map(kind => data.layers[kind]).filter(layer => byId(layer.name).checked);
  const isInOrder = layer => data.areSamples && !layer.grids.length;
  const gridded = layers.filter(layer => layer.grids.length).map(layer => layer.name);
  view = new Chart(byId("view"), ...shown);
  view.draw(pen => {
    for (const layer of layers) if (!isInOrder(layer)) drawLayer(pen, layer);
    drawSamples(pen, layers.filter(isInOrder));
  });
  byId("remarks").textContent = [
    !data.total && "There are no boxes to draw.",
    layers.some(isInOrder) && "Samples run from dark (first) to yellow (last). " +
      "Circles are certified, squares inner, and diamonds undecided.",
    data.total && data.isProjection && "Other variables are left out, so boxes overlap.",
    gridded.length && `The ${gridded.join(" and ")} boxes are merged on a grid, which shows at a deep zoom.`,
    shown.some(axis => axis.isOpen) && "Some boxes are unbounded.",
  ].filter(Boolean).join(" ");
}

function resetView() {
  byId("pointer").textContent = "";
  shown = ["across", "up"].map(id => ({...data.axes[byId(id).selectedIndex]}));
  drawView();
}

// Choosing the variable of the other axis swaps the two.
function choose(id, otherId, before) {
  if (byId(id).selectedIndex === byId(otherId).selectedIndex) byId(otherId).selectedIndex = before.index;
  resetView();
}

// Scales the ranges about the given shares of them, and shifts them by shares of their widths.
function move(factor, about = [0.5, 0.5], shift = [0, 0]) {
  shown.forEach((axis, i) => {
    if (axis.showsKinds) return;
    const width = axis.hi - axis.lo, lo = axis.lo + width * (about[i] * (1 - factor) + shift[i]);
    const hi = lo + width * factor;
    if (hi - lo > Math.max(1e-14 * Math.abs(lo), 1e-290) && hi - lo < 1e305) Object.assign(axis, {lo, hi});
  });
  drawView();
}

function listen() {
  const canvas = byId("view"), sharesOf = event => view.sharesAt(event.offsetX, event.offsetY);
  let held = null;
  canvas.addEventListener("wheel", event => {
    event.preventDefault();
    move(event.deltaY < 0 ? 0.8 : 1.25, sharesOf(event));
  }, {passive: false});
  canvas.onpointerdown = event => { held = sharesOf(event); };
  canvas.onpointerup = canvas.onpointerleave = () => { held = null; };
  canvas.onpointermove = event => {
    const shares = sharesOf(event);
    if (held) {
      move(1, shares, held.map((share, i) => share - shares[i]));
      held = sharesOf(event);
    }
    byId("pointer").textContent = shown.flatMap((axis, i) => axis.showsKinds ? [] :
      `${axis.name} = ${(axis.lo + shares[i] * (axis.hi - axis.lo)).toPrecision(7)}`).join(", ");
  };
  canvas.onkeydown = event => {
    const shift = {ArrowLeft: [-0.1, 0], ArrowRight: [0.1, 0], ArrowDown: [0, -0.1], ArrowUp: [0, 0.1]}[event.key];
    if (!shift) return;
    event.preventDefault();
    move(1, undefined, shift);
  };
  canvas.ondblclick = byId("reset").onclick = resetView;
  byId("in").onclick = () => move(0.5);
  byId("out").onclick = () => move(2);
  byId("across").onchange = () => choose("across", "up", shown[0]);
  byId("up").onchange = () => choose("up", "across", shown[1]);
  byId("kinds").onchange = drawView;
  byId("measure").onchange = drawProgress;
  window.onresize = () => { drawView(); drawProgress(); };
}

// Progress.

const milestones = decode(data.milestones, Float64Array);
const MILESTONE = {seconds: 0, nodes: 1, boxes: 2, volume: 5, size: 8};

function seriesOf(column, name, colour) {
  const points = [];
  for (let at = 0; at < milestones.length; at += MILESTONE.size) {
    if (Number.isFinite(milestones[at + column])) points.push([milestones[at], milestones[at + column]]);
  }
  return {name, colour, points, most: Math.max(0, ...points.map(point => point[1]))};
}

function drawProgress() {
  const measure = byId("measure").value;
  const series = (measure === "nodes" ? [seriesOf(MILESTONE.nodes, "nodes", "#333")] :
    data.layers.slice(0, 3).map((layer, kind) => seriesOf(MILESTONE[measure] + kind, layer.name, layer.edge)))
    .filter(line => line.most > 0);
  const chart = new Chart(byId("progress"),
    {name: "seconds", lo: 0, hi: 1.02 * milestones.at(-MILESTONE.size) || 1},
    {name: measure, lo: 0, hi: 1.08 * Math.max(0, ...series.map(line => line.most)) || 1, isInteger: measure !== "volume"});
  chart.draw(pen => series.forEach(({name, colour, points}, i) => {
    pen.fillStyle = pen.strokeStyle = colour;
    pen.lineWidth = 2;
    pen.beginPath();
    for (const [seconds, value] of points) pen.lineTo(chart.x(seconds), chart.y(value));
    pen.stroke();
    for (const [seconds, value] of points.length <= 30 ? points : []) {
      drawMarker(pen, "certified", chart.x(seconds), chart.y(value), 3);
    }
    pen.fillRect(chart.left + 10, chart.top + 13 + 17 * i, 16, 3);
    pen.fillStyle = "#222";
    pen.fillText(name, chart.left + 32, chart.top + 19 + 17 * i);
  }));
}

listen();
resetView();
drawProgress();
