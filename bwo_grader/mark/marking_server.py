"""A server with only those of nbgrader's pages that show submissions and take marks.

nbgrader's other pages grade, release and collect without our preparation of the notebooks, so
neither they nor the requests behind their buttons are served.
"""

import json
from pathlib import Path
from typing import Any

from jinja2 import ChoiceLoader, DictLoader
from jupyter_server.serverapp import ServerApp
from nbconvert.exporters import HTMLExporter
from nbformat import NotebookNode
from nbgrader.server_extensions.formgrader import apihandlers, handlers
from nbgrader.server_extensions.formgrader.formgrader import FormgradeExtension
from tornado import web

from ..course import Course
from ..markers_cells import MARKERS_OWN
from ..record import read_record
from .pictures import STYLE, show_pictures

START = "/formgrader/gradebook"
_PAGES = ("gradebook", "submissions", "fonts")
_REQUESTS = ("assignments", "notebooks", "submitted_notebook", "grade", "comment")
_SERVED = (
    *(f"/formgrader/{page}" for page in _PAGES),
    *(f"/formgrader/api/{r}" for r in _REQUESTS),
)
_WITH_NO_MENU = """{%- extends 'base.tpl' -%}
{%- block title -%}Marking{%- endblock -%}{%- block sidebar -%}{%- endblock -%}"""


def serve(course: Course) -> None:
    """Run the server until the user stops it."""
    options = [f"--ServerApp.root_dir={course.root}", f"--ServerApp.default_url={START}"]
    server = ServerApp.instance(open_browser=True)
    server.initialize([*options, "--allow-root", "--log-level=WARN"], find_extensions=False)

    formgrader = FormgradeExtension(parent=server)
    formgrader.root_dir = server.root_dir
    formgrader.log = server.log
    formgrader.initialize([])
    formgrader.init_tornado_settings(server.web_app)
    settings = server.web_app.settings
    settings["nbgrader_exporter"] = _MarkingPage(course, config=formgrader.config)
    templates = settings["nbgrader_jinja2_env"]
    ours = DictLoader({"gradebook_base.tpl": _WITH_NO_MENU})
    templates.loader = ChoiceLoader([ours, templates.loader])

    theirs = [*handlers.default_handlers, *apihandlers.default_handlers]
    routes: list[Any] = [route for route in theirs if route[0].startswith(_SERVED)]
    routes.append(
        (r"/formgrader/static/(.*)", web.StaticFileHandler, {"path": handlers.static_path})
    )
    routes.append(
        (r"/formgrader(?!/api/).*", web.RedirectHandler, {"url": START, "permanent": False})
    )
    server.web_app.add_handlers(".*$", routes)
    server.start()


class _MarkingPage(HTMLExporter):
    """nbgrader's page for one submission, with our script and the student's pictures."""

    def __init__(self, course: Course, **options: Any) -> None:
        super().__init__(**options)
        self._course = course

    def from_notebook_node(self, nb: NotebookNode, resources: Any = None, **options: Any) -> Any:
        # Earlier releases kept their version of the script in a cell.
        nb.cells = [cell for cell in nb.cells if cell.id != f"{MARKERS_OWN}page"]
        for cell in nb.cells:
            show_pictures(cell)
        student = read_record(self._course.root)["students"].get(resources["student"], {})
        work = student.get("work", {}).get(resources["assignment_id"], {})
        set_aside = json.dumps(work.get("set_aside", {})).replace("<", "\\u003c")

        page, resources = super().from_notebook_node(nb, resources, **options)
        script = Path(__file__).with_name("marking_page.js").read_text("utf-8")
        ours = f"{STYLE}<script>const SET_ASIDE = {set_aside};\n{script}</script></body>"
        before, _, after = page.rpartition("</body>")
        return before + ours + after, resources
