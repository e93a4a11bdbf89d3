"""Cut a lesson's built page into slides: a figure, a piece of code or an idea to each."""

import html
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup

MOST_LETTERS = 420  # a slide takes no further paragraph once that would pass this
HEADINGS = ("h1", "h2", "h3")
PARTS_OF_A_PREDICTION = ".bwo-prediction, .bwo-replies, .bwo-replies > div"
NOTES = ".bwo-work, .bwo-reminder, .bwo-aside"  # for a reader who works through the page
LEFT_OUT = f"{NOTES}, .headerlink, details.hide, .index, .tag_experiment"
PAGE = """<!doctype html>
<html lang="en" data-theme="light"><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="../_static/pygments.css">
<link rel="stylesheet" href="../_static/site.css">
<link rel="stylesheet" href="../_static/slides.css">
<main class="reveal"><div class="slides">{slides}</div></main>
<script src="../_static/site.js"></script><script src="../_static/slides.js"></script></html>
"""


def write_slides(page: Path, folder: Path) -> None:
    """Write the slides of a lesson's page, under the same name."""
    markup = page.read_text("utf-8")
    markup = markup[markup.index("<article") : markup.rindex("</article>")]
    article: Any = BeautifulSoup(markup, "html.parser").article
    for extra in article.select(LEFT_OUT):
        extra.decompose()
    for link in article.select("a[href]:not([href^=http])"):
        link["href"] = f"../notebooks/{page.name * link['href'].startswith('#')}{link['href']}"
    slides, section, exercise, question = [], "", "", ""
    for blocks in _group(_blocks(article)):
        opening, content = _opening_of(blocks), "".join(map(str, blocks))
        for heading in (block.get_text() for block in blocks if block.name in HEADINGS):
            section, exercise = (
                (section, heading) if heading.startswith("Exercise") else (heading, "")
            )
        if opening.startswith("Predict:"):
            asked = (str(block) for block in blocks if block.name not in HEADINGS)
            question = "".join(asked).replace("Predict:", "We asked:", 1)
            question = re.sub("<details><summary>(.*)</summary></details>", r"\1<br>", question)
        if blocks[0].name not in HEADINGS:
            if opening.startswith("I said"):
                content = question + content
            topic = exercise if any(map(_is_part_of_an_exercise, blocks)) else ""
            content = f'<p class="bwo-topic">{html.escape(topic or section)}</p>{content}'
        slides.append(f"<section>{content}</section>")
    folder.mkdir(exist_ok=True)
    text = PAGE.format(title=html.escape(article.h1.get_text()), slides="\n".join(slides))
    (folder / page.name).write_text(text, encoding="utf-8")


def _opening_of(slide: list[Any]) -> str:
    return next((block.get_text() for block in slide if block.name not in HEADINGS), "")


def _is_part_of_an_exercise(block: Any) -> bool:
    """A page does not mark where an exercise ends, so only its editor and its help count."""
    is_help = block.name == "details" and not block.get_text().startswith("I said")
    return is_help or block.css.match(".bwo-exercise, .bwo-answer, [data-name*=_investigate]")


def _blocks(node: Any) -> Iterator[Any]:
    """Yield the page's paragraphs, tables, pieces of code and figures, in order."""
    for child in node.find_all(recursive=False):
        if child.name == "section" or child.css.match(PARTS_OF_A_PREDICTION):
            yield from _blocks(child)
        elif child.select(".bwo-figure"):
            yield from child.select(".cell_input, .bwo-figure, .output:not(:has(.bwo-figure))")
        elif child.get_text().strip() or child.select("img, math"):
            yield child


def _group(blocks: Iterator[Any]) -> list[list[Any]]:
    slides: list[list[Any]] = []
    for block in blocks:
        if slides and _belongs(block, slides[-1]):
            slides[-1].append(block)
        else:
            slides.append([block])
    return slides


def _belongs(block: Any, slide: list[Any]) -> bool:
    """Say whether a block goes on the same slide as the ones before it."""

    def kind(one: Any) -> str:
        kinds = {
            "bwo-figure",
            "bwo-exercise",
            "bwo-experiment",
            "bwo-answer",
            "bwo-choices",
            "cell",
        }
        found = kinds & set(one.get("class", []))
        return found.pop() if found else one.name

    this, last, text = kind(block), kind(slide[-1]), block.get_text().strip()
    if all(one.name in HEADINGS for one in slide):  # a heading never stands alone
        return True
    if this in HEADINGS or "bwo-figure" in (this, last) or text.startswith("Predict:"):
        return False
    if text.startswith("I said"):  # the replies to a prediction stand apart from it
        return last == "details"
    if this in ("details", "bwo-answer", "bwo-choices"):
        return True
    if (last, this) == ("p", "ul"):
        return True
    if last in ("details", "cell", "bwo-exercise", "bwo-experiment"):
        return False
    if _opening_of(slide).startswith("Predict:"):
        return False
    room = MOST_LETTERS * (1 if this == "p" else 2)
    return sum(len(one.get_text()) for one in [*slide, block]) <= room
