// CodeMirror, in a script of its own, so that a page with no editor does not load it.
import {
  defaultKeymap,
  history,
  historyKeymap,
  indentWithTab,
  isolateHistory,
  redo,
  undo,
} from "@codemirror/commands";
import { python } from "@codemirror/lang-python";
import {
  bracketMatching,
  indentOnInput,
  indentUnit,
  syntaxHighlighting,
} from "@codemirror/language";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

/** Return an editor. `onRun` is for Shift+Enter, as in a notebook. */
export function createEditor({ doc, label, onChange, onFocus, onRun }) {
  const run = () => Boolean(onRun() ?? true);
  const view = new EditorView({
    doc,
    extensions: [
      keymap.of([
        { key: "Shift-Enter", run },
        { key: "Mod-Enter", run },
        indentWithTab,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.domEventHandlers({
        focus: () => void onFocus(),
        // A browser sends its own Undo to the editor that was last typed in, wherever the focus is.
        beforeinput: ({ inputType }) => inputType.startsWith("history") && !view.hasFocus,
      }),
      [
        python(),
        history(),
        lineNumbers(),
        bracketMatching(),
        indentOnInput(),
        indentUnit.of("    "),
      ],
      syntaxHighlighting(classHighlighter),
      innerWidth > 540 ? EditorView.lineWrapping : [], // on a phone, wrapped lines would hide the indentation
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of(
        (update) => update.docChanged && onChange(update.state.doc.toString()),
      ),
    ],
  });
  return {
    node: view.dom,
    text: () => view.state.doc.toString(),
    replace: (insert) =>
      view.dispatch({
        changes: { from: 0, to: view.state.doc.length, insert },
        annotations: isolateHistory.of("full"),
      }),
    undo: () => undo(view),
    redo: () => redo(view),
  };
}
