"""bwo-teach's settings for nbgrader. They come last, so they hold over any others of yours."""

from pathlib import Path

from nbgrader.coursedir import CourseDirectory

c = get_config()  # type: ignore[name-defined]  # noqa: F821
here = Path(__file__).resolve().parent
for name, trait in CourseDirectory.class_traits(config=True).items():
    if name.endswith("_directory") or name == "directory_structure":
        c.CourseDirectory[name] = trait.default_value
c.CourseDirectory.root = str(here)
c.CourseDirectory.db_url = f"sqlite:///{here / 'gradebook.db'}"
c.Exchange.root = str(here / "exchange")  # without an exchange, the marking pages complain

# However feedback is made, it has no key, guidance or hidden test, and none of the data files.
c.GenerateFeedback.preprocessors = [
    "bwo_grader.markers_cells.ClearMarkersCells",
    "nbgrader.preprocessors.ClearHiddenTests",
    "nbgrader.preprocessors.ClearMarkScheme",
    "nbgrader.preprocessors.GetGrades",
    "bwo_grader.markers_cells.CommentsAsText",
    "nbconvert.preprocessors.CSSHTMLHeaderPreprocessor",
]


def keep_only_the_page(assignment: str, student: str, notebooks: list[str]) -> None:
    for path in Path().glob(f"feedback/{student}/{assignment}/**/*"):  # nbgrader works in the root
        if path.is_file() and path.parts[3:] != (f"{path.parts[2]}.html",):
            path.unlink()


c.GenerateFeedback.post_convert_hook = keep_only_the_page
