"""``bwo-teach mark``, which begins in ``marking``.

``marking_server`` serves the pages for marking by hand, ``pictures`` shows a student's pictures in
them, and ``by_hand`` looks after those marks in a regrade.
"""
