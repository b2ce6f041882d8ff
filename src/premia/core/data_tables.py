"""The tidy tables that every source fills, whatever its publisher's layout."""

from .catalogue import Table, count, date, flag, number, text

SERIES = Table(
    "series",
    "The time series that a source holds.",
    ("series",),
    (
        text("series", "The series' name within its source."),
        text(
            "measure",
            "What a value is: `return` or `excess_return` (decimal per period), `annual_rate` "
            "(decimal a year), `price` (a price or index level) or `other` (as published).",
        ),
        text("frequency", "`daily`, `weekly`, `monthly`, `quarterly` or `annual`."),
        text(
            "role",
            "The part it can play in a study: `market`, `market_ex_dividends`, `risk_free`, "
            "`consumer_prices`, `house_prices`, or NULL.",
        ),
        flag("is_main", "Whether a study that names only the source gets this series."),
        count("position", "Its place in the source, from 0."),
        text("caution", "What distorts estimates made from it, or NULL."),
    ),
)

OBSERVATIONS = Table(
    "observations",
    "The values of every time series.",
    ("series", "period"),
    (
        text("series", "The series' name within its source."),
        date("period", "The day, or the first day of the month, quarter or year."),
        number("value", "The value; NULL where the publisher has none.", "see the series' measure"),
    ),
)

SECURITIES = Table(
    "securities",
    "Returns and sizes of single securities.",
    ("security", "period"),
    (
        text("security", "The security's identifier."),
        date("period", "The day, or the first day of the month."),
        number("total_return", "With dividends and any delisting return.", "decimal per period"),
        number("price_return", "Without dividends.", "decimal per period"),
        number("price", "The closing price or bid-ask midpoint.", "currency"),
        number("market_cap", "Price times shares at the period's end.", "thousands of currency"),
    ),
)

SALES = Table(
    "sales",
    "Every recorded sale of a property or other illiquid asset, before cleaning.",
    (),
    (
        text("asset", "What was sold; the same text on each of its sales."),
        date("date", "The day of the sale."),
        number("price", "The price paid.", "currency"),
        text("area", "The area whose index the sale belongs to, or NULL."),
        number("weight", "The user's weight for the asset, or NULL.", "as given"),
        text("sale_id", "The publisher's identifier of the sale or deed, or NULL."),
        text("asset_type", "The kind of property when sold, or NULL."),
        text("excluded", "Why the source marks it as no market sale, or NULL."),
    ),
)

DATA_TABLES = (SERIES, OBSERVATIONS, SECURITIES, SALES)

TRAIT_PREFIX = "trait_"
"""Begins the name of each further column of a staged `sales` table: an asset's characteristic."""

NOT_SELECTED = "not_selected"
"""Why a sale is `excluded` when the user's own `where` leaves it out. No study takes it back."""

ASSET_DOUBT = "asset_doubt"
"""The fact by which a source of sales says that its key may name no single asset."""

CHARACTERISTICS_AT_HAND = "characteristics_at_hand"
"""The fact by which a source with no key lists the columns that could make a hedonic index."""
