"""Great Expectations and the direct judge must agree, with each other and with the bounds."""

import numpy as np
import pandas as pd

from premia.core.catalogue import Table, number, status, text
from premia.core.expectations import Expectation
from premia.pipeline.validation import result_expectations, validate

CASES = [
    ([0, 1], 0, 1, True),
    ([0.5, 1.0001, 0.5], 0, 1, False),
    ([-1e-9], 0, None, False),
    ([np.nan, np.nan], 0, 1, False),
    ([np.nan], 0, None, False),
    ([np.inf], 0, None, True),
    ([np.inf], None, 5, False),
    ([True, False], None, 0, False),
    ([], 0, 1, True),
]


def test_both_judges_give_the_verdicts_that_the_bounds_imply():
    expectations = [
        Expectation(f"case_{at}", pd.Series(values, dtype=float), "it is {value}", low, high)
        for at, (values, low, high, _) in enumerate(CASES)
    ]
    checks = validate(expectations)
    assert [check.passed for check in checks] == [case[-1] for case in CASES]
    assert list(checks) == [expectation.judge() for expectation in expectations]
    assert checks[1].detail == "1: it is 1.0001"


def test_the_catalogue_catches_repeated_keys_impossible_values_and_unexplained_nulls():
    share = number("share", "A share.", "decimal", low=0, high=1, required=True)
    table = Table("t", "A table.", ("name",), (text("name", "A name."), share, status("thin")))

    def failures(*rows):
        frame = pd.DataFrame(rows, columns=table.names)
        return [one.name for one in result_expectations(table, frame) if not one.judge().passed]

    assert failures(("a", 0.5, "ok"), ("b", np.nan, "thin")) == []
    assert failures(("a", 0.5, "ok"), ("a", 0.6, "ok")) == ["t_key_is_unique"]
    for row in (("a", 1.5, "thin"), ("a", np.nan, "ok"), ("a", 0.5, None)):
        assert failures(row) == ["t_values_are_possible"]
