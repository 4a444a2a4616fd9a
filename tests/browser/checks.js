// Runs at the end of a report: works its controls, and writes what went wrong into the page.
(() => {
  const faults = [], check = (holds, what) => holds || faults.push(what);
  window.onerror = message => faults.push(message);
  const element = id => document.getElementById(id), canvas = element("view");
  const picture = () => canvas.toDataURL();
  const change = (id, property, value) => {
    element(id)[property] = value;
    element(id).dispatchEvent(new Event("change", {bubbles: true}));
  };
  const isColourful = ({width, height}, pixels) => pixels.getImageData(0, 0, width, height).data
    .some((red, at, all) => at % 4 === 0 && all[at + 3] > 200 && Math.abs(red - all[at + 2]) > 20);
  const hasColour = id => isColourful(element(id), element(id).getContext("2d"));

  const first = picture(), frame = canvas.getBoundingClientRect();
  const at = x => ({clientX: frame.left + x, clientY: frame.top + 200, cancelable: true});
  check(hasColour("view") === expected.hasBoxes, "the view shows boxes just if there are some");
  check(hasColour("progress") === expected.hasBoxes, "so does the progress");
  check(element("across").selectedOptions[0].textContent === expected.across, "the name is text");
  check(!document.querySelector("b"), "no name became an element");
  check(!performance.getEntriesByType("resource").length, "nothing else is loaded");

  const actions = {
    "the button zooms": () => element("in").click(),
    "the wheel zooms": () => canvas.dispatchEvent(new WheelEvent("wheel", {...at(200), deltaY: -1})),
    "an arrow moves": () => canvas.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft"})),
    "a drag moves": () => [["down", 200], ["move", 260], ["up", 260]].forEach(([type, x]) =>
      canvas.dispatchEvent(new PointerEvent(`pointer${type}`, at(x)))),
  };
  for (const [what, act] of Object.entries(actions)) {
    act();
    check(picture() !== first, what);
    element("reset").click();
    check(picture() === first, `reset undoes that ${what}`);
  }

  const kinds = [...document.querySelectorAll("#kinds input:checked")].map(box => box.id);
  kinds.forEach(kind => change(kind, "checked", false));
  check(!hasColour("view"), "kinds can be hidden");
  kinds.forEach(kind => change(kind, "checked", true));

  const progress = element("progress").toDataURL();
  for (const measure of ["nodes", "volume"]) {
    change("measure", "value", measure);
    check(element("progress").toDataURL() !== progress, `progress shows ${measure}`);
  }
  for (const index of [1, element("across").length - 1]) {
    change("across", "selectedIndex", index);
    check(element("up").selectedIndex !== index, "the axes differ");
    check(picture() !== first && hasColour("view") === expected.hasBoxes, `variable ${index} is drawn`);
  }
  document.body.dataset.outcome = faults.join("; ") || "passed";
})();
