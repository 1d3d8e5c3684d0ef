// The facts of an analysis on the picture, and a replay of the steps that the solver recorded.

const edgeText = ([from, to]) => `(${from},${to})`;

/** How a fact changed. Where no run had got, there was no `earlier` fact. */
function changeText(earlier, fact) {
  if (earlier === null) return "becomes reachable.";
  const lost = earlier.filter((member) => !fact.includes(member));
  return lost.length > 0 ? ["changes, and loses ", element("span", "mono", lost.join(", "))] : "grows.";
}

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
      this.slot(target).show(fact, earlier ?? []);
      effect = changeText(earlier, fact);
    }
    reveal(byId("canvas"), this.slot(target).element);
    const heading = element("b", "", `Step ${position} of ${this.last - 1}.`);
    return { status: [heading, ` Along ${edgeText(edge)}, the ${this.side} of ${target} `, effect], worklist };
  }
}
