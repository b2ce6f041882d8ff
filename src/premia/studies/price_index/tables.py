"""The tables that a price index study publishes."""

from premia.core.catalogue import Table, count, date, flag, number, status, text

SALES = text("sales", "The source of the sales, or of a published index.")
AREA = text(
    "area",
    "The area; `all` for one index of the whole source, `unassigned` for sales without an area.",
)
METHOD = text("method", "The estimator, or `published` for a publisher's own index.")
INDEX = "index, base = 100"
FREQUENCY = text(
    "frequency", "`daily`, `trading_days`, `weekly`, `monthly`, `quarterly` or `annual`."
)
DOUBTS = (
    "`bad_key` (the asset column names no single property), `bundled_sales` (bundles were left "
    "in), `renovated_resales` and `discounted_resales` (a gain or loss that does not grow with "
    "holding time drives the index), `unlike_all_sales`, `unlike_other_methods`, `unadjusted` "
    "(nothing holds the mix of sales constant)"
)

LEVELS = (
    date("period", "The day, or the first day of the week, month, quarter or year."),
    number("level", "The price level.", INDEX, low=0, required=True),
    number("level_low", "The lower confidence limit of the level.", INDEX, low=0),
    number("level_high", "The upper confidence limit of the level.", INDEX, low=0),
    number("log_se", "The standard error of the log of the level.", "log points", low=0),
    count(
        "n_pairs",
        "The kept pairs that begin or end in the period; or, if it needs no pairs, its sales.",
    ),
    status(
        "`thin` (a level that rests on few pairs), `no_pairs` (none begins or ends here), "
        "`not_linked` (no chain of pairs reaches the base), `too_few_pairs` (in the whole area or "
        "group), `no_base` (the base is outside the data), `missing_group` (a group with a "
        "population share has no pairs), `not_solvable` (the equations have no usable solution), "
        "`doubtful_data` (a published index has a stray move between the base and here), "
        "`missing` (the publisher gives no value), `tenfold_jump` (the index jumps somewhere, as "
        "when the prices' units change), `thin_base` (the base rests on one or two pairs), "
        "`stray_date` (apart from all other sales), `no_sales` and `too_few_sales` (for an index "
        f"from all sales); or a doubt from `price_index_diagnostics`: {DOUBTS}"
    ),
    number("real_level", "The level divided by consumer prices.", INDEX, low=0),
    number("real_level_low", "The lower confidence limit of the real level.", INDEX, low=0),
    number("real_level_high", "The upper confidence limit of the real level.", INDEX, low=0),
    text(
        "real_status",
        "`ok`, or why there is no real level: `no_deflator` (none was named), `deflator_missing` "
        "(for this period or the base), `doubtful_data` (the deflator seems to change its base "
        "between the two), `no_level`.",
    ),
    date("base_period", "The period whose level is 100, or the first of those that average 100."),
    FREQUENCY,
)

PRICE_INDEX = Table(
    "price_index",
    "Price indexes by area and method, and published indexes to compare them with.",
    ("sales", "area", "method", "period"),
    (
        SALES,
        AREA,
        METHOD,
        flag("is_headline", "Whether this is the area's one method to quote."),
        *LEVELS,
        number("published_level", "A published index before rebasing.", "the publisher's index"),
        text("caution", "What distorts returns taken from a published index, or NULL."),
    ),
    "New sales revise the earlier levels of most methods. Intervals measure sampling error alone, "
    "not bias from renovations or from which assets happen to sell.",
    lead="level",
)

GROUPS = Table(
    "price_index_groups",
    "Sub-indexes for groups of assets, from the hedonic GMM index.",
    ("sales", "area", "trait", "group_name", "period"),
    (
        SALES,
        AREA,
        text("trait", "The characteristic that defines the groups."),
        text("group_name", "Its value for this group; `unknown` where it is missing."),
        *LEVELS,
    ),
    "A group differs from its area by one constant rate of growth, so it has no cycle of its own.",
    lead="level",
)

ACCOUNTING = Table(
    "price_index_accounting",
    "What became of every sale in the headline index. A study's `n_sales` add up to the rows of "
    "its source.",
    ("sales", "area", "outcome"),
    (
        SALES,
        AREA,
        text(
            "outcome",
            "`kept`, or the first rule that dropped the sale: `incomplete`, `outside_dates`, "
            "`excluded: ` and the source's reason, `not_a_trading_day`, `non_market_price`, "
            "`bundle`, `duplicate`, `same_period`, `sold_once`, `changed_type`, `quick_resale`, "
            "`outlier`, `too_few_pairs`; for an index from all sales, also `no_weight` and "
            "`too_few_sales`.",
        ),
        count("n_sales", "Sales with this outcome. A sale is kept if either of its pairs is."),
        number("share", "Their share of the area's sales.", "fraction", low=0, high=1),
        count("n_pairs", "Pairs with this outcome; NULL for rules that apply before pairing."),
        status("there is no other value"),
    ),
    lead="share",
)

EVIDENCE = Table(
    "price_index_evidence",
    "How each method fares with and without the filters, in a study's largest areas.",
    ("sales", "area", "filters", "method"),
    (
        SALES,
        AREA,
        text(
            "filters",
            "`configured` (as in `price_index`), `outliers_kept` (the same without the outlier "
            "rule) or `all_pairs` (no rule on pairs; those on single sales still apply).",
        ),
        METHOD,
        flag("is_headline", "Whether these filters and this method make the headline index."),
        count("n_pairs", "The pairs that the method used."),
        count("n_tested", "The held-out resales whose price it could predict."),
        number(
            "median_error",
            "The median absolute error in predicting the resale price of a held-out asset.",
            "log points",
            low=0,
            required=True,
        ),
        number("rms_error", "The root mean square of the same errors.", "log points", low=0),
        number("bias", "Their median: predicted less actual.", "log points"),
        number(
            "volatility_annual",
            "The standard deviation of the index's returns, annualised. Noise raises it.",
            "log points a year",
            low=0,
        ),
        number(
            "autocorrelation",
            "Of the index's successive returns. Pure noise in the levels gives -0.5.",
            "correlation",
            low=-1,
            high=1,
        ),
        number(
            "revision",
            "How far the last year of an early estimate moved once all later sales were in: the "
            "mean absolute change, over estimates made 60%, 75% and 90% of the way through.",
            "log points",
            low=0,
        ),
        status("`not_testable` (it predicts no held-out resale), `too_many_periods` (over 1,000)"),
    ),
    "Every row of an area is tested on the same resales, including those that filters drop. "
    "Outliers are marked once, on all the data, which slightly flatters `configured`.",
    lead="median_error",
)

TERMS = Table(
    "price_index_terms",
    "The second-stage fits: Case-Shiller's variance by holding time, and hedonic effects.",
    ("sales", "area", "method", "term"),
    (
        SALES,
        AREA,
        METHOD,
        text(
            "term",
            "`variance_constant` or `variance_per_period`; for `gmm_hedonic`, a characteristic, "
            "or `characteristic = group` measured against the commonest group; for `hedonic`, a "
            "characteristic that is a number.",
        ),
        number(
            "estimate",
            "The variance of a pair's relative error; or the effect on one period's log return, or "
            "for `hedonic` on the log price.",
            "see the term",
            required=True,
        ),
        number("standard_error", "Of a hedonic effect.", "see the term", low=0),
        status(
            "`constrained` (least squares made a variance term negative, so it is held at 0), "
            "`not_separable` (the characteristic follows from the others)"
        ),
    ),
    lead="estimate",
)
