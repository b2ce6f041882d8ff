"""The seven parameters of the model of returns and the dividend yield."""

from dataclasses import dataclass, fields
from typing import Any, Generic, TypeVar

import numpy as np

from premia.estimators.arrays import FloatArray

Value = TypeVar("Value", float, FloatArray)


@dataclass(frozen=True)
class Parameters(Generic[Value]):
    """The model of Avdis and Wachter (2013), eq. 1, in decimals per period.

    With r the log excess return and x the log dividend yield::

        r(t+1) - mu_r = beta  * (x(t) - mu_x) + u(t+1)
        x(t+1) - mu_x = theta * (x(t) - mu_x) + v(t+1)

    Each field is a float, or an array with one value per window or simulated sample.

    Attributes
    ----------
    mu_r
        The equity premium in logs.
    mu_x
        The mean of the log dividend yield.
    beta, theta
        The slopes of the return and of the yield on the yield a period earlier.
    sigma_u, sigma_v, rho
        The standard deviations of the two shocks, and their correlation.
    """

    mu_r: Value
    mu_x: Value
    beta: Value
    theta: Value
    sigma_u: Value
    sigma_v: Value
    rho: Value


PARAMETER_NAMES = tuple(field.name for field in fields(Parameters))


def only_element(result: Any) -> Any:
    """A result whose arrays have one element each, with floats in their place."""
    if isinstance(result, np.ndarray):
        return result.item()
    return type(result)(*(only_element(getattr(result, one.name)) for one in fields(result)))
