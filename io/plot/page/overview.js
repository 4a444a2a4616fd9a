
// Pictures of many variables at once: a matrix of pairs, and parallel coordinates.

const MOST_PAIRED = 6, MOST_LINES = 2000;

function setUpPairs() {
  const axes = data.axes.slice(0, MOST_PAIRED), cell = (row, column, element) => {
    element.style.gridArea = `${row} / ${column}`;
    byId("pairs").append(element);
  };
  if (axes.length < 3 || !data.total) return;
  byId("pairs-part").hidden = false;
  byId("pairs").style.gridTemplateColumns = `minmax(0, 3em) repeat(${axes.length - 1}, minmax(0, 220px))`;
  for (const up of axes.slice(1)) {
    cell(up.index, 1, make("span", {}, up.name));
    cell(axes.length, up.index + 1, make("span", {}, axes[up.index - 1].name));
    for (const across of axes.slice(0, up.index)) {
      cell(up.index, across.index + 2, make("button", {pair: [across, up], ariaLabel: `${across.name} and ${up.name}`, onclick() {
        chooseAxes([across.index, up.index]);
        byId("view").focus();
      }}, make("canvas")));
    }
  }
}

function drawPairs() {
  for (const button of byId("pairs").querySelectorAll("button")) {
    const chart = new Chart(button.firstChild, ...button.pair, true);
    chart.clipped(pen => paintBoxes(pen, chart, true));
  }
}

function markPair() {
  for (const button of byId("pairs").querySelectorAll("button")) {
    button.setAttribute("aria-pressed", button.pair.every(axis => state.axes.includes(axis.index)));
  }
}

// A line for each row of the table, through the middles of its intervals.
function drawParallel() {
  const rows = listedRows(), picked = boxAt.get(state.picked), canvas = byId("parallel");
  byId("parallel-part").hidden = data.variables < 4 || rows.length < 2;
  if (byId("parallel-part").hidden) return;
  const step = Math.ceil(rows.length / MOST_LINES), drawn = [...rows.filter((_, i) => i % step === 0).reverse(), ...picked ? [picked] : []];
  const {pen, right, bottom} = new Chart(canvas, {}, {}, true);
  const poles = variables.filter(variable => drawn.every(box => box.bounds(variable))).slice(0, Math.floor(right / 48)).map((variable, i, all) => {
    const values = drawn.map(box => middle(box.bounds(variable))), finite = values.filter(Number.isFinite);
    const lo = Math.min(...finite), hi = Math.max(...finite), room = right / all.length;
    const shares = values.map(value => hi > lo ? Math.min(1, Math.max(0, (value - lo) / (hi - lo) || 0)) : 0.5);
    return {name: variable.name, lo, hi, room, x: room * (i + 0.5), ys: shares.map(share => bottom - 38 - (bottom - 58) * share)};
  });
  drawn.forEach((box, i) => {
    const isPicked = picked && i === drawn.length - 1;
    pen.strokeStyle = isPicked ? HIGHLIGHT : data.areSamples ? sampleColour(box) : data.layers[box.kind].edge;
    Object.assign(pen, {lineWidth: isPicked ? 3 : 1, globalAlpha: isPicked ? 1 : Math.min(0.9, 4 / Math.sqrt(drawn.length))});
    pen.stroke(new Path2D(`M${poles.map(pole => `${pole.x} ${pole.ys[i]}`).join("L")}`));
  });
  Object.assign(pen, {globalAlpha: 1, fillStyle: "#333", textAlign: "center"});
  for (const {name, lo, hi, room, x} of poles) {
    pen.fillRect(x - 0.5, 20, 1, bottom - 58);
    for (const [text, y] of [[spell(Number(hi.toPrecision(3))), 14], [spell(Number(lo.toPrecision(3))), bottom - 23], [name, bottom - 6]]) {
      pen.fillText(text, x, y, room - 4);
    }
  }
  canvas.onclick = ({offsetX, offsetY}) => {
    const at = Math.max(0, Math.min(poles.length - 2, Math.floor(offsetX / poles[0].room - 0.5))), [a, b] = poles.slice(at);
    const gaps = drawn.map((_, i) => Math.abs(a.ys[i] + (b.ys[i] - a.ys[i]) * (offsetX - a.x) / (b.x - a.x) - offsetY));
    pick(drawn[gaps.indexOf(Math.min(...gaps))]);
  };
  byId("parallel-note").textContent = `A line for ${step > 1 ? `one in ${step} rows` : "each row"} of the table` +
    `${poles.length < data.variables ? `, in the first ${poles.length} variables` : ""}. Click one to pick it.`;
}
