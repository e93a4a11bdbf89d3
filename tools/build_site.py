"""Build the site from the lessons and guides: ``uv run --group site tools/build_site.py``.

It replaces ``site/``. Any warning, such as a broken internal link, fails the build.
"""

import sys

from refresh import ROOT

if __name__ == "__main__":
    sys.path.insert(0, str(ROOT))
    from website.build import build

    sys.exit(build(ROOT, ROOT / "site"))
