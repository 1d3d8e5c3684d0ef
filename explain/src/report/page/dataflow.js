// The view with the picture, and its controls.

function worklistText({ front, length }) {
  const more = length > front.length ? ` and ${length - front.length} more` : "";
  return ["Worklist: ", element("span", "mono", front.map(edgeText).join(" ") || "empty"), more];
}

/** Sorted labels in writing, with each run as a range: "1–3, 7". */
function labelsText(labels) {
  const runs = [];
  for (const label of labels) {
    if (runs.at(-1)?.last === label - 1) runs.at(-1).last = label;
    else runs.push({ first: label, last: label });
  }
  return runs.map(({ first, last }) => (first === last ? first : `${first}–${last}`)).join(", ");
}

/** Puts after each statement of the source the labels that it has among `nodes`. */
function labelSource(nodes) {
  const labels = new Map();
  for (const { label, statement } of nodes.flatMap((node) => node.statements).sort((a, b) => a.label - b.label)) {
    labels.set(`${statement}`, [...(labels.get(`${statement}`) ?? []), label]);
  }
  const pieces = [...byId("source").querySelectorAll("[data-statement]")];
  pieces.forEach(({ dataset }, index) => {
    const isLastPiece = pieces[index + 1]?.dataset.statement !== dataset.statement;
    if (isLastPiece && labels.has(dataset.statement)) dataset.labels = labelsText(labels.get(dataset.statement));
    else delete dataset.labels;
  });
}

function listBodies({ bodies, unlisted }) {
  const option = ({ name, scope }) => new Option(name === null ? "Main body" : `proc ${name}`, scope);
  const rest = unlisted > 0 && new Option(`and ${number(unlisted)} more: too many to draw`);
  if (rest) rest.disabled = true;
  fill(byId("body"), [bodies.map(option), rest]).hidden = bodies.length === 1;
}

function listContexts(contexts) {
  const options = contexts.map((context) => new Option(`Context ${context}`, context));
  fill(byId("context"), [new Option("All contexts", ""), options]).hidden = contexts.length === 0;
}

class Dataflow {
  viewport = new Viewport(byId("canvas"));
  /** The scope of the chosen body, which stays chosen from one stage to the next. */
  scope = 0;

  constructor(stages) {
    const option = ({ name, title }) => new Option(title, name);
    const analyses = stages.flatMap((stage) => [stage, ...stage.bodies]).find((it) => it.analyses)?.analyses ?? [];
    fill(byId("analysis"), [analyses.map(option), new Option("No analysis", "")]);
    byId("body").addEventListener("change", ({ target }) => (this.scope = Number(target.value)));
    for (const menu of [byId("body"), byId("analysis")]) {
      menu.addEventListener("change", () => {
        this.draw();
        byId("canvas").focus({ preventScroll: true });
      });
    }
    byId("context").addEventListener("change", ({ target }) => {
      this.replay.context = target.value;
      this.goTo(this.replay.last);
      byId("canvas").focus({ preventScroll: true });
    });
    choices(byId("stages"), stages.map((stage) => stage.title), (index) => {
      this.stage = stages[index];
      listBodies(this.stage);
      this.draw();
    })(0);
    this.enableStepping();
  }

  /** The graph of the chosen body, or the main one if this stage lacks that body. */
  get graph() {
    return this.stage.bodies.find((body) => body.scope === this.scope) ?? this.stage.bodies[0];
  }

  /** Goes to the graph of the procedure `name`, or to one that has some of `statements`. */
  showBodyOf({ name, statements = [] }) {
    const isWanted = ({ statement }) => statements.includes(`${statement}`);
    const matches = (body) => body.name === name || body.nodes?.some((node) => node.statements.some(isWanted));
    const body = [this.graph, ...this.stage.bodies].find(matches);
    if (!body || body === this.graph) return;
    this.scope = body.scope;
    this.draw();
  }

  enableStepping() {
    const moves = [
      ["first", "Home", () => 0],
      ["back", "ArrowLeft", () => Math.max(this.position - 1, 0)],
      // From the solution, the replay starts again.
      ["forward", "ArrowRight", () => (this.position + 1) % (this.replay.last + 1)],
      ["last", "End", () => this.replay.last],
    ];
    for (const [id, key, target] of moves) bindControl(id, [key], () => this.goTo(target()));
    byId("position").addEventListener("input", ({ target }) => this.goTo(target.valueAsNumber));
  }

  /** Draws the chosen graph with the chosen analysis. Only what is on display can be measured. */
  draw() {
    const isOnDisplay = !byId("dataflow").hidden;
    labelSource((isOnDisplay && this.graph.nodes) || []);
    if (!isOnDisplay) return;
    const analyses = this.graph.notice ? null : (this.graph.analyses ?? this.stage.analyses);
    const analysis = analyses?.find(({ name }) => name === byId("analysis").value);
    const picture = this.graph.notice ? null : new Picture(this.graph, Boolean(analysis?.solution));
    this.replay = analysis?.solution ? new Replay(picture, analysis) : null;

    byId("body").value = this.graph.scope;
    listContexts(this.replay?.contexts ?? []);
    byId("analysis").hidden = byId("zoom").hidden = !picture;
    byId("stepper").hidden = byId("position").hidden = !analysis?.solver;
    byId("explanation").hidden = !analysis;
    fill(byId("caption"), [analysis?.solution?.caption]);
    if (this.replay) this.goTo(this.replay.last);
    if (analysis?.notice) this.explain({ status: [analysis.notice] });
    this.viewport.show(picture, this.graph.notice);
    light(byId("canvas"));
  }

  /** Goes to the graph that has `point`, if one is drawn. */
  showPoint(point) {
    const hasPoint = (node) => node.statements.some(({ label }) => label === labelOf(point));
    const body = this.stage.bodies.find((body) => body.nodes?.some(hasPoint));
    if (!body) return;
    this.scope = body.scope;
    this.draw();
  }

  goTo(position) {
    const target = this.replay.target(position);
    if (target !== undefined && !this.replay.has(target)) this.showPoint(target);
    this.position = position;
    Object.assign(byId("position"), { max: this.replay.last, value: position });
    this.explain(this.replay.show(position));
    byId("context").value = this.replay.context;
  }

  explain({ status, worklist }) {
    fill(byId("status"), status);
    fill(byId("worklist"), worklist ? worklistText(worklist) : []);
  }
}
