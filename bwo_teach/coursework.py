"""What an assignment's notebook calls: each student's own numbers. The grader is ``bwo_grader``."""

import hashlib
import unicodedata

import numpy as np
from numpy import ndarray

__all__ = ["draw"]


def draw(student_id: str, topic: str, n: int) -> ndarray:
    """Return ``n`` numbers, uniform in [0, 1), that depend only on the id and the topic.

    Letter case and surrounding spaces do not matter. The numbers come from SHA-256, and not from
    NumPy's generators, so that student and grader agree whatever versions they have.
    """
    if not isinstance(student_id, str) or not student_id.strip():
        raise ValueError(
            f'STUDENT_ID is {student_id!r}. Put your id there in quotes, such as "ab1234", '
            "and run the notebook again from the top."
        )
    tidy_id = unicodedata.normalize("NFC", student_id.strip().casefold())
    texts = (f"{tidy_id}\n{topic}\n{i}" for i in range(n))
    digests = (hashlib.sha256(text.encode()).digest() for text in texts)
    return np.array([int.from_bytes(digest[:6], "big") / 2**48 for digest in digests])
