// The head of the page, and the start of it all.

function figure(title, value, detail, classes = "") {
  const description = element("dd", "", value, detail && element("small", "", detail));
  return element("div", classes, element("dt", "", title), description);
}

function verdict(validation) {
  if (!validation) return figure("Validation", "not run");
  const { agreed, inconclusive } = validation;
  if (agreed === 0) return figure("Validation", "inconclusive", "no run came to an end", "doubtful");
  const rest = inconclusive > 0 && `${inconclusive} inconclusive`;
  return figure("Validation", `✓ ${counted(agreed, "run")} agreed`, rest, "good");
}

function proof({ runs, unknown }) {
  if (unknown === 0) return figure("Proof", "✓ for all inputs", counted(runs, "pass run"), "good");
  return figure("Proof", "incomplete", `${unknown} of ${counted(runs, "pass run")} not proved`, "doubtful");
}

function showSummary({ validation, proofs, instructions, executed }) {
  const change = ({ before, after }) => `${number(before)} → ${number(after)}`;
  const runs =
    executed.runs === 0
      ? figure("Operations run", "not counted", "no run finished")
      : [
          figure("Operations run", change(executed.operations), `on ${counted(executed.runs, "seeded input")}`),
          figure("Copies run", change(executed.copies)),
        ];
  fill(byId("summary"), [verdict(validation), proofs ? proof(proofs) : [], runs, figure("Instructions", change(instructions))]);
}

function enableViews(dataflow) {
  const views = { pipeline: "Pipeline", dataflow: "Dataflow" };
  const ids = Object.keys(views);
  const choose = choices(byId("views"), Object.values(views), (chosen) => {
    ids.forEach((id, index) => (byId(id).hidden = index !== chosen));
    dataflow.draw();
    // On a narrow screen, the views are below the source.
    if (ids[chosen] === "dataflow") byId("dataflow").scrollIntoView({ block: "nearest" });
  });
  choose(Math.max(ids.indexOf(location.hash.slice(1)), 0));
}

function enableTheme() {
  const { classList } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  classList.toggle("dark", system.matches);
  system.addEventListener("change", () => classList.toggle("dark", system.matches));
  byId("theme").addEventListener("click", () => classList.toggle("dark"));
}

const report = JSON.parse(byId("data").textContent);
document.title = `${report.name} · whilec report`;
fill(byId("name"), [report.name]);
enableTheme();
showSummary(report.summary);
showPipeline(report.pipeline);
const dataflow = new Dataflow(report.stages);
enableSelection((chosen) => dataflow.showBodyOf(chosen));
enableViews(dataflow);
