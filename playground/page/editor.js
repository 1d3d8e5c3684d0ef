// The editor, with colours and with the messages of `whilec check` in place.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const KEYWORDS = `and assert assume begin break call continue do done elif else end false fi for fun goto havoc if int invariant is
  nondet not observe od or print proc read repeat res return skip then to true until val var while write`.split(/\s+/);

/** The state inside a comment that `closer` ends. */
const comment = (closer) => [
  { regex: new RegExp(`.*?${closer}`), token: "comment", next: "start" },
  { regex: /.*/, token: "comment" },
];

// Only a guide for the eye: no word is reserved, so the parser alone knows what a text means.
const colouring = simpleMode({
  start: [
    { regex: /\/\/.*|--\s.*/, token: "comment" },
    { regex: /\s*#.*/, token: "comment", sol: true },
    { regex: /\/\*/, token: "comment", next: "c" },
    { regex: /\(\*(?!\s*\))/, token: "comment", next: "pascal" },
    { regex: /\{-/, token: "comment", next: "haskell" },
    { regex: /"(?:[^"\\]|\\.)*"?/, token: "string" },
    { regex: new RegExp(`(?:${KEYWORDS.join("|")})\\b(?!\\s*:=)`), token: "keyword" },
    { regex: /[\w$']*[a-z_$][\w']*/i, token: "variable" },
    { regex: /\d+/, token: "number" },
  ],
  c: comment("\\*/"),
  pascal: comment("\\*\\)"),
  haskell: comment("-\\}"),
});

const classes = HighlightStyle.define([
  { tag: tags.keyword, class: "word" },
  { tag: tags.number, class: "number" },
  { tag: tags.string, class: "text" },
  { tag: tags.comment, class: "comment" },
]);

export class Editor {
  /** Tab is left alone, so that the keyboard can leave the editor. */
  constructor(parent, onChange) {
    const extensions = [
      lineNumbers(),
      lintGutter(),
      history(),
      bracketMatching(),
      highlightSpecialChars(),
      StreamLanguage.define(colouring),
      syntaxHighlighting(classes),
      keymap.of([{ key: "Mod-Enter", run: () => true }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of((update) => update.docChanged && onChange()),
    ];
    this.view = new EditorView({ parent, extensions });
  }

  get text() {
    return this.view.state.doc.toString();
  }

  /** The old text is an undo away. */
  set text(insert) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  /** Underlines the messages in the JSON of `whilec check`. */
  mark({ error, warnings }) {
    const diagnostics = (error ? [error] : warnings).map((it) => ({
      from: this.#offset(it.line, it.column),
      to: this.#offset(it.end_line, it.end_column),
      severity: error ? "error" : "warning",
      message: [it.message, ...it.hints].join("\n"),
    }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** whilec counts characters, and the editor counts units of UTF-16. */
  #offset(line, column) {
    const { doc } = this.view.state;
    const { from, text } = doc.line(Math.min(line, doc.lines));
    return from + [...text].slice(0, column - 1).join("").length;
  }
}
