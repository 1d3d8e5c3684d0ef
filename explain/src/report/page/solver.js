// The facts of an analysis on the picture, and a replay of the steps that the solver recorded.

const edgeText = ([from, to]) => `(${from},${to})`;

/** One analysis on one picture. Position 0 is the start, then come the steps, then the solution. */
class Replay {
  constructor(picture, { solution, solver }) {
    Object.assign(this, { picture, solution, solver });
    this.last = solver ? solver.steps.length + 1 : 0;
    // The solver keeps the fact that flows into each statement.
    this.side = solution.is_forward ? "entry" : "exit";

    const longest = new Map();
    const offer = (slot, members) => {
      if (!longest.has(slot) || `${members}`.length > `${longest.get(slot)}`.length) longest.set(slot, members);
    };
    this.forEachSolved(offer);
    for (const [label, members] of this.inflowsAfter(0)) offer(this.slot(label), members);
    for (const { edge, fact } of solver?.steps ?? []) if (fact) offer(this.slot(edge[1]), fact);
    longest.forEach((members, slot) => slot.reserve(members));
  }

  slot(label) {
    return this.picture.statements.get(label)[this.side];
  }

  forEachSolved(visit) {
    for (const [label, { entry, exit }] of this.picture.statements) {
      visit(entry, this.solution.sides[label][0]);
      visit(exit, this.solution.sides[label][1]);
    }
  }

  inflowsAfter(count) {
    const start = Object.entries(this.solver?.start ?? {});
    const inflows = new Map(start.map(([label, members]) => [Number(label), members]));
    for (const { edge, fact } of this.solver?.steps.slice(0, count) ?? []) {
      if (fact) inflows.set(edge[1], fact);
    }
    return inflows;
  }

  /** Shows the facts at `position`, and gives the words for it and the worklist there. */
  show(position) {
    this.picture.follow();
    if (position === this.last) {
      this.forEachSolved((slot, members) => slot.show(members));
      const effort = this.solver && ` after ${counted(this.last - 1, "step")}. Press → to watch the solver find it`;
      return { status: [element("b", "", "The solution"), effort, "."] };
    }
    this.forEachSolved((slot) => slot.show(undefined));
    const inflows = this.inflowsAfter(Math.max(position - 1, 0));
    inflows.forEach((members, label) => this.slot(label).show(members));
    if (position === 0) {
      const words = ` Each ${this.side} is ⊥, or ι at the boundary, and every edge is on the worklist.`;
      return { status: [element("b", "", "Start."), words], worklist: this.solver.worklist };
    }
    return this.showStep(position, inflows);
  }

  showStep(position, inflowsBefore) {
    const { edge, fact, worklist } = this.solver.steps[position - 1];
    const target = edge[1];
    this.picture.follow(...(this.solution.is_forward ? edge : [...edge].reverse()));
    let effect = "stays as it is.";
    if (fact) {
      const earlier = inflowsBefore.get(target);
      const lost = earlier.filter((member) => !fact.includes(member));
      this.slot(target).show(fact, earlier);
      effect = lost.length > 0 ? ["changes, and loses ", element("span", "mono", lost.join(", "))] : "grows.";
    }
    reveal(byId("canvas"), this.slot(target).element);
    const heading = element("b", "", `Step ${position} of ${this.last - 1}.`);
    return { status: [heading, ` Along ${edgeText(edge)}, the ${this.side} of ${target} `, effect], worklist };
  }
}

function worklistText({ front, length }) {
  const more = length > front.length ? ` and ${length - front.length} more` : "";
  return ["Worklist: ", element("span", "mono", front.map(edgeText).join(" ") || "empty"), more];
}

/** The view with the picture, and its controls. */
class Dataflow {
  constructor(graphs) {
    this.graph = graphs[0];
    const option = ({ name, title }) => new Option(title, name);
    const analyses = graphs.find((graph) => graph.analyses)?.analyses ?? [];
    fill(byId("analysis"), [analyses.map(option), new Option("No analysis", "")]);
    byId("analysis").addEventListener("change", () => {
      this.draw();
      byId("canvas").focus();
    });
    choices(byId("graphs"), graphs.map((graph) => graph.title), (index) => {
      this.graph = graphs[index];
      this.draw();
    })(0);
    this.enableStepping();
    addEventListener("resize", () => this.picture?.fit(byId("canvas")));
  }

  enableStepping() {
    const moves = [
      ["first", "Home", () => 0],
      ["back", "ArrowLeft", () => Math.max(this.position - 1, 0)],
      // From the solution, the replay starts again.
      ["forward", "ArrowRight", () => (this.position + 1) % (this.replay.last + 1)],
      ["last", "End", () => this.replay.last],
    ];
    for (const [id, , target] of moves) byId(id).addEventListener("click", () => this.goTo(target()));
    byId("position").addEventListener("input", ({ target }) => this.goTo(target.valueAsNumber));
    document.addEventListener("keydown", (event) => {
      const move = moves.find(([, key]) => key === event.key);
      const isForBrowser = event.altKey || event.ctrlKey || event.metaKey || event.target.matches("select");
      if (!move || isForBrowser || byId("dataflow").hidden || !this.replay?.solver) return;
      event.preventDefault();
      this.goTo(move[2]());
    });
  }

  /** Draws the chosen graph with the chosen analysis. Only what is on display can be measured. */
  draw() {
    if (byId("dataflow").hidden) return;
    const analysis = this.graph.analyses?.find(({ name }) => name === byId("analysis").value);
    this.picture = this.graph.notice ? null : new Picture(this.graph, Boolean(analysis?.solution));
    this.replay = analysis?.solution ? new Replay(this.picture, analysis) : null;

    byId("analysis").hidden = !this.picture;
    byId("stepper").hidden = byId("position").hidden = !analysis?.solver;
    byId("explanation").hidden = !analysis;
    fill(byId("caption"), [analysis?.solution?.caption]);
    fill(byId("canvas"), [this.picture?.element ?? element("p", "notice", this.graph.notice)]);
    if (this.replay) this.goTo(this.replay.last);
    if (analysis?.notice) this.explain({ status: [analysis.notice] });
    this.picture?.arrange();
    this.picture?.fit(byId("canvas"));
    light(byId("canvas"));
  }

  goTo(position) {
    this.position = position;
    Object.assign(byId("position"), { max: this.replay.last, value: position });
    this.explain(this.replay.show(position));
  }

  explain({ status, worklist }) {
    fill(byId("status"), status);
    fill(byId("worklist"), worklist ? worklistText(worklist) : []);
  }
}
