"""Kan and Zhou (2009), "What will the likely range of my wealth be?": Tables 1 and 2.

Table 2 prints its markets' moments to only two or three digits. They are recovered here from
two of its plug-in columns, the median and the 95% quantile, which are therefore not compared.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from premia.estimators.arrays import FloatArray
from premia.estimators.wealth import (
    LogMoments,
    quantile_bias_ratio,
    wealth_probability,
    wealth_quantile,
)
from premia.studies.replication import Figure, Materials

_HALF_DIGIT = 0.0005
_WRONG_RANGE = "The paper's last column fits the range 20 to 200, not the 20 to 100 that it states."

_BIAS_RATIOS = {
    # (years of data, volatility): horizons of 10, 20, 30 and 40 years
    (30, 0.15): (1.038, 1.162, 1.401, 1.822),
    (30, 0.20): (1.069, 1.306, 1.822, 2.906),
    (30, 0.25): (1.110, 1.517, 2.554, 5.294),
    (30, 0.30): (1.162, 1.822, 3.857, 11.023),
    (75, 0.15): (1.015, 1.062, 1.145, 1.271),
    (75, 0.20): (1.027, 1.113, 1.271, 1.532),
    (75, 0.25): (1.043, 1.181, 1.455, 1.948),
    (75, 0.30): (1.062, 1.271, 1.716, 2.612),
}

_HORIZON, _N_OBS = 360, 456
_MARKETS = {
    # μ, σ; median plug-in, unbiased; 5%, 95% plug-in; 5%, 95% unbiased; chance plug-in, unbiased
    "US": (0.0088, 0.0436, 23.388, 17.838, 5.990, 91.319, 4.557, 69.688, 0.535, 0.660),
    "Australia": (0.0094, 0.0679, 29.413, 15.249, 3.529, 245.132, 1.817, 127.313, 0.446, 0.742),
    "Canada": (0.0085, 0.0539, 21.194, 14.013, 3.937, 114.085, 2.593, 75.497, 0.458, 0.549),
    "France": (0.0097, 0.0632, 33.020, 18.705, 4.594, 237.352, 2.587, 134.643, 0.484, 0.818),
    "Germany": (0.0075, 0.0553, 15.108, 9.781, 2.690, 84.841, 1.734, 54.976, 0.359, 0.280),
    "Italy": (0.0063, 0.0701, 9.579, 4.760, 1.075, 85.387, 0.530, 42.513, 0.251, 0.114),
    "Japan": (0.0085, 0.0612, 21.081, 12.364, 3.118, 142.545, 1.819, 83.709, 0.428, 0.539),
    "UK": (0.0100, 0.0626, 36.705, 21.000, 5.195, 259.333, 2.956, 148.571, 0.496, 0.866),
}


def figures(materials: Materials) -> Iterator[Figure]:
    """Neither table needs data or simulation, so every run is a full one."""
    for (n_obs, volatility), printed in _BIAS_RATIOS.items():
        for years, published in zip((10, 20, 30, 40), printed, strict=True):
            ratio = quantile_bias_ratio(volatility, years, 0.5, n_obs=n_obs)
            label = f"median's bias ratio, T = {n_obs}, σ = {volatility:.0%}, H = {years}"
            yield Figure("Table 1", label, published, float(ratio), _HALF_DIGIT)
    for market, printed in _MARKETS.items():
        yield from _market(market, printed)


def _market(market: str, printed: tuple[float, ...]) -> Iterator[Figure]:
    mu, sigma, median, median_u, low, high, low_u, high_u, chance, chance_u = printed
    # The printed inputs first, then the four corners of what would round to them.
    medians = median + _HALF_DIGIT * np.array([0, -1, -1, 1, 1])
    highs = high + _HALF_DIGIT * np.array([0, -1, 1, -1, 1])
    mean = np.log(medians) / _HORIZON
    volatility = np.log(highs / medians) / (ndtri(0.95) * np.sqrt(_HORIZON))
    moments = LogMoments(mean, volatility, _N_OBS)

    def figure(
        label: str, published: float, values: FloatArray, rounding: float = _HALF_DIGIT
    ) -> Figure:
        tolerance = rounding + float(np.abs(values - values[0]).max())
        return Figure("Table 2", f"{market}, {label}", published, float(values[0]), tolerance)

    fan = wealth_quantile(moments, _HORIZON, [[0.05], [0.5], [0.95]])
    stated = wealth_probability(moments, _HORIZON, above=20, below=100)
    yield figure("mean", mu, mean, _HALF_DIGIT / 10)
    yield figure("volatility", sigma, volatility, _HALF_DIGIT / 10)
    yield figure("unbiased median", median_u, fan.unbiased[1])
    yield figure("plug-in 5% quantile", low, fan.plug_in[0])
    yield figure("unbiased 5% quantile", low_u, fan.unbiased[0])
    yield figure("unbiased 95% quantile", high_u, fan.unbiased[2])
    yield figure("plug-in P(20 < W < 100)", chance, stated.plug_in)
    as_stated = figure("unbiased P(20 < W < 100)", chance_u, stated.unbiased)
    yield as_stated if as_stated.verdict == "reproduced" else replace(as_stated, note=_WRONG_RANGE)
    wider = wealth_probability(moments, _HORIZON, above=20, below=200)
    yield figure("the same figure read as P(20 < W < 200)", chance_u, wider.unbiased)
