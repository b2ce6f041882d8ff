"""`premia estimate`: one study on files, with no home, Prefect or Great Expectations."""

COMMANDS = {
    "premium": ("premia.studies.premium.command", "the equity premium by maximum likelihood"),
    "hj": (
        "premia.studies.hj.command",
        "Hansen-Jagannathan bounds on the discount factor's variance",
    ),
    "wealth": ("premia.studies.wealth.command", "quantiles of long-horizon wealth"),
    "mean-ratio": ("premia.studies.mean_ratio.command", "the mean ratio test of predictability"),
    "index": ("premia.studies.price_index.command", "repeat-sales price indexes"),
}
