"""The commented premia.toml that `premia init` writes."""

from pathlib import Path
from textwrap import indent

from .registry import METHODS


def template() -> str:
    studies = [
        f"## ---- {method.title} ----\n\n{indent(method.example.strip(), '# ')}"
        for method in METHODS.values()
        if method.example
    ]
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    return text.replace("{studies}", "\n\n\n".join(studies))
