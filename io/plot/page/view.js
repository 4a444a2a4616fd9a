
// The main picture, what lies under a point of it, and the readout beside it.

let view; // its chart
let numbers = []; // of the first samples, as placed
let pointed = null; // the box or patch that the readout shows in place of the picked one

const shownAxes = () => state.axes.map((index, i) => ({...data.axes[index], ...state.ranges?.[i]}));

// Topmost first. A marker is hit from `reach` pixels away, and so is anything if nothing is nearer.
function shapesAt(x, y, reach) {
  const hits = [];
  data.order.filter(isShown).forEach((kind, height) => {
    const layer = data.layers[kind], isMarked = isInOrder(kind) || marksSpecks(kind);
    for (const box of [...layer.boxes, ...patchesOf(view, layer)]) {
      const o = outlineOf(view, box);
      const distance = Math.hypot(Math.max(o.left - x, x - o.right, 0), Math.max(o.top - y, y - o.bottom, 0));
      if (!(distance <= reach) || !isInFrame(view, o)) continue;
      const rank = box.isPatch ? 3 : isMarked && isSpeck(o) ? 0 : distance ? 2 : 1;
      hits.push({box, rank, distance, height, size: o.right - o.left + o.bottom - o.top});
    }
  });
  hits.sort((a, b) => a.rank - b.rank || a.distance - b.distance || b.height - a.height || a.size - b.size);
  const inPatch = hits.find(hit => hit.rank === 3 && !hit.distance);
  return (inPatch && hits[0].rank === 2 ? [inPatch] : hits.filter((hit, i) => hit.rank < 2 || !i)).map(hit => hit.box);
}

function describePatch(patch) {
  const rows = [view.across, view.up].filter(axis => !axis.showsKinds).map(axis =>
    [axis.name, `in [${roundedOutward(patch.end(axis, 0), -1)}, ${roundedOutward(patch.end(axis, 1), 1)}]`]);
  return {title: `Merged ${data.layers[patch.kind].name} boxes`, rows,
          note: "They touch each cell of this rectangle. They are too many for this page; boxwood export gives each one."};
}

function describeBox(box) {
  const {name, meaning} = data.layers[box.kind];
  const rows = variables.filter(variable => box.bounds(variable)).map(variable => [variable.name, exactText(variable, box.bounds(variable))]);
  return {title: `${titleOf(box)}: ${name}${box.cluster === undefined ? "" : `, in cluster ${box.cluster}`}`, rows,
          note: `${meaning[0].toUpperCase()}${meaning.slice(1)}.` +
                (rows.length < data.variables ? ` The page has room for ${rows.length} of its ${grouped(data.variables)} variables.` : "")};
}

let described;
function showReadout() {
  const box = pointed ?? boxAt.get(state.picked) ?? null;
  if (box === described) return;
  described = box;
  const {title, rows, note} = !box ? {title: "No box is picked", rows: [], note: "Point at one, or choose a row of the table below."} :
    box.isPatch ? describePatch(box) : describeBox(box);
  const table = make("table");
  for (const cells of rows) table.append(make("tr", {}, ...cells.map(text => make("td", {}, text))));
  byId("readout").replaceChildren(make("h3", {}, title), make("p", {className: "note"}, note), table);
}

function drawMarks() {
  const chart = new Chart(byId("marks"), view.across, view.up), picked = boxAt.get(state.picked);
  chart.clipped(pen => {
    if (pointed && pointed !== picked) paintHighlight(pen, chart, pointed, "#222");
    if (picked) paintHighlight(pen, chart, picked, HIGHLIGHT);
    if (!byId("view").matches(":focus-visible")) return;
    const {x, y} = centreOf(chart);
    Object.assign(pen, {strokeStyle: "#222", lineWidth: 1}).stroke(new Path2D(`M${x - 9} ${y}h18M${x} ${y - 9}v18`));
  });
  showReadout();
}

function showRemarks() {
  const named = test => data.layers.filter((layer, kind) => layer.count && test(layer, kind)).map(layer => layer.name).join(" and ");
  const hidden = named((_, kind) => !isShown(kind)), merged = named((layer, kind) => isShown(kind) && layer.grids.length);
  const axes = data.axes.filter(axis => !axis.showsKinds).length;
  if (byId("cover")) {
    byId("cover").dataset.whole ??= byId("cover").textContent;
    byId("cover").textContent = hidden ? `The ${hidden} boxes are hidden, so solutions may lie outside those shown.` : byId("cover").dataset.whole;
  }
  byId("remarks").textContent = [
    !data.total && "There are no boxes to draw.",
    data.total && data.isProjection && `The picture is a projection on ${view.across.name}${view.up.showsKinds ? "" : ` and ${view.up.name}`}. ` +
      "A box shows where it lies for some values of the other variables, so boxes overlap, and a point of an inner box is a solution only with such values.",
    merged && `The ${merged} boxes are too many to keep, so all but the largest are merged on a grid.`,
    (view.across.isOpen || view.up.isOpen) && "Some boxes are unbounded.",
    axes < data.variables && `There are axes for ${axes} of the ${grouped(data.variables)} variables; boxwood plot --vars brings in others.`,
  ].filter(Boolean).join(" ");
}

function showKey() {
  if (!boxes.some(box => isInOrder(box.kind))) return;
  const ramp = make("span", {id: "ramp"});
  ramp.style.background = `linear-gradient(to right, ${[0, 0.25, 0.5, 0.75, 1].map(rampColour)})`;
  byId("key").hidden = false;
  byId("key").append("Order found: 1 ", ramp, ` ${grouped(data.total)}. Circles are certified, squares inner, and diamonds undecided.`);
}

function drawView() {
  view = new Chart(byId("view"), ...shownAxes());
  view.draw(pen => {
    paintBoxes(pen, view, false);
    numbers = placeNumbers(pen, view, samplesShown().filter(box => box.order < 20));
    paintNumbers(pen, numbers);
  });
  byId("view").classList.toggle("zoomed", Boolean(state.ranges));
  pointed = null;
  drawMarks();
  showRemarks();
  saveSoon();
}

// Scales the ranges about the given shares of them, and shifts them by shares of their widths.
function move(factor, about = [0.5, 0.5], shift = [0, 0]) {
  state.ranges = shownAxes().map((axis, i) => {
    const width = axis.hi - axis.lo, lo = axis.lo + width * (about[i] * (1 - factor) + shift[i]), hi = lo + width * factor;
    const isSound = !axis.showsKinds && hi - lo > Math.max(1e-14 * Math.abs(lo), 1e-290) && hi - lo < 1e305;
    return isSound ? {lo, hi} : {lo: axis.lo, hi: axis.hi};
  });
  drawView();
}

function resetView() {
  state.ranges = null;
  drawView();
}

// Makes it the picked box everywhere, and brings it into the picture.
function pick(box) {
  state.picked = box?.order ?? null;
  pointed = null;
  if (box && state.ranges && !isInFrame(view, outlineOf(view, box))) {
    move(1, undefined, shownAxes().map(axis => (middle([box.end(axis, 0), box.end(axis, 1)]) - axis.lo) / (axis.hi - axis.lo) - 0.5));
  }
  drawMarks();
  revealRow(box);
  drawParallel();
  saveSoon();
}

// Again at the same place, it takes the next box beneath.
function pickAt(x, y, reach) {
  const shapes = shapesAt(x, y, reach), shape = shapes[(shapes.indexOf(boxAt.get(state.picked)) + 1) % shapes.length];
  pick(shape?.isPatch ? null : shape);
  pointed = shape?.isPatch ? shape : null;
  drawMarks();
}
