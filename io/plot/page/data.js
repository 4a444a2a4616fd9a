
// The run's boxes, from the arrays that io/plot/json.c writes, and their values as text.

const byId = id => document.getElementById(id);

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const child of children) element.append(child);
  return element;
}

function decode(text, Type) {
  return new Type(Uint8Array.from(atob(text), sign => sign.charCodeAt(0)).buffer);
}

const data = JSON.parse(byId("data").textContent);
const hasBoxes = Boolean(byId("view")); // a volume has none
const [INNER, CERTIFIED] = [0, 1];

for (const grid of [...data.layers, ...data.colours].flatMap(layer => layer.grids)) {
  grid.patches = decode(grid.patches, Uint16Array);
}
data.axes.forEach((axis, index) => {
  Object.assign(axis, {index, name: byId("across")?.options[index].textContent});
  if (axis.showsKinds) axis.labels = data.layers.map(layer => layer.name);
});

// The variables that the page knows, in the model's order. Some may have no axis.
const variables = [...byId("names").children].map((name, index) =>
  ({index, name: name.textContent, isDiscrete: name.className === "discrete"}));
const listedCount = variables.length;
for (const axis of data.axes.filter(axis => !axis.showsKinds)) {
  variables[axis.variable] = {index: axis.variable, name: axis.name, isDiscrete: axis.isDiscrete, axis};
}

// A box has a row of spans on the axes, or a listed row of all its bounds, or both.
class Box {
  constructor(kind, order) {
    Object.assign(this, {kind, order, cluster: undefined, spans: null, at: 0, listed: null});
  }

  // Where it is drawn. An integer is widened, to be seen.
  end(axis, side) {
    if (this.spans) return this.spans[this.at + 2 * axis.index + side];
    const bound = axis.showsKinds ? this.kind : this.listed[2 * axis.variable + side];
    return bound + (axis.isInteger ? 0.8 * side - 0.4 : 0);
  }

  // Exact; or null if the page has had to leave them out.
  bounds({index, axis}) {
    if (this.listed && index < listedCount) return [this.listed[2 * index], this.listed[2 * index + 1]];
    if (!this.spans || !axis) return null;
    const lo = this.end(axis, 0), hi = this.end(axis, 1);
    return axis.isInteger ? [Math.ceil(lo) + 0, Math.floor(hi)] : [lo, hi];
  }
}

function readBoxes() {
  const found = new Map(), stride = 1 + 2 * data.axes.length, listed = decode(data.listed, Float64Array);
  data.layers.forEach((layer, kind) => {
    const spans = decode(layer.boxes, Float64Array), clusters = decode(layer.clusters, Uint32Array);
    for (let at = 0; at < spans.length; at += stride) {
      found.set(spans[at], Object.assign(new Box(kind, spans[at]), {spans, at: at + 1, cluster: clusters[at / stride]}));
    }
  });
  for (let at = 0; at < listed.length; at += 2 + 2 * listedCount) {
    if (!found.has(listed[at])) found.set(listed[at], new Box(listed[at + 1], listed[at]));
    found.get(listed[at]).listed = listed.subarray(at + 2, at + 2 + 2 * listedCount);
  }
  return new Map([...found].sort(([a], [b]) => a - b));
}

const boxAt = readBoxes(); // by place in the order found
const boxes = [...boxAt.values()];
data.layers.forEach((layer, kind) => { layer.boxes = boxes.filter(box => box.kind === kind); });
const best = data.isOptimum ? data.layers[CERTIFIED].boxes[0] : undefined;

const middle = ([lo, hi]) => lo === hi ? lo : lo / 2 + hi / 2;
const spell = number => String(number).replace("Infinity", "inf");
const grouped = count => count.toLocaleString("en");

// A member of a set, such as 0.283, is held as the two doubles around it.
function singleValue(variable, [lo, hi]) {
  if (lo === hi) return spell(lo);
  const isMember = variable.isDiscrete && hi - lo <= Math.min(0.5, 1e-14 * Math.abs(hi));
  return isMember ? spell(Number(hi.toPrecision(15))) : null;
}

function exactText(variable, bounds) {
  const value = singleValue(variable, bounds);
  return value ? `= ${value}` : `in [${bounds.map(spell).join(", ")}]`;
}

// To six digits, away from the interval.
function roundedOutward(bound, direction) {
  const near = Number(bound.toPrecision(6));
  if (!((near - bound) * direction < 0)) return spell(near);
  return spell(Number((near + direction * 10 ** (Math.floor(Math.log10(Math.abs(bound))) - 5)).toPrecision(6)));
}

// A narrow interval goes by the digits of its middle that it fixes.
function shortText(variable, bounds) {
  const [lo, hi] = bounds, size = Math.max(Math.abs(lo), Math.abs(hi)), width = hi - lo;
  if (variable.isDiscrete && singleValue(variable, bounds)) return singleValue(variable, bounds);
  const isNarrow = Number.isFinite(width) && !variable.isDiscrete && width <= 1e-5 * size;
  if (!isNarrow) return `[${roundedOutward(lo, -1)}, ${roundedOutward(hi, 1)}]`;
  return spell(Number(middle(bounds).toPrecision(Math.min(8, width ? Math.floor(Math.log10(size / width)) : 8))));
}

function titleOf(box) {
  if (box === best) return "The best design";
  return `${data.areSamples ? "Sample" : "Box"} ${box.order + 1}`;
}
