"""The estimators, each a choice of residual and of how a pair's weight falls with holding time."""

from typing import Literal, NamedTuple

from premia.core.errors import InputError
from premia.core.wording import suggestion

Form = Literal["geometric", "equal", "price"]
"""With I the index, a pair bought for B in period b and sold for S in period s has the residual
log(S/B) - log(Is/Ib), or (S/B)/(Is/Ib) - 1, or S/Is - B/Ib."""


class Method(NamedTuple):
    form: Form
    interval_weight: Literal["none", "inverse", "fitted", "one_period"]
    uses_asset_weight: bool = False
    holding_exponent: float = 1


METHODS = {
    "case_shiller": Method("geometric", "fitted"),
    "case_shiller_arithmetic": Method("price", "fitted"),
    "bmn": Method("geometric", "none"),
    "rsr_interval": Method("geometric", "inverse"),
    "ars": Method("price", "none"),
    "gmm_equal": Method("equal", "inverse"),
    "gmm_price": Method("price", "inverse"),
    "simple": Method("price", "one_period"),
    "gmm_value": Method("price", "inverse", True),
    "gmm_weighted": Method("equal", "inverse", True),
    "gmm_equal_uncorrected": Method("equal", "none"),
    "gmm_price_uncorrected": Method("price", "none"),
    "gmm_value_uncorrected": Method("price", "none", True),
    "gmm_weighted_uncorrected": Method("equal", "none", True),
}


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f'There is no index method "{name}". {suggestion(name, METHODS)}')
    return METHODS[name]
