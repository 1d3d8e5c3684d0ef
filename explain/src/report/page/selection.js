// A click selects a variable, a procedure or some statements, which are then lit wherever they appear.

/** `{name}`, `{statements}` or, for nothing, `{}`. */
let selection = {};

function selectionAt(target) {
  const named = target.closest("[data-name]");
  if (named) return { name: named.dataset.name };
  const statement = target.closest("[data-statement]");
  const line = target.closest("#source .line");
  const parts = statement ? [statement] : [...(line?.querySelectorAll("[data-statement]") ?? [])];
  return parts.length > 0 ? { statements: parts.map((part) => part.dataset.statement) } : {};
}

/** Lights what is selected within `root`. */
function light(root) {
  for (const it of root.querySelectorAll("[data-name]")) {
    it.classList.toggle("lit", it.dataset.name === selection.name);
  }
  const statements = new Set(selection.statements);
  for (const it of root.querySelectorAll("[data-statement]")) {
    it.classList.toggle("lit", statements.has(it.dataset.statement));
  }
}

function select(chosen) {
  selection = chosen;
  light(document);
}

/** Scrolls `pane` to the selected statements, or to the start of the selected procedure. */
function revealSelection(pane, wasClicked) {
  const header = pane.querySelector(".header:has(.procedure.lit)");
  const first = pane.querySelector(".lit");
  // A header sticks to the top of its pane, so its place is that of the line after it.
  if (header) scrollNearTop(pane, header.nextElementSibling);
  else if (first && !wasClicked && selection.statements) reveal(pane, first);
}

/** `onClick` is told of each selection by a click, before the panes scroll to it. */
function enableSelection(onClick) {
  document.addEventListener("click", ({ target }) => {
    const clickedPane = target.closest(".code, #canvas");
    if (!clickedPane) return;
    const chosen = selectionAt(target);
    select(JSON.stringify(chosen) === JSON.stringify(selection) ? {} : chosen);
    onClick(chosen);
    for (const pane of document.querySelectorAll(".code, #canvas")) revealSelection(pane, pane === clickedPane);
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") select({});
  });
}
