// Joins the editor, the link and the compiler.

import { ACTIONS, checkArgs } from "./actions.js";
import { Editor } from "./editor.js";
import { readLink, writeLink } from "./link.js";
import { Runner } from "./runner.js";

/** The pause in typing after which the program is checked, in milliseconds. */
const PAUSE = 250;
/** Laying out more characters than this would freeze the page. */
const MAX_SHOWN = 200_000;

const byId = (id) => document.getElementById(id);
const form = byId("settings");
const settings = () => Object.fromEntries(new FormData(form));
const [worker, checker] = [new Runner(), new Runner()];
const editor = new Editor(byId("editor"), checkSoon);
let timer;
let chosen = "run";

function checkSoon() {
  checker.stop();
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE);
}

async function check() {
  writeLink(form, editor.text);
  const outcome = await checker.run(checkArgs(settings()), editor.text);
  if (!outcome?.stdout) return;
  const messages = JSON.parse(outcome.stdout);
  editor.mark(messages);
  const first = messages.error ?? messages.warnings[0];
  byId("problem").textContent = first ? `Line ${first.line}: ${first.message}` : "";
  byId("problem").classList.toggle("error", Boolean(messages.error));
}

async function act(name) {
  chosen = name;
  for (const button of byId("actions").children) button.ariaPressed = button.id === name;
  for (const bar of document.querySelectorAll("[data-for]")) bar.hidden = bar.dataset.for !== name;
  writeLink(form, editor.text);

  const args = ACTIONS[name].args(settings());
  const command = `whilec ${args.join(" ")}`;
  setStatus(`Running ${command}`, { isBusy: true });
  const outcome = await worker.run(args, editor.text);
  if (!outcome) return;
  const hasFailed = outcome.status !== 0;
  show(outcome, Boolean(ACTIONS[name].isReport) && !hasFailed);
  setStatus(hasFailed ? `${command} ended with status ${outcome.status}` : command, { hasFailed });
}

function stop() {
  worker.stop();
  show({ stdout: "", stderr: "" }, false);
  setStatus("Stopped.");
  // A disabled button cannot keep the focus.
  byId(chosen).focus();
}

function setStatus(text, { isBusy = false, hasFailed = false } = {}) {
  byId("status").textContent = text;
  byId("results").ariaBusy = isBusy;
  byId("results").classList.toggle("failed", hasFailed);
  byId("stop").disabled = !isBusy;
}

function show({ stdout, stderr }, isReport) {
  const cut = (text) => (text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}\n… the rest is too long to show` : text);
  byId("output").dataset.action = chosen;
  byId("output").hidden = isReport;
  byId("report").hidden = !isReport;
  if (isReport) byId("report").srcdoc = stdout;
  byId("stdout").textContent = isReport ? "" : cut(stdout);
  byId("stderr").textContent = cut(stderr);
}

function enableActions() {
  for (const [id, { title }] of Object.entries(ACTIONS)) {
    const properties = { id, type: "button", textContent: title, ariaPressed: false, onclick: () => act(id) };
    byId("actions").append(Object.assign(document.createElement("button"), properties));
  }
  byId("stop").onclick = stop;
  byId("results").onchange = () => act(chosen);
  form.oninput = checkSoon;
  form.onkeydown = ({ key, ctrlKey, metaKey, target }) => {
    if (key === "Enter" && !ctrlKey && !metaKey && target.tagName === "INPUT") act("run");
  };
  document.onkeydown = ({ key, ctrlKey, metaKey }) => {
    if (key === "Enter" && (ctrlKey || metaKey)) act(chosen);
  };
}

/** An example ends with comments that give an input, and the output that the tests expect of it. */
function openExample(name) {
  for (const key of ["start", "input"]) {
    const lines = EXAMPLES[name].matchAll(new RegExp(`^// ${key}: (.*)`, "gm"));
    form.elements[key].value = Array.from(lines, (it) => it[1]).join(" ");
  }
  form.elements.language.value = "while";
  editor.text = `${EXAMPLES[name].replace(/^\/\/ (start|input|output): .*\n/gm, "").trimEnd()}\n`;
}

function openLink() {
  const program = readLink(form);
  if (program === null) openExample("optimise");
  else editor.text = program;
}

function enableHeader() {
  byId("example").append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
  byId("example").onchange = ({ target }) => target.value && openExample(target.value);
  byId("share").onclick = async () => {
    writeLink(form, editor.text);
    try {
      await navigator.clipboard.writeText(location.href);
      byId("status").textContent = "The link is copied. It holds the program and the settings.";
    } catch {
      byId("status").textContent = "Copy the address of this page. It holds the program and the settings.";
    }
  };

  const { classList } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  system.onchange = () => classList.toggle("dark", system.matches);
  system.onchange();
  byId("theme").onclick = () => classList.toggle("dark");
}

enableHeader();
enableActions();
openLink();
window.onhashchange = openLink;
