"""The random processes behind the sample."""

import math

import numpy as np
from numpy.typing import NDArray

from .truth import DailyTruth, GrowthTruth, MarketTruth

Floats = NDArray[np.float64]


def autoregression(shocks: Floats, persistence: float) -> Floats:
    """An AR(1) with mean zero, started from zero."""
    level = 0.0
    return np.array([level := persistence * level + shock for shock in shocks.tolist()])


def growth(random: np.random.Generator, truth: GrowthTruth, months: int) -> Floats:
    return truth.mean + autoregression(random.normal(0, truth.shock, months), truth.persistence)


def bill_rates(random: np.random.Generator, months: int) -> Floats:
    """Annual rates that wander around 3.5% and can rest just above zero."""
    return np.maximum(0.035 + autoregression(random.normal(0, 0.003, months), 0.99), 0.0001)


def daily_returns(random: np.random.Generator, truth: DailyTruth, days: int) -> Floats:
    variance = truth.volatility**2
    floor = variance * (1 - truth.arch - truth.garch)
    shocks = []
    for draw in random.standard_normal(days).tolist():
        shocks.append(draw * math.sqrt(variance))
        variance = floor + truth.arch * shocks[-1] ** 2 + truth.garch * variance
    return truth.mean + np.array(shocks)


def market(
    random: np.random.Generator, truth: MarketTruth, risk_free: Floats
) -> tuple[Floats, Floats]:
    """Monthly returns, and the part of each that is dividends.

    Each dividend is the one that makes the last twelve over the price equal the model's yield.
    """
    first, second = random.standard_normal((2, len(risk_free)))
    u = truth.sigma_u * (truth.rho * first + math.sqrt(1 - truth.rho**2) * second)
    deviation = autoregression(truth.sigma_v * first, truth.theta)
    excess = truth.mu_r + truth.beta * np.append(0, deviation[:-1]) + u
    # Rounded as the factors file prints it, so that the yield can be rebuilt from the files.
    returns = np.round((1 + risk_free) * np.expm1(excess), 4) + risk_free

    price, dividends, paid = 1.0, [math.exp(truth.mu_x) / 12] * 11, []
    for gross, dividend_yield in zip(1 + returns, np.exp(truth.mu_x + deviation), strict=True):
        worth = gross * price
        new_price = (worth + sum(dividends[-11:])) / (1 + dividend_yield)
        dividends.append(worth - new_price)
        paid.append(dividends[-1] / price)
        price = new_price
    return returns, np.array(paid)
