// Builds elements. Strings only ever become text nodes, so a program's text stays text.

const byId = (id) => document.getElementById(id);

/** An element with the classes in `classes`. Children that are null or false are left out. */
function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  return fill(made, children);
}

/** Replaces what `parent` holds with `children`, which may be nested in lists. */
function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children.flat(Infinity)) {
    if (child) parent.append(child);
  }
  return parent;
}

function button(classes, onClick, ...children) {
  const made = element("button", classes, children);
  made.type = "button";
  made.addEventListener("click", onClick);
  return made;
}

/** Fills `group` with a button for each title, one of which is pressed. Gives a way to press one. */
function choices(group, titles, onChoice) {
  const buttons = titles.map((title, index) => button("", () => choose(index), title));
  function choose(chosen) {
    buttons.forEach((it, index) => it.setAttribute("aria-pressed", index === chosen));
    onChoice(chosen);
  }
  fill(group, buttons);
  return choose;
}

/** Runs `action` on a click of the button `id`, and on any of `keys` while that button is on display. */
function bindControl(id, keys, action) {
  byId(id).addEventListener("click", action);
  document.addEventListener("keydown", (event) => {
    const isForBrowser = event.altKey || event.ctrlKey || event.metaKey || event.target.matches("select");
    if (!keys.includes(event.key) || isForBrowser || byId(id).closest("[hidden]")) return;
    event.preventDefault();
    action();
  });
}

/** Marks `made` as standing for `statement` of the source, if that is not null. */
function standingFor(statement, made) {
  if (statement !== null) made.dataset.statement = statement;
  return made;
}

function code(tokens) {
  return tokens.map(([kind, text, scope]) => {
    if (kind === "plain") return text;
    const made = element("span", kind, text);
    // The global `@g` of the IR is the `g` of the source and of the main body.
    if (kind === "var") made.dataset.name = `${scope} ${text.normalize().replace(/^@/, "")}`;
    if (kind === "procedure") made.dataset.name = text.normalize();
    return made;
  });
}

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const number = (value) => value.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Scrolls `pane` so that `target` stands a quarter of the way down. */
function scrollNearTop(pane, target) {
  const [outer, inner] = [pane.getBoundingClientRect(), target.getBoundingClientRect()];
  pane.scrollTop += inner.top - outer.top - outer.height / 4;
}

/** Scrolls `pane`, if it must, to show `target`. */
function reveal(pane, target) {
  const [outer, inner] = [pane.getBoundingClientRect(), target.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) scrollNearTop(pane, target);
  if (inner.left < outer.left || inner.right > outer.right) {
    pane.scrollLeft += inner.left - outer.left - Math.max(outer.width - inner.width, 0) / 2;
  }
}
