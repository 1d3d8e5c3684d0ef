// The facts of an analysis on the picture, and a replay of the steps that the solver recorded.

const edgeText = ([from, to]) => `(${from},${to})`;

// A point is a label, or a label in a context: 2, or "2[9]".
const labelOf = (point) => parseInt(point);
const contextOf = (point) => `${point}`.replace(/^\d+/, "");

/** How a fact changed. Where no run had got, there was no `earlier` fact. */
function changeText(earlier, fact) {
  if (earlier === null) return "becomes reachable.";
  const lost = earlier.filter((member) => !fact.includes(member));
  if (lost.length === 0 && fact.length === earlier.length) return "changes, but only in what is out of sight.";
  return lost.length > 0 ? ["changes, and loses ", element("span", "mono", lost.join(", "))] : "grows.";
}

/** One analysis on one picture. Position 0 is the start, then come the steps, then the solution. */
class Replay {
  /** The context whose facts are shown. If there is none, the solution is the join over all. */
  context = "";

  constructor(picture, { solution, solver }) {
    Object.assign(this, { picture, solution, solver });
    this.last = solver ? solver.steps.length + 1 : 0;
    // The solver keeps the fact that flows into each statement.
    this.side = solution.is_forward ? "entry" : "exit";

    const longest = new Map();
    const offer = (slot, members) => {
      if (!longest.has(slot) || `${members}`.length > `${longest.get(slot)}`.length) longest.set(slot, members);
    };
    const contexts = new Set();
    for (const [point, sides] of Object.entries(solution.sides).filter(([point]) => this.has(point))) {
      const { entry, exit } = picture.statements.get(labelOf(point));
      [entry, exit].forEach((slot, index) => offer(slot, sides[index]));
      contexts.add(contextOf(point));
    }
    const updates = (solver?.steps ?? []).filter(({ fact }) => fact).map(({ edge, fact }) => [edge[1], fact]);
    for (const [point, members] of [...this.inflowsAfter(0), ...updates].filter(([point]) => this.has(point))) {
      offer(this.slot(point), members);
      contexts.add(contextOf(point));
    }
    longest.forEach((members, slot) => slot.reserve(members));
    this.contexts = [...contexts].filter(Boolean).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  }

  has(point) {
    return this.picture.statements.has(labelOf(point));
  }

  slot(point) {
    return this.picture.statements.get(labelOf(point))[this.side];
  }

  /** The point whose fact the step at `position` may change, if that is a step. */
  target(position) {
    return this.solver?.steps[position - 1]?.edge[1];
  }

  forEachSolved(visit) {
    for (const [label, { entry, exit }] of this.picture.statements) {
      const sides = this.solution.sides[label + this.context] ?? [null, null];
      visit(entry, sides[0]);
      visit(exit, sides[1]);
    }
  }

  inflowsAfter(count) {
    const inflows = new Map(Object.entries(this.solver?.start ?? {}));
    for (const { edge, fact } of this.solver?.steps.slice(0, count) ?? []) {
      if (fact) inflows.set(`${edge[1]}`, fact);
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
    const target = this.target(position);
    this.context = this.has(target) ? contextOf(target) : this.context || (this.contexts[0] ?? "");
    for (const label of this.picture.statements.keys()) {
      this.slot(label).show(inflows.get(label + this.context) ?? null);
    }
    if (position === 0) {
      const words = ` Each ${this.side} is ⊥, or ι at the boundary, and every edge is on the worklist.`;
      return { status: [element("b", "", "Start."), words], worklist: this.solver.worklist };
    }
    return this.showStep(position, inflows);
  }

  showStep(position, inflowsBefore) {
    const { edge, fact, worklist } = this.solver.steps[position - 1];
    const target = edge[1];
    this.picture.follow(...(this.solution.is_forward ? edge : [...edge].reverse()).map(labelOf));
    const earlier = inflowsBefore.get(`${target}`);
    const effect = fact ? changeText(earlier, fact) : "stays as it is.";
    if (this.has(target)) {
      if (fact) this.slot(target).show(fact, earlier ?? []);
      reveal(byId("canvas"), this.slot(target).element);
    }
    const heading = element("b", "", `Step ${position} of ${this.last - 1}.`);
    return { status: [heading, ` Along ${edgeText(edge)}, the ${this.side} of ${target} `, effect], worklist };
  }
}
