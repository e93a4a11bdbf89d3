"""The questions of appendix C, which have new numbers every time.

``kinds.py`` lists every kind of question, under the section that teaches it. ``question.py`` shows
how to write one. ``sets.py`` draws a mixed set, ``sheet.py`` shows it to a learner, and ``exam.py``
writes it as a paper to print.
"""

from .sheet import new_set, quiz

__all__ = ["new_set", "quiz"]
