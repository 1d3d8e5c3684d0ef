// The picture of a control-flow graph. The rows and the order within them come with the data.

const ROW_GAP = 40;
const MARGIN = 28;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return fill(made, children);
}

/** The place of one fact. Hidden copies of the fact's other values keep its height still. */
class Slot {
  shown = element("div", "members");

  constructor(side) {
    this.values = element("div", "values", this.shown);
    this.element = element("div", "fact", element("span", "side", side), this.values);
  }

  reserve(members) {
    this.values.append(element("div", "members ghost", spell(members, members)));
  }

  /** Shows `members`. If `earlier` is given, the fact is marked as changed from that. */
  show(members, earlier) {
    fill(this.shown, members === undefined ? [] : spell(members, earlier ?? members));
    this.element.classList.toggle("changed", earlier !== undefined);
  }
}

/** A fact in writing, with those members marked that `earlier` lacks. */
function spell(members, earlier) {
  if (members === null) return ["unreachable"];
  if (members.length === 0) return ["∅"];
  const known = new Set(earlier);
  const member = (text, index) => {
    const comma = index + 1 < members.length ? "," : "";
    return [element("span", "member", known.has(text) ? text : element("mark", "", text), comma), comma && " "];
  };
  return members.map(member);
}

class Picture {
  /** For each label, its `row`, its `block`, and the slots of its `entry` and `exit`. */
  statements = new Map();
  arrows = new Map();

  constructor({ nodes, layout }, hasFacts) {
    this.layout = layout;
    this.cards = nodes.map((node, block) => this.card(node, block, hasFacts));
    this.lines = shape("svg", {});
    this.element = element("div", "picture", this.lines, this.cards);
  }

  card({ heading, is_final, statements }, block, hasFacts) {
    const tags = [heading, block === 0 && "start", is_final && "end"].filter(Boolean);
    let entry = new Slot("entry");
    const parts = [hasFacts && entry.element];
    statements.forEach(({ label, source_line, statement, tokens }, index) => {
      const text = [
        element("span", "gutter", element("span", "label-badge", `${label}`)),
        element("span", "statement", code(tokens)),
        source_line && element("span", "source-line", `line ${source_line}`),
      ];
      const row = standingFor(statement, element("div", "line", text));
      const exit = new Slot(index + 1 === statements.length ? "exit" : "");
      this.statements.set(label, { row, block, entry, exit });
      parts.push(row, hasFacts && exit.element);
      entry = exit;
    });
    return element("div", "node", tags.length > 0 && element("div", "tags", tags.join(" · ")), parts);
  }

  /** Puts the cards in their rows and draws the edges. The picture must be on display. */
  arrange() {
    const { node_width, nodes, edges } = this.layout;
    this.cards.forEach((card) => (card.style.width = `${node_width}px`));
    const heights = this.cards.map((card) => card.offsetHeight);
    const rows = measureRows(this.layout, heights);

    const lanes = edges.flatMap((edge) => edge.via.map((spot) => spot.x));
    const sides = [...lanes, ...nodes.flatMap(({ x }) => [x - node_width / 2, x + node_width / 2])];
    const shift = MARGIN - Math.min(...sides);
    const lane = ({ row, x }) => ({ ...rows[row], row, x: x + shift });
    const boxes = nodes.map((spot, block) => ({ ...lane(spot), height: heights[block], halfWidth: node_width / 2 }));
    boxes.forEach(({ x, top }, block) => {
      Object.assign(this.cards[block].style, { left: `${x - node_width / 2}px`, top: `${top}px` });
    });
    for (const { from, to, via, outcome } of edges) {
      this.arrows.set(`${from} ${to}`, arrow([boxes[from], ...via.map(lane), boxes[to]], outcome));
    }
    fill(this.lines, [...this.arrows.values()]);
    this.size = { width: Math.max(...sides) + shift + MARGIN, height: rows.at(-1).bottom + ROW_GAP };
    Object.assign(this.element.style, { width: `${this.size.width}px`, height: `${this.size.height}px` });
  }

