"""``bwo-teach assignments``: read the masters, and hand them out."""
