// A lesson's slides. Their figures and editors are brought to life by site.js, as on its page.
import Reveal from "reveal.js";

const OURS = ".bwo-figure, .bwo-exercise, .bwo-experiment, .bwo-answer, summary";
// A finger that drags a control, or scrolls some code, must not turn the slide.
for (const node of document.querySelectorAll(`${OURS}, pre, table, .equation`))
  node.toggleAttribute("data-prevent-swipe", true);
// The page's own style lays a slide out, so that a player is drawn sharp at any size.
const deck = new Reveal({
  hash: true,
  disableLayout: true,
  transition: "none",
  slideNumber: "c/t",
  scrollActivationWidth: null,
  keyboardCondition: ({ target }) => !target.closest(OURS),
});
deck.initialize();

// These two keys turn the slide from anywhere, before an editor or a slider can take them.
addEventListener(
  "keydown",
  (event) => {
    const turn = { PageUp: deck.prev, PageDown: deck.next }[event.key];
    if (!turn || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    document.activeElement.blur();
    turn();
  },
  { capture: true },
);
