"""Sphinx's settings for tools/build_site.py. The site loads nothing from the network."""

from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

from website.search import WithCompounds

project = html_title = "bwo-teach"
author = "The bwo-teach contributors"
copyright = "2026. Text under CC BY 4.0, code under the MIT License"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath", "colon_fence"]
myst_dmath_double_inline = True  # as in JupyterLab, $$ needs no blank line before it
myst_heading_anchors = 3
nb_execution_mode = "off"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
nb_code_prompt_hide = "Hide this code"
napoleon_use_ivar = True

html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,
    "use_fullscreen_button": False,
    "back_to_top_button": False,  # on a phone it covers the code
    "navbar_persistent": [],
    "enable_search_shortcuts": False,  # or the key "/" goes to the search, even from an editor
}
html_context = {"default_mode": "auto"}
html_js_files = [("site.js", {"defer": "defer"})]
html_css_files = ["site.css"]
html_copy_source = False
html_math_renderer = "mathml"


def _inline(writer: Any, node: nodes.Element) -> None:
    writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def _block(writer: Any, node: nodes.Element) -> None:
    mathml = convert(node.astext(), display="block")
    writer.body.append(f'<div class="equation" tabindex="0">{mathml}</div>')
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.add_search_language(WithCompounds)
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
