"""The replication as a Markdown page."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from premia.core.wording import markdown_table
from premia.studies.replication import Figure

_VERDICTS = ("reproduced", "differs", "needs data")


def page(found: Mapping[str, Sequence[Figure]], data: Sequence[str], *, full: bool) -> str:
    size = "the papers' own numbers of" if full else "reduced numbers of"
    command = f"premia replicate{' --full' if full else ''} --format markdown"
    counts = {paper: Counter(one.verdict for one in figures) for paper, figures in found.items()}
    blocks = [
        "# The papers, reproduced",
        f"This page is the output of `{command}`, with "
        f"{size} simulations. A figure is reproduced if it lies within its tolerance of the "
        "published one. Parts that need data take it from the home, or from `--file PAPER=FILE`. "
        f"This run had: {', '.join(f'`{name}`' for name in data) or 'none'}.",
        markdown_table(
            ["paper", *_VERDICTS],
            ([paper, *(counts[paper][one] for one in _VERDICTS)] for paper in found),
        ),
    ]
    for paper, figures in found.items():
        blocks.append(f"## {paper}")
        for name in dict.fromkeys(one.table for one in figures):
            blocks.extend(_section(name, [one for one in figures if one.table == name]))
    return "\n\n".join(blocks) + "\n"


def _section(name: str, figures: Sequence[Figure]) -> Iterator[str]:
    notes = {
        note: at + 1 for at, note in enumerate(dict.fromkeys(f.note for f in figures if f.note))
    }
    reproduced = sum(one.verdict == "reproduced" for one in figures)
    yield f"<details><summary>{name}: {reproduced} of {len(figures)} reproduced</summary>"
    yield markdown_table(
        ["figure", "published", "reproduced", "tolerance", "verdict", "note"],
        (
            [
                one.label,
                f"{one.published:g}",
                "" if one.reproduced is None else f"{one.reproduced:.5g}",
                f"{one.tolerance:.2g}",
                "**differs**" if one.verdict == "differs" else one.verdict,
                notes.get(one.note, ""),
            ]
            for one in figures
        ),
    )
    if notes:
        yield "\n".join(f"{number}. {note}" for note, number in notes.items())
    yield "</details>"
