
// Ties the controls to the state, and starts the page.

function showControls() {
  byId("measure").selectedIndex = state.measure;
  byId("follow").checked = state.follows;
  if (!hasBoxes) return;
  ["across", "up"].forEach((id, i) => { byId(id).selectedIndex = state.axes[i]; });
  data.layers.forEach((layer, kind) => { byId(layer.name).checked = layer.count > 0 && isShown(kind); });
  if (byId("colour")) byId("colour").value = state.colour;
  markPair();
}

function drawAll() {
  showControls();
  drawProgress();
  saveSoon();
  if (!hasBoxes) return;
  drawView();
  showTable();
  drawParallel();
  drawPairs();
}

function chooseAxes(axes) {
  Object.assign(state, {axes, ranges: null});
  described = undefined; // a patch belongs to one pair
  showControls();
  drawView();
}

function onChange(id, read) {
  if (!byId(id)) return;
  byId(id).onchange = () => {
    Object.assign(state, read(byId(id)));
    drawAll();
  };
}

function showBest() {
  const MOST = 8, known = variables.filter(variable => best.bounds(variable));
  const values = known.slice(0, MOST).map(variable => {
    const text = shortText(variable, best.bounds(variable));
    return `${variable.name} ${text.startsWith("[") ? "in" : singleValue(variable, best.bounds(variable)) === text ? "=" : "\u2248"} ${text}`;
  });
  byId("best").hidden = false;
  byId("best").append(make("strong", {}, "Best design: "), values.join(", "), known.length > MOST ? ", and more below." : ".");
}

function setUpBoxes() {
  if (best) showBest();
  showKey();
  setUpTable();
  setUpPairs();
  listenToView();
  // Choosing the variable of the other axis swaps the two.
  ["across", "up"].forEach((id, i) => {
    byId(id).onchange = () => {
      const chosen = byId(id).selectedIndex;
      chooseAxes(state.axes.map((index, k) => k === i ? chosen : index === chosen ? state.axes[i] : index));
    };
  });
}

function followRun() {
  byId("following").hidden = false;
  setInterval(() => {
    if (!state.follows || pressed.size) return;
    saveState();
    location.reload();
  }, 5000);
}

restoreState();
if (hasBoxes) setUpBoxes();
onChange("kinds", () => ({hidden: data.layers.flatMap((layer, kind) => layer.count && !byId(layer.name).checked ? kind : [])}));
onChange("colour", select => ({colour: select.value}));
onChange("measure", select => ({measure: select.selectedIndex}));
onChange("follow", box => ({follows: box.checked}));
if (data.isRunning) followRun();
addEventListener("resize", drawAll);
addEventListener("pageshow", showControls);
addEventListener("beforeunload", saveState);
const focused = state.focus;
drawAll();
if (focused) byId(focused)?.focus({preventScroll: true});
