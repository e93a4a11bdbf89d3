// Runs at the end of nbgrader's page for one submission, before that page starts its own script.
/* global $, formgrader, GradeUI, FormGrader, SET_ASIDE */
const note = (textContent, style) =>
  Object.assign(document.createElement("div"), { textContent, style });

// There is no JupyterLab here, in which to open the notebook.
$("[data-link]").removeAttr("data-link").removeAttr("title").removeAttr("data-toggle");
// Tab must lead from a mark to its comment. Extra credit is shown only where some was given.
$(".extra-credit").removeClass("tabbable").attr("tabindex", -1).parent().hide();
// A box for numbers would drop the other keys, and so read "2,5" as 25, and "Try 2 runs" as 2.
$(".score, .extra-credit").attr({ type: "text", inputmode: "decimal", autocomplete: "off" });

document.addEventListener(
  "change",
  (event) => {
    const box = event.target;
    if (!box.matches(".score, .extra-credit")) return;
    const view = formgrader.grade_uis.find(({ el }) => el.contains(box));
    const most = box.matches(".score") ? view.model.get("max_score") : Infinity;
    const typed = box.value.trim().replace(",", ".");
    if (typed === "" || (/^(\d+\.?\d*|\.\d+)$/.test(typed) && Number(typed) <= most))
      return void (box.value = typed);
    event.stopPropagation();
    alert(
      `"${box.value}" was not saved. Give a number from 0${most < Infinity ? ` to ${most}` : ""}.`,
    );
    view.render();
  },
  true,
);

const render = GradeUI.prototype.render;
GradeUI.prototype.render = function () {
  render.call(this);
  const {
    auto_score: automatic,
    manual_score: byHand,
    extra_credit: extra,
    needs_manual_grade: waits,
  } = this.model.attributes;
  if (Number(extra)) this.$extra_credit.parent().show();
  const words = [];
  if (byHand !== null && waits)
    words.push(
      "You gave this mark before the last regrade. Change it, or press Resolve to keep it.",
    );
  if (byHand !== null && automatic !== null)
    words.push(
      `Your mark replaces the automatic mark, which is ${automatic}. To use the automatic mark, empty the box.`,
    );
  this.note ??= this.$el
    .find(".panel-heading")[0]
    .insertAdjacentElement("afterend", note("", "padding: 0 8px; background: #fcf8e3"));
  this.note.textContent = words.join(" ");
};

// nbgrader's Tab goes from box to box. Where an old mark waits, Resolve comes after the mark's box.
document.addEventListener(
  "keydown",
  (event) => {
    const view = formgrader.grade_uis?.find(({ el }) => el.contains(event.target));
    if (!view) return;
    const [box, resolve] = [view.$score[0], view.$mark_graded[0]];
    const isUnchanged = box.value !== "" && Number(box.value) === view.model.get("manual_score");
    const isForward = event.key === "Tab" && !event.shiftKey;
    if (event.target === box && isForward && isUnchanged && view.model.get("needs_manual_grade")) {
      resolve.focus();
    } else if (
      event.target === resolve &&
      ["Enter", " ", "Tab"].includes(event.key) &&
      !isForward
    ) {
      if (event.key !== "Tab") resolve.click();
      box.focus();
    } else return;
    event.preventDefault();
    event.stopPropagation();
  },
  true,
);

for (const [name, comment] of Object.entries(SET_ASIDE)) {
  document
    .getElementById(`${name}-comment`)
    ?.after(
      note(
        `Your comment from before the last regrade, which is not sent: ${comment}`,
        "white-space: pre-wrap",
      ),
    );
}

let hasFailed = false;
$(document).ajaxError(() => {
  if (hasFailed) return;
  hasFailed = true;
  const words =
    "Your last change was NOT saved. The server may have stopped. Run bwo-teach mark again, and enter that change again.";
  const banner = note(
    words,
    "position: fixed; inset: 0 0 auto; z-index: 2000; padding: 18px; color: white; background: #a00; font-size: 18px",
  );
  document.body.append(Object.assign(banner, { role: "alert" }));
  $(".score, .extra-credit, .comment, .scoring-buttons button").prop("disabled", true);
  $(".save-icon").remove();
});

// nbgrader's keys for the next submission would save the mark in focus, and so confirm an old mark.
FormGrader.prototype.save = (leave) => {
  document.activeElement.blur();
  const ifSaved = () => hasFailed || leave();
  if ($.active) $(document).one("ajaxStop", ifSaved);
  else ifSaved();
};

// A box is saved when it is left, so ask before the page goes while one is still being edited.
let isEditing = false;
document.addEventListener("input", () => (isEditing = true));
document.addEventListener("focusout", () => (isEditing = false));
addEventListener("beforeunload", (event) => isEditing && event.preventDefault());

// With no network there is no MathJax, and nbgrader's script would stop before it sets up its keys.
window.MathJax ??= { Hub: { Startup: { signal: { Interest: (listen) => listen("End") } } } };
