"""The tables that examine a price index, and those that are derived from it."""

from premia.core.catalogue import Column, Table, count, date, flag, number, status, text

from .tables import AREA, DOUBTS, FREQUENCY, INDEX, LEVELS, METHOD, SALES

_OF_LEVELS = "the status of a level that it rests on, as in `price_index`"


def _with_limits(name: str, meaning: str, unit: str) -> tuple[Column, ...]:
    return (
        number(name, meaning, unit),
        number(f"{name}_low", f"The lower confidence limit of `{name}`.", unit),
        number(f"{name}_high", f"The upper confidence limit of `{name}`.", unit),
    )


DIAGNOSTICS = Table(
    "price_index_diagnostics",
    "How each index fared under cross-examination. The first test that it fails gives its status.",
    ("sales", "area", "method", "test"),
    (
        SALES,
        AREA,
        METHOD,
        flag("is_headline", "Whether this is the area's headline method."),
        text(
            "test",
            "`single_assets` (the spread of prices within an asset, over that of all sales), "
            "`bundles` (their largest share of a period's sales), `holding_time` (what a gain that "
            "does not grow with holding time adds to the index), `whole_market` (a test that all "
            "areas together fail), `all_sales` and `other_methods` (how much more the index grew "
            "than another), `characteristics` (the share of prices' variance that they explain).",
        ),
        text("against", "What the index was compared with, or NULL."),
        date("first_period", "Where the comparison that came out worst begins, or NULL."),
        date("last_period", "Where it ends."),
        number("value", "What the test measured.", "log points, or a fraction"),
        number("standard_error", "Of the value.", "as the value", low=0),
        number(
            "limit",
            "The largest size of the value that passes, or for `characteristics` the smallest. "
            "NULL where the value is shown and not judged.",
            "as the value",
            low=0,
        ),
        status(f"{DOUBTS}, `accepted` (failed, but named in `accept_doubts`)"),
        text("reason", "The failure in words, or NULL."),
    ),
    "A test that the sales are too few to sit has no row.",
    lead="value",
)

CHANGES = Table(
    "price_index_changes",
    "Each headline index's changes on the period and the year, and its seasonally adjusted level.",
    ("sales", "area", "period"),
    (
        SALES,
        AREA,
        METHOD,
        LEVELS[0],
        FREQUENCY,
        number("level", "The price level.", INDEX, low=0),
        *_with_limits("change", "The change on the period before.", "decimal"),
        status(f"`no_earlier_level`, or {_OF_LEVELS}"),
        *_with_limits("annual_change", "The change on the same period a year before.", "decimal"),
        text("annual_status", "The same as `status`, for the annual change."),
        number(
            "adjusted_level",
            "The level without its seasonal pattern; NULL without three unbroken years of months "
            "or quarters.",
            INDEX,
            low=0,
        ),
        number("adjusted_change", "Its change on the period before.", "decimal"),
    ),
    "Every new period revises the seasonal pattern, and so the adjusted levels.",
    lead="change",
)

BENCHMARK = Table(
    "price_index_benchmark",
    "Each headline index beside the published index that its study names, on one base.",
    ("sales", "area", "period"),
    (
        SALES,
        AREA,
        METHOD,
        text("benchmark", "The published index."),
        LEVELS[0],
        text("frequency", "The longer of the two indexes' periods, to which both are averaged."),
        number("level", "The headline index.", INDEX, low=0, required=True),
        number("benchmark_level", "The published index.", INDEX, low=0, required=True),
        *_with_limits("gap", "The level over the benchmark's, less 1.", "decimal"),
        date("base_period", "The period in which both are 100, or the first that average 100."),
        status(f"`no_overlap` (the two share under two periods), or {_OF_LEVELS}"),
    ),
    "A benchmark may cover another place or other homes, so a gap changes no status. Its interval "
    "takes the benchmark as exact.",
    lead="gap",
)

AGGREGATE = Table(
    "price_index_aggregate",
    "The weighted mean of the areas' headline indexes, for a study with several areas.",
    ("sales", "period"),
    (
        SALES,
        *LEVELS[:4],
        count("n_areas", "The areas with a level that may be quoted."),
        number("coverage", "Their share of all areas' weight.", "fraction", low=0, high=1),
        status("`partial` (the coverage is under 80%), `no_areas`"),
        date("base_period", "The first period of the base: the study's, or else its first year."),
        FREQUENCY,
    ),
    "An area with no level drops out of that period, as if it had moved like the others.",
    lead="level",
)

TIERS = Table(
    "price_index_tiers",
    "Repeat-sales indexes of each area's cheaper and dearer assets.",
    ("sales", "area", "tier", "period"),
    (
        SALES,
        AREA,
        count("tier", "From 1, the cheapest. Each holds as many pairs.", "rank"),
        number("price_from", "The tier's lowest price, at the base's level.", "currency", low=0),
        number("price_to", "Its highest.", "currency", low=0),
        METHOD,
        *LEVELS,
    ),
    lead="level",
)

VALUES = Table(
    "price_index_values",
    "Each asset's last market price, brought up to date by its area's headline index.",
    ("sales", "area", "asset"),
    (
        SALES,
        AREA,
        text("asset", "The asset, as its source names it."),
        METHOD,
        date("last_sale", "The day of its last sale at a market price."),
        number("last_price", "That price.", "currency", low=0),
        date("period", "The index's newest period, for which the value stands."),
        *_with_limits("value", "The last price times the index's change since.", "currency"),
        status(f"`no_earlier_level` (the index has none for the sale), or {_OF_LEVELS}"),
    ),
    "The interval is for the resale price of an asset that was not altered. It is no appraisal.",
    lead="value",
)
