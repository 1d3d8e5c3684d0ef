// The source, and a column of IR for each pass.

function showSource(lines) {
  byId("source").hidden = lines === null;
  const piece = ({ statement, tokens }) => standingFor(statement, element("span", "", code(tokens)));
  const line = (pieces, index) =>
    element("div", "line", element("span", "gutter", `${index + 1}`), element("span", "", pieces.map(piece)));
  fill(byId("source-lines"), (lines ?? []).map(line));
}

const changedSomething = (pass) => pass.counts.length > 0;
const changesOf = (pass) => pass.counts.map(([what, count]) => `${what}: ${number(count)}`).join(", ");
const markOf = ({ proof }) => (proof ? [proof.is_proved ? "proved" : "not proved"] : []);
const whyUnproved = ({ proof }) => (proof?.reason ? [element("p", "note missed", `Not proved, ${proof.reason}`)] : []);

function note({ text, is_missed, statement }, prefix = "") {
  return standingFor(statement, element("p", is_missed ? "note missed" : "note", prefix, text));
}

const looseNotes = (pass) => pass.notes.map((it) => note(it, `line ${it.source_line}: `));

function irRow(lines, { line, was, change, notes = [] }) {
  const { kind, statement, tokens } = lines[line];
  const text = element({ added: "ins", removed: "del" }[change] ?? "span", "", code(tokens));
  if (kind === "label" && was !== undefined) text.dataset.was = lines[was].tokens[0][1].replace(/:$/, "");
  const classes = ["line", kind, change ?? ""].join(" ");
  return [standingFor(statement, element("div", classes, text)), notes.map((it) => note(it))];
}

/** A column that a click on its heading folds to a strip. `content` is built when first needed. */
function column(title, subtitle, classes, content) {
  const pane = element("div", "code");
  const heading = button("", () => setFolded(!made.classList.contains("folded")), title);
  heading.append(element("small", "", subtitle));
  const made = element("section", `column ${classes}`, element("h2", "", heading), pane);
  function setFolded(isFolded) {
    made.classList.toggle("folded", isFolded);
    heading.setAttribute("aria-expanded", !isFolded);
    if (!isFolded && !pane.hasChildNodes()) light(fill(pane, [content()]));
  }
  setFolded(made.classList.contains("folded"));
  return { title, element: made, setFolded };
}

function passColumn(lines, pass) {
  const content = () => [whyUnproved(pass), looseNotes(pass), pass.rows.map((row) => irRow(lines, row))];
  const total = pass.counts.reduce((sum, [, count]) => sum + count, 0);
  const made = column(pass.name, [counted(total, "change"), ...markOf(pass)].join(", "), "pass", content);
  made.element.querySelector("h2").title = `${pass.description}\n${changesOf(pass)}`;
  return made;
}

/** One folded column for passes in a row that changed nothing. */
function idleColumn(passes) {
  const entry = (pass) => [element("h3", "", pass.name), element("p", "about", pass.description), looseNotes(pass)];
  const names = passes.map((pass) => pass.name).join(", ");
  return column("no change", names, "idle folded", () => passes.map(entry));
}

function passColumns({ lines, passes }) {
  const columns = [];
  let idle = [];
  for (const pass of [...passes, null]) {
    if (pass && !changedSomething(pass)) {
      idle.push(pass);
      continue;
    }
    if (idle.length > 0) columns.push(idleColumn(idle));
    if (pass) columns.push(passColumn(lines, pass));
    idle = [];
  }
  return columns;
}

function resultColumn({ lines, passes, lowered }) {
  const rows = (passes.findLast(changedSomething)?.rows ?? lowered).filter((it) => it.change !== "removed");
  return column("result", "after the last pass", "result", () => rows.map(({ line }) => irRow(lines, { line })));
}

/** Stands in for the columns of a program that is too large to list. */
function passTable({ notice, passes }) {
  const row = (pass) => element("tr", "", element("th", "", pass.name), element("td", "", changesOf(pass)));
  const table = element("table", "", passes.filter(changedSomething).map(row));
  return element("div", "overview", element("p", "notice", notice), table);
}

function showPipeline(pipeline) {
  showSource(pipeline.source);
  if (pipeline.notice) {
    byId("pass-index").hidden = true;
    fill(byId("columns"), [passTable(pipeline)]);
    return;
  }
  const lowered = () => pipeline.lowered.map((row) => irRow(pipeline.lines, row));
  const columns = [column("lowered", "before any pass", "", lowered), ...passColumns(pipeline)];
  if (pipeline.passes.length > 0) columns.push(resultColumn(pipeline));
  fill(byId("columns"), columns.map((it) => it.element));
  columns.forEach((it) => showFirstChange(it.element, reveal));

  const link = (target) => button("chip", () => goTo(target), target.title);
  const listed = columns.filter((it) => !it.element.classList.contains("idle"));
  fill(byId("pass-index"), listed.map(link));
}

function goTo({ element: target, setFolded }) {
  setFolded(false);
  target.scrollIntoView({ inline: "start", block: "nearest" });
  showFirstChange(target, scrollNearTop);
}

function showFirstChange(column, scroll) {
  const firstChange = column.querySelector(".added, .removed");
  if (firstChange) scroll(column.querySelector(".code"), firstChange);
}
