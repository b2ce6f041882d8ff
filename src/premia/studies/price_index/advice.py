"""What to try when resales cannot give an index."""

from collections.abc import Sequence

from premia.sources.advice import for_shell


def hedonic_advice(characteristics: Sequence[str]) -> str:
    """It ends with the options, so that they can be pasted."""
    if names := ",".join(filter(None, characteristics)):
        return (
            "A hedonic index needs no resales, only columns that describe each property. In "
            "premia.toml list them in the source's `traits` and the study's `characteristics`; on "
            f"the command line add: --method hedonic --characteristics {for_shell(names)}"
        )
    return (
        "A hedonic index needs no resales, but it needs columns that describe each property, such "
        "as its size, type and district. Export the sales with them, and use --method hedonic."
    )
