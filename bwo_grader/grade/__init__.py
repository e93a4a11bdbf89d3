"""``bwo-teach grade``, whose steps are in ``grading``.

1. ``student_work`` decides which files must be marked.
2. ``find_work`` and ``rescue`` put a student's answers into a clean copy of the assignment.
3. ``autograde`` has nbgrader mark that copy, and ``runner`` runs its cells in a ``sandbox``.
"""
