// A lesson's slides. Their figures and editors are brought to life by site.js, as on its page.
import Reveal from "reveal.js";

const TAKES_ARROWS = "input, select, canvas, .cm-editor";
// A finger that drags a control, or scrolls some code, must not turn the slide.
const TAKES_A_DRAG =
  ".bwo-figure, .bwo-answer, .bwo-exercise, .bwo-experiment, pre, table, .equation";
for (const node of document.querySelectorAll(TAKES_A_DRAG))
  node.toggleAttribute("data-prevent-swipe", true);
// The page's own style lays a slide out, so that a player is drawn sharp at any size.
const deck = new Reveal({
  hash: true,
  disableLayout: true,
  transition: "none",
  slideNumber: "c/t",
  scrollActivationWidth: null,
  keyboardCondition: ({ target, key }) =>
    !target.closest(TAKES_ARROWS) && !(key === " " && target.closest("summary, button")),
});
deck.initialize();

/** Make the type smaller until the slide fits. A slide that is still too long scrolls. */
function fit() {
  const slide = deck.getCurrentSlide();
  slide.style.fontSize = "";
  let size = parseFloat(getComputedStyle(slide).fontSize);
  while (slide.scrollHeight > slide.clientHeight && size > 18) slide.style.fontSize = `${--size}px`;
}
for (const event of ["ready", "slidechanged"]) deck.on(event, fit);
addEventListener("resize", fit);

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
