
// The mouse, the fingers and the keys, on the main picture.

const pressed = new Map(); // where each pointer that is down was last

function placeOf(event) {
  const frame = byId("view").getBoundingClientRect();
  return {x: event.clientX - frame.left, y: event.clientY - frame.top};
}

function pointAt({x, y}) {
  pointed = isInFrame(view, {left: x, right: x, top: y, bottom: y}) ? shapesAt(x, y, 6)[0] ?? null : null;
  drawMarks();
}

// The middle of the pointers that are down, and how far apart two of them are.
function grip() {
  const [a, b = a] = pressed.values();
  return {shares: view.sharesAt((a.x + b.x) / 2, (a.y + b.y) / 2), span: Math.hypot(a.x - b.x, a.y - b.y)};
}

function listenToPointers(canvas) {
  let isDrag = false;
  canvas.onpointerdown = event => {
    if (event.button) return;
    pressed.set(event.pointerId, placeOf(event));
    isDrag = pressed.size > 1;
    canvas.setPointerCapture(event.pointerId); // so that a drag goes on past the edge
  };
  canvas.onpointermove = event => {
    const place = placeOf(event), last = pressed.get(event.pointerId);
    if (!last) return pointAt(place);
    isDrag ||= Math.hypot(place.x - last.x, place.y - last.y) > (event.pointerType === "touch" ? 10 : 4);
    if (!isDrag) return;
    const before = grip();
    pressed.set(event.pointerId, place);
    const after = grip(), factor = before.span && after.span ? before.span / after.span : 1;
    move(factor, before.shares, before.shares.map((share, i) => factor * (share - after.shares[i])));
  };
  canvas.onpointerup = event => {
    const {x, y} = placeOf(event);
    if (pressed.delete(event.pointerId) && !isDrag) pickAt(x, y, event.pointerType === "touch" ? 16 : 6);
  };
  canvas.onpointercancel = event => pressed.delete(event.pointerId);
  canvas.onpointerleave = event => event.pointerType === "touch" || pointAt({x: -1, y: -1});
}

// The plain wheel is left to the page. A pinch on a trackpad arrives as a wheel with Ctrl.
function zoomByWheel(event) {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1), place = placeOf(event);
  if (!pixels) return;
  move(Math.exp(0.008 * Math.max(-30, Math.min(30, pixels))), view.sharesAt(place.x, place.y));
  pointAt(place);
}

function pickNext(step) {
  const rows = listedRows(), at = rows.indexOf(boxAt.get(state.picked));
  pick(rows.at(at < 0 ? Math.min(step, 0) : (at + step) % rows.length));
}

function obeyKey(event) {
  const stride = event.shiftKey ? 0.01 : 0.1, centre = centreOf(view);
  const look = (...how) => () => {
    move(...how);
    pointAt(centre);
  };
  const action = {
    ArrowLeft: look(1, undefined, [-stride, 0]), ArrowRight: look(1, undefined, [stride, 0]),
    ArrowDown: look(1, undefined, [0, -stride]), ArrowUp: look(1, undefined, [0, stride]),
    "+": look(0.5), "=": look(0.5), "-": look(2), Home: resetView,
    Enter: () => pickAt(centre.x, centre.y, 16), Escape: () => pick(null),
    n: () => pickNext(1), p: () => pickNext(-1),
  }[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

function listenToView() {
  const canvas = byId("view");
  listenToPointers(canvas);
  canvas.addEventListener("wheel", zoomByWheel, {passive: false});
  canvas.onkeydown = obeyKey;
  canvas.onfocus = drawMarks;
  canvas.onblur = () => pointAt({x: -1, y: -1});
  byId("reset").onclick = resetView;
  byId("in").onclick = () => move(0.5);
  byId("out").onclick = () => move(2);
}
