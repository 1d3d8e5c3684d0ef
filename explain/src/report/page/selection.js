// A click selects a variable or some statements, which are then lit wherever they appear.

/** `{variable}`, `{statements}` or, for nothing, `{}`. */
let selection = {};

function selectionAt(target) {
  const variable = target.closest(".var");
  if (variable) return { variable: variable.textContent };
  const statement = target.closest("[data-statement]");
  const line = target.closest("#source .line");
  const parts = statement ? [statement] : [...(line?.querySelectorAll("[data-statement]") ?? [])];
  return parts.length > 0 ? { statements: parts.map((part) => part.dataset.statement) } : {};
}

/** Lights what is selected within `root`. */
function light(root) {
  for (const it of root.querySelectorAll(".var")) {
    it.classList.toggle("lit", it.textContent === selection.variable);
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

function enableSelection() {
  document.addEventListener("click", ({ target }) => {
    const clickedPane = target.closest(".code, #canvas");
    if (!clickedPane) return;
    const chosen = selectionAt(target);
    select(JSON.stringify(chosen) === JSON.stringify(selection) ? {} : chosen);
    for (const pane of document.querySelectorAll(".code, #canvas")) {
      const first = pane.querySelector(".lit");
      if (first && pane !== clickedPane && selection.statements) reveal(pane, first);
    }
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") select({});
  });
}
