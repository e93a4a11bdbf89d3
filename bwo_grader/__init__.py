"""The instructor's grader, behind the commands assignments, grade, mark and export of bwo-teach.

It has no public Python names, and it uses only the public names of ``bwo_teach``.

``commands`` defines the options. Each step then has a folder, in this order: ``handout``,
``identify``, ``grade``, ``mark`` and ``export``.

The steps share the folder of grades. ``course`` keeps it as nbgrader needs it, ``record`` holds
what nbgrader's gradebook cannot, and ``reports`` writes the tables of marks.
"""
