
// Paints boxes on a chart whose two axes are among the data's.

const HIGHLIGHT = "#d0004a";

function outlineOf(chart, box) {
  return {left: chart.x(box.end(chart.across, 0)), right: chart.x(box.end(chart.across, 1)),
          top: chart.y(box.end(chart.up, 1)), bottom: chart.y(box.end(chart.up, 0))};
}

const centreOf = ({left, right, top, bottom}) => ({x: (left + right) / 2, y: (top + bottom) / 2});
const isInFrame = (chart, o) => o.right >= chart.left && o.left <= chart.right && o.bottom >= chart.top && o.top <= chart.bottom;

// The rectangles of cells into which a layer's boxes were merged. They stand in for boxes.
function patchesOf(chart, layer) {
  if (!layer.grids.length) return [];
  const a = chart.across.index, b = chart.up.index, later = Math.max(a, b);
  const grid = layer.grids[later * (later - 1) / 2 + Math.min(a, b)];
  function end(shown, side) {
    const axis = data.axes[shown.index], cell = grid.patches[this.at + (axis.index === later ? 2 : 0) + side];
    if (axis.isOpen && cell % grid.side === 0) return cell ? Infinity : -Infinity;
    return axis.lo + (axis.hi - axis.lo) * (cell / grid.side);
  }
  const kind = data.layers.indexOf(layer);
  grid.list ??= Array.from({length: grid.patches.length / 4}, (_, i) => ({isPatch: true, kind, at: 4 * i, end}));
  return grid.list;
}

function paintMarker(pen, kind, {x, y}, radius) {
  pen.beginPath();
  if (kind === CERTIFIED) {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  } else if (kind === INNER) {
    pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  } else {
    for (const [i, j] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) pen.lineTo(x + i * radius, y + j * radius);
  }
  pen.fill();
}

// Where boxes are few, one that is too small to see is a result of its own, such as a root.
const marksSpecks = kind => kind === CERTIFIED ? data.layers[kind].count <= 1000 : data.total <= 200;
const isSpeck = o => o.right - o.left < 3 && o.bottom - o.top < 3;

function paintLayer(pen, chart, layer, shapes) {
  const kind = data.layers.indexOf(layer), least = kind === CERTIFIED || data.total <= 200 ? 2 : 1.2;
  const marks = kind >= 0 && marksSpecks(kind), specks = [], larger = [];
  const fillOf = box => coloursClusters() && box.cluster !== undefined ? data.colours[box.cluster % data.colours.length].fill : layer.fill;
  const hasEdges = !data.isProjection && !coloursClusters();
  Object.assign(pen, {strokeStyle: layer.edge, lineWidth: 0.5});
  for (const box of shapes) {
    const o = outlineOf(chart, box), {x, y} = centreOf(o);
    if (!isInFrame(chart, o)) continue;
    if (marks) (isSpeck(o) ? specks : larger).push({...o, x, y, box});
    // The overlap hides the seams between neighbours.
    const width = Math.max(o.right - o.left + 0.8, least), height = Math.max(o.bottom - o.top + 0.8, least);
    pen.fillStyle = fillOf(box);
    pen.fillRect(x - width / 2, y - height / 2, width, height);
    if (hasEdges && !box.isPatch && width > 4 && height > 4) pen.strokeRect(o.left, o.top, o.right - o.left, o.bottom - o.top);
  }
  // A speck among the larger pieces of a curve is no result of its own.
  for (const {x, y, box} of specks) {
    if (larger.some(o => o.left < x + 12 && x < o.right + 12 && o.top < y + 12 && y < o.bottom + 12)) continue;
    pen.fillStyle = fillOf(box);
    paintMarker(pen, kind, {x, y}, 4);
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

const sampleColour = box => rampColour(box.order / Math.max(data.total - 1, 1));
const isInOrder = kind => data.areSamples && !data.layers[kind].grids.length;
const samplesShown = () => boxes.filter(box => isShown(box.kind) && isInOrder(box.kind));

// Each number takes the nearest place around its sample that is free of the others and their dots.
function placeNumbers(pen, chart, samples) {
  const dots = samples.map(box => ({box, ...centreOf(outlineOf(chart, box))}))
    .filter(({x, y}) => isInFrame(chart, {left: x, right: x, top: y, bottom: y}));
  const taken = dots.map(({x, y}) => ({left: x - 4, right: x + 4, top: y - 4, bottom: y + 4}));
  return dots.flatMap(dot => {
    const text = String(dot.box.order + 1), half = pen.measureText(text).width / 2 + 1;
    for (let i = 0; i < 48; i++) {
      const angle = (i - 1) * Math.PI / 4, reach = 6 + 10 * Math.floor(i / 8);
      const x = dot.x + Math.cos(angle) * (reach + half + 2), y = dot.y + Math.sin(angle) * (reach + 9);
      const o = {left: x - half, right: x + half, top: y - 7, bottom: y + 7};
      const fits = o.left > chart.left && o.right < chart.right && o.top > chart.top && o.bottom < chart.bottom;
      if (!fits || taken.some(other => isInFrame(other, o))) continue;
      taken.push(o);
      return {...o, x, y, text, dot};
    }
    return [];
  });
}

function paintNumbers(pen, labels) {
  Object.assign(pen, {textAlign: "center", textBaseline: "middle", fillStyle: "#222", lineJoin: "round"});
  for (const {x, y, dot} of labels) {
    Object.assign(pen, {strokeStyle: "#777", lineWidth: 0.7});
    pen.stroke(new Path2D(`M${dot.x} ${dot.y}L${0.4 * dot.x + 0.6 * x} ${0.4 * dot.y + 0.6 * y}`));
  }
  for (const {x, y, text} of labels) {
    Object.assign(pen, {strokeStyle: "#fff", lineWidth: 3});
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}

function paintBoxes(pen, chart, isSmall) {
  const kinds = data.order.filter(kind => isShown(kind) && !isInOrder(kind));
  for (const layer of kinds.map(kind => data.layers[kind])) {
    paintLayer(pen, chart, layer, [...patchesOf(chart, layer), ...isSmall && layer.grids.length ? [] : layer.boxes]);
  }
  // The merged boxes of a cluster are not told apart by kind, so they need all of those shown.
  if (coloursClusters() && data.layers.every((layer, kind) => isShown(kind) || !layer.grids.length)) {
    for (const colour of data.colours) paintLayer(pen, chart, colour, patchesOf(chart, colour));
  }
  // The first samples are the best spread, so they go on top.
  const radius = (data.total <= 500 ? 4 : data.total <= 5000 ? 2.5 : 1.5) * (isSmall ? 0.5 : 1);
  for (const box of samplesShown().reverse()) {
    pen.fillStyle = sampleColour(box);
    paintMarker(pen, box.kind, centreOf(outlineOf(chart, box)), radius);
  }
}

// A small box gets a ring, so that it can be found.
function paintHighlight(pen, chart, box, colour) {
  const o = outlineOf(chart, box), {x, y} = centreOf(o), path = new Path2D();
  if (o.right - o.left < 8 && o.bottom - o.top < 8) path.arc(x, y, 9, 0, 2 * Math.PI);
  else path.rect(o.left, o.top, o.right - o.left, o.bottom - o.top);
  for (const [strokeStyle, lineWidth] of [["#fff", 4], [colour, 2]]) Object.assign(pen, {strokeStyle, lineWidth}).stroke(path);
}
