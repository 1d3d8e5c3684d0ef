// Each button of the page, and the arguments of `whilec` that it stands for. The program is `-`.

const words = (text) => text.replace(/\s*=\s*/g, "=").split(/[\s,;]+/).filter(Boolean);
const when = (condition, ...args) => (condition ? args : []);
const file = ({ language }) => [...when(language !== "while", "--language", language), "-"];

export const ACTIONS = {
  run: {
    title: "Run",
    args: (it) => [
      "run",
      ...when(it.trace, "--trace"),
      ...when(words(it.input).length > 0, `--input=${words(it.input)}`),
      ...file(it),
      ...words(it.start),
    ],
  },
  tables: { title: "Tables", args: (it) => ["analyze", it.analysis, ...when(it.show, "--show", it.show), ...file(it)] },
  optimise: { title: "Optimise", args: (it) => ["-O", "--emit", it.emit, ...when(it.remarks, "--remarks"), ...file(it)] },
  passes: { title: "Passes and graphs", isReport: true, args: (it) => ["report", ...file(it)] },
  prove: { title: "Prove -O", args: (it) => ["-O", "--prove", ...file(it)] },
  verify: { title: "Verify", args: (it) => ["verify", ...file(it)] },
};

export const checkArgs = (settings) => ["check", "--format", "json", ...file(settings)];
