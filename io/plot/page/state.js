
// What the reader has chosen. It is kept in the history's entry for the page, so that it lasts
// through a reload, and through Back. Each control is set from it.

const state = {
  axes: [0, 1],
  ranges: null, // of the two axes, once they have been zoomed or moved
  hidden: [], // kinds
  colour: "cluster",
  picked: best?.order ?? null,
  list: null,
  sort: {key: "order", sign: 1},
  page: 0,
  measure: 0,
  follows: true,
  focus: "",
};

// A later snapshot may have room for fewer axes, and numbers its pending boxes anew.
const layout = data.axes.map(axis => axis.name).join("\n");
const pickedSpans = () => String(boxAt.has(state.picked) && [0, 1].map(side => boxAt.get(state.picked).end(data.axes[0], side)));

function restoreState() {
  const saved = history.state;
  if (!saved?.state || !layout.startsWith(saved.layout) && !saved.layout.startsWith(layout)) return;
  Object.assign(state, saved.state);
  if (Math.max(...state.axes) >= data.axes.length) Object.assign(state, {axes: [0, 1], ranges: null});
  if (pickedSpans() !== saved.picked) state.picked = best?.order ?? null;
}

function saveState() {
  state.focus = document.activeElement?.id ?? "";
  history.replaceState({state, layout, picked: pickedSpans()}, "");
}

// Browsers limit how often that may be done.
let saving;
function saveSoon() {
  clearTimeout(saving);
  saving = setTimeout(saveState, 50);
}

const isShown = kind => !state.hidden.includes(kind);
const coloursClusters = () => data.colours.length > 0 && state.colour === "cluster";
