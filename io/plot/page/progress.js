
// Progress against time. io/plot/report.h describes the rows.

function rowsOf(text, size) {
  const values = decode(text, Float64Array);
  return Array.from({length: values.length / size}, (_, i) => values.subarray(size * i, size * (i + 1)));
}

const milestones = rowsOf(data.milestones, 8), brackets = rowsOf(data.brackets, 3);
const MILESTONE = {nodes: 1, boxes: 2, volume: 5};

function lineOf(rows, value, name, colour) {
  return {name, colour, points: rows.map(row => [row[0], value(row)]).filter(point => Number.isFinite(point[1]))};
}

function countLines(measure) {
  const lines = (measure === "nodes" ? [lineOf(milestones, row => row[MILESTONE.nodes], "nodes", "#333")] :
    data.layers.slice(0, 3).map((layer, kind) => lineOf(milestones, row => row[MILESTONE[measure] + kind], layer.name, layer.edge)))
    .filter(line => line.points.some(point => point[1] > 0));
  const most = Math.max(0, ...lines.flatMap(line => line.points.map(point => point[1])));
  return {lines, up: {name: measure, lo: 0, hi: 1.08 * most || 1, isInteger: measure !== "volume"}};
}

// The first brackets are so wide that they would flatten the rest, so the axis fits the last few.
function bracketLines() {
  const lines = [lineOf(brackets, row => row[2], "upper bound", "#d58000"), lineOf(brackets, row => row[1], "lower bound", "#0072b2")];
  const values = lines.flatMap(line => line.points.slice(-4).map(point => point[1]));
  const lo = Math.min(...values), hi = Math.max(...values), margin = 0.15 * (hi - lo) || 0.1 * hi || 1;
  return {lines, isStepped: true, up: {name: "proved bracket", lo: lo - margin, hi: hi + margin}};
}

function widthLines() {
  const line = lineOf(brackets, row => Math.log10(1 - row[1] / row[2]), "width over the upper bound", "#333");
  const lo = Math.floor(Math.min(-1, ...line.points.map(point => point[1])));
  const labels = Object.fromEntries(Array.from({length: 1 - lo}, (_, i) => [-i, i ? `1e-${i}` : "1"]));
  return {lines: [line], isStepped: true, up: {name: "relative width", lo: lo - 0.1, hi: 0.1, isInteger: true, labels}};
}

function drawProgress() {
  const measure = byId("measure").value, end = milestones.at(-1)[0];
  const {lines, up, isStepped} = measure === "bracket" ? bracketLines() : measure === "width" ? widthLines() : countLines(measure);
  const chart = new Chart(byId("progress"), {name: "seconds", lo: 0, hi: 1.02 * end || 1}, up);
  chart.draw(pen => lines.forEach(({name, colour, points}, i) => {
    const places = points.map(([seconds, value]) => ({x: chart.x(seconds), y: chart.y(value)}));
    const path = places.map(({x, y}, k) => !k ? `M${x} ${y}` : isStepped ? `H${x}V${y}` : `L${x} ${y}`).join("");
    Object.assign(pen, {fillStyle: colour, strokeStyle: colour, lineWidth: 2});
    pen.stroke(new Path2D(path && isStepped ? `${path}H${chart.x(end)}` : path));
    if (places.length <= 30) for (const place of places) paintMarker(pen, CERTIFIED, place, 3);
    const left = isStepped ? chart.right - 40 - pen.measureText(lines[0].name).width : chart.left + 10;
    pen.fillRect(left, chart.top + 13 + 17 * i, 16, 3);
    pen.fillStyle = "#222";
    pen.fillText(name, left + 22, chart.top + 19 + 17 * i);
  }));
}
