// What every page of the site does when it opens. website/assets.py bundles these modules.
/* global DOCUMENTATION_OPTIONS */
import { watchPredictions } from "../lab_extension/prediction.js";
import { codeExercise } from "./exercise.js";
import { experiment } from "./experiment.js";
import { enliven } from "./figure.js";
import { numberExercise } from "./numbers.js";
import { noteIfWide } from "./output.js";
import { IS_SERVED } from "./python.js";
import { markWhatIsDone, reminder, workBar } from "./work.js";

function sayIfWide(frame) {
  const what = frame.matches(".equation") ? "formula" : frame.matches("pre") ? "output" : "table";
  frame.before(noteIfWide(frame, `Scroll this ${what} sideways to see all of it.`));
}

/** When a choice is ticked, open the reply to that choice. */
function openReplies(prediction) {
  const replies = prediction.querySelectorAll(".bwo-replies details");
  prediction
    .querySelectorAll(".bwo-choices details")
    .forEach(
      (choice, i) => (choice.ontoggle = () => replies[i]?.toggleAttribute("open", choice.open)),
    );
}

const each = (selector, action) =>
  document.querySelectorAll(selector).forEach((node) => action(node));
each(".bwo-figure", enliven);
each(".bwo-prediction", openReplies);
each(".bwo-answer", numberExercise);
each(".bwo-work", workBar);
each(".bwo-reminder", reminder);
if (IS_SERVED) each(".bwo-exercise", codeExercise);
if (IS_SERVED) each(".bwo-experiment", experiment);
each(".equation, .output pre, .output:has(table), .pst-scrollable-table-container", sayIfWide);
watchPredictions();
markWhatIsDone();

// Search fetches its snippets, which a page that is opened from a disk may not do.
if (!IS_SERVED && typeof DOCUMENTATION_OPTIONS === "object")
  DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
// On a phone the contents cover the page, and a link to a heading would leave them open.
addEventListener("click", ({ target }) => target.closest("dialog a")?.closest("dialog").close());
