
// The table of values: a page of one list of boxes, in the order that was chosen.

const PAGE = 25, MOST_COLUMNS = 60;

const certified = data.layers[CERTIFIED].boxes;
const certifiedTitle = data.isOptimum ? "best design" : data.isRanges ? "solutions at the ends" : "certified boxes";
const lists = data.areSamples ? [{title: "samples", boxes}] :
  [{title: certifiedTitle, boxes: certified}, {title: "all boxes", boxes}].filter((list, i) => i || certified.length);

const columns = [
  {key: "order", name: data.areSamples ? "sample" : "box", value: box => box.order, text: box => box.order + 1},
  {key: "kind", name: "kind", value: box => box.kind, text: box => data.layers[box.kind].name},
  ...data.colours.length ? [{key: "cluster", name: "cluster", value: box => box.cluster, text: box => box.cluster ?? ""}] : [],
  ...variables.filter((variable, i) => i < MOST_COLUMNS || variable.axis?.index < 2).map(variable => ({
    key: variable.index,
    name: variable.name,
    value: box => box.bounds(variable) && middle(box.bounds(variable)),
    text: box => box.bounds(variable) ? shortText(variable, box.bounds(variable)) : "",
  })),
];

let sorted = {key: null, rows: []};
function listedRows() {
  const key = JSON.stringify([state.list, state.sort, state.hidden]);
  if (key !== sorted.key) {
    const {value} = columns.find(column => column.key === state.sort.key) ?? columns[0];
    const list = lists.find(list => list.title === state.list) ?? lists[0];
    sorted = {key, rows: list.boxes.filter(box => isShown(box.kind)).map(box => [value(box) || 0, box])
      .sort(([a], [b]) => state.sort.sign * (a - b) || 0).map(([, box]) => box)};
  }
  return sorted.rows;
}

function headingOf({key, name}) {
  const isSorted = key === state.sort.key;
  const heading = make("th", {scope: "col"}, make("button", {id: `by-${key}`, title: "Sort by this", onclick() {
    Object.assign(state, {sort: {key, sign: isSorted ? -state.sort.sign : 1}, page: 0});
    showTable();
  }}, name));
  if (isSorted) heading.setAttribute("aria-sort", state.sort.sign > 0 ? "ascending" : "descending");
  return heading;
}

// Only one row is a stop for Tab. The arrows lead on from there.
function rowOf(box, isStop) {
  const [first, ...rest] = columns.map(column => column.text(box));
  const row = make("tr", {className: box.order === state.picked ? "picked" : "", onclick: () => pick(box)},
    make("td", {}, make("button", {id: `row-${box.order}`, tabIndex: isStop ? 0 : -1}, first)), ...rest.map(text => make("td", {}, text)));
  row.onkeydown = event => {
    const step = {ArrowDown: 1, ArrowUp: -1, PageDown: PAGE, PageUp: -PAGE}[event.key], rows = listedRows();
    if (!step) return;
    event.preventDefault();
    const next = rows[Math.max(0, Math.min(rows.length - 1, rows.indexOf(box) + step))];
    pick(next);
    byId(`row-${next.order}`).focus();
  };
  return row;
}

function showTable() {
  const rows = listedRows(), focus = document.activeElement?.id;
  state.page = Math.max(0, Math.min(state.page, Math.ceil(rows.length / PAGE) - 1));
  const first = state.page * PAGE, page = rows.slice(first, first + PAGE);
  const stop = page.find(box => box.order === state.picked) ?? page[0];
  byId("rows").replaceChildren(make("thead", {}, make("tr", {}, ...columns.map(headingOf))),
                               make("tbody", {}, ...page.map(box => rowOf(box, box === stop))));
  byId("page").textContent = rows.length ? `${grouped(first + 1)} to ${grouped(first + page.length)} of ${grouped(rows.length)}` : "none";
  byId("list").value = (lists.find(list => list.title === state.list) ?? lists[0]).title;
  const picked = page.find(box => box.order === state.picked), exact = picked && describeBox(picked);
  byId("exact").textContent = exact ? `${exact.title}. ${exact.rows.map(row => row.join(" ")).join("; ")}.` : "";
  if (focus) byId(focus)?.focus({preventScroll: true});
  saveSoon();
}

function revealRow(box) {
  if (box && !listedRows().includes(box)) state.list = lists.at(-1).title;
  if (listedRows().includes(box)) state.page = Math.floor(listedRows().indexOf(box) / PAGE);
  showTable();
}

// As `--boxes` writes it, with every digit.
function csvOfList() {
  const known = variables.filter(Boolean), quoted = text => /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const last = value => data.colours.length ? [value] : [];
  const head = ["kind", ...known.flatMap(({name}) => [quoted(`${name}_lo`), quoted(`${name}_hi`)]), ...last("cluster")];
  const lines = listedRows().map(box =>
    [data.layers[box.kind].name, ...known.flatMap(variable => box.bounds(variable)?.map(spell) ?? ["", ""]), ...last(box.cluster ?? "")]);
  return [head, ...lines].map(cells => `${cells.join(",")}\n`).join("");
}

function setUpTable() {
  byId("list").append(...lists.map(list => make("option", {}, list.title)));
  byId("list").onchange = () => {
    Object.assign(state, {list: byId("list").value, page: 0});
    showTable();
    drawParallel();
  };
  for (const [id, step] of [["earlier", -1], ["later", 1]]) {
    byId(id).onclick = () => {
      state.page += step;
      showTable();
    };
  }
  byId("save").onclick = () => {
    const href = URL.createObjectURL(new Blob([csvOfList()], {type: "text/csv"}));
    make("a", {href, download: `${document.querySelector("h1").textContent.replace(/\.\w+$/, "")}.csv`}).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };
  byId("omitted").textContent = [
    "The table is rounded, and shows a narrow interval by its middle. Pick a row, or save the list, for the exact bounds.",
    variables.length > MOST_COLUMNS && "Those also give the variables that have no column.",
    boxes.length < data.total && `${grouped(data.total - boxes.length)} boxes are too many for this page; boxwood export gives them all.`,
  ].filter(Boolean).join(" ");
}
