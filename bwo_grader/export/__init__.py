"""``bwo-teach export``, whose steps are in ``export``.

``final_marks`` says which marks may be sent, ``target_column`` checks a platform's column,
``upload`` fills it in, and ``feedback`` writes the feedback.
"""
