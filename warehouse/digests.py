"""Short, stable names for settings and results."""

import hashlib
import json


def canonical(value: object) -> str:
    return json.dumps(value, sort_keys=True, default=str, ensure_ascii=False)


def digest(*parts: object) -> str:
    """The first 128 bits of the SHA-256 of the parts as JSON."""
    return hashlib.sha256(canonical(parts).encode(errors="backslashreplace")).hexdigest()[:32]