  /** Marks the flow from label `from` to label `to`, and no other. Either may be in another body. */
  follow(from, to) {
    this.element.querySelectorAll(".followed").forEach((it) => it.classList.remove("followed"));
    const [source, target] = [this.statements.get(from), this.statements.get(to)];
    const isWithinBlock = source?.exit === target?.entry;
    const edge = isWithinBlock ? null : this.arrows.get(`${source?.block} ${target?.block}`);
    for (const it of [source?.row, target?.row, edge]) it?.classList.add("followed");
  }
}

/** The top and bottom of each row. */
function measureRows({ nodes, edges }, heights) {
  const spots = [...nodes, ...edges.flatMap((edge) => edge.via)];
  const rowHeights = Array(1 + Math.max(...spots.map((spot) => spot.row))).fill(0);
  nodes.forEach(({ row }, block) => (rowHeights[row] = Math.max(rowHeights[row], heights[block])));
  let top = MARGIN;
  return rowHeights.map((height) => {
    const row = { top, bottom: top + height };
    top = row.bottom + (height > 0 ? ROW_GAP : ROW_GAP / 2);
    return row;
  });
}

/** Where on `box` an edge to or from `other` is attached. Those that go back keep to the corners. */
function port(box, other, goesBack) {
  const reach = box.halfWidth * (goesBack ? 0.88 : 0.7);
  const wanted = other.halfWidth ? (box.x + other.x) / 2 : other.x;
  return clamp(wanted, box.x - reach, box.x + reach);
}

/** An edge from the bottom of the first of `stops` to the top of the last. */
function arrow(stops, outcome) {
  const [source, target] = [stops[0], stops.at(-1)];
  const goesBack = target.row <= source.row;
  const start = { x: port(source, stops[1], goesBack), y: source.top + source.height };
  const end = { x: port(target, stops.at(-2), goesBack), y: target.top - 8 };
  const lanes = stops.slice(1, -1);
  const path = goesBack ? pathUp(start, source, lanes, end) : pathDown(start, source, lanes, end);
  const towardLeft = stops[1].x > start.x;
  const caption = { x: start.x + (towardLeft ? -7 : 7), y: start.y + 15, "text-anchor": towardLeft ? "end" : "start" };
  return shape(
    "g",
    { class: `edge ${outcome ?? ""}` },
    shape("path", { class: "shaft", d: `M ${start.x} ${start.y} ${path}` }),
    shape("path", { class: "head", d: `M ${end.x - 5.5} ${end.y - 2} h 11 l -5.5 10 z` }),
    outcome !== null && shape("text", caption, `${outcome}`),
  );
}

/** From `from` to `to`, leaving and arriving vertically, by way of the height `level`. */
function bend(from, to, level = (from.y + to.y) / 2) {
  const toward = (a, b, most) => Math.sign(b - a) * Math.min(most, Math.abs(b - a));
  const dx = toward(from.x, (from.x + to.x) / 2, 10);
  const [before, after] = [toward(level, from.y, 10), toward(level, to.y, 10)];
  return `V ${level + before} Q ${from.x} ${level} ${from.x + dx} ${level} H ${to.x - dx}
    Q ${to.x} ${level} ${to.x} ${level + after} V ${to.y}`;
}

function slope(from, to) {
  const middle = (from.y + to.y) / 2;
  return `V ${from.y} C ${from.x} ${middle} ${to.x} ${middle} ${to.x} ${to.y}`;
}

function pathDown(start, source, lanes, end) {
  const departures = [{ x: start.x, y: source.bottom }, ...lanes.map(({ x, bottom }) => ({ x, y: bottom }))];
  const arrivals = [...lanes.map(({ x, top }) => ({ x, y: top })), end];
  return departures.map((from, index) => slope(from, arrivals[index])).join(" ");
}

function pathUp(start, source, lanes, end) {
  const [first, last] = [lanes[0], lanes.at(-1)];
  const climbs = lanes.slice(1).map((lane, index) => {
    return slope({ x: lanes[index].x, y: lanes[index].top }, { x: lane.x, y: lane.bottom });
  });
  const below = bend(start, { x: first.x, y: first.bottom }, source.bottom + ROW_GAP / 2);
  const above = bend({ x: last.x, y: last.top }, end, last.top - ROW_GAP / 2 - 4);
  return [below, ...climbs, above].join(" ");
}
