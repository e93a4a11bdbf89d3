"""The course's site. ``tools/build_site.py`` builds it.

``build`` runs the steps: ``states`` computes the moving figures, ``pages`` turns each notebook into
a page, Sphinx writes the HTML by ``conf``, and ``assets``, ``slides`` and ``search`` finish it.
``trial`` chooses the lessons' code that the page runs.
``js/`` and ``in_page/`` are the scripts and the Python that run in the reader's browser.
``lab_extension/`` gives JupyterLab the same Predict questions as the site.
"""
