"""Show the pictures in a student's text, in which every HTML tag is otherwise only text."""

import re
from urllib.parse import unquote

from nbformat import NotebookNode

STYLE = "<style>.rendered_html img, .output_png img {max-width: 100%; height: auto}</style>"

_TAG = re.compile(
    r"""<\u200b?img\b[^>]*?\bsrc\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))[^>]*>""", re.I
)
_MARKDOWN = re.compile(
    r"!\[[^\]]*\]\(<?(attachment:.+?\.\w+|attachment:[^\s)>]+)>?(?: +\"[^\"]*\")?\)"
)
_DATA = re.compile(r"data:image/[\w+]+;base64,[A-Za-z0-9+/=]+")


def show_pictures(cell: NotebookNode) -> None:
    """Write each attached picture into the cell's text, whether ``<img>`` or Markdown shows it."""
    if cell.cell_type != "markdown":
        return

    def as_markdown(found: re.Match[str]) -> str:
        address = next(filter(None, found.groups()), "")
        if address.startswith("attachment:"):
            address = _attached(cell, address.removeprefix("attachment:"))
        elif not address.startswith("data:"):
            return found[0]
        is_there = _DATA.fullmatch(address)
        return f"![picture]({address})" if is_there else "*(A picture is missing from the file.)*"

    cell.source = _TAG.sub(as_markdown, _MARKDOWN.sub(as_markdown, cell.source))
    cell.pop("attachments", None)


def _attached(cell: NotebookNode, name: str) -> str:
    attachments = cell.get("attachments", {})
    forms = attachments.get(name) or attachments.get(unquote(name), {})
    kind = next((kind for kind in forms if kind.startswith("image/")), None)
    return f"data:{kind};base64,{''.join(str(forms[kind]).split())}" if kind else ""
