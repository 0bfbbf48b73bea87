"""Short fingerprints. Users' folders store them, so the recipe must never change."""

import hashlib
import json


def digest(content: object) -> str:
    """Return a short fingerprint of bytes, or of anything that JSON can hold."""
    data = content if isinstance(content, bytes) else json.dumps(content).encode()
    return hashlib.sha256(data).hexdigest()[:32]
