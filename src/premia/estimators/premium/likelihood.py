"""The exact maximum likelihood estimate, and least squares beside it.

The likelihood is the product of two that share no parameter: that of the yield's stationary
AR(1), and that of a regression of the return on the yield and its change. Only the first needs
a root, and that in one unknown: the yield's speed of reversion, k = 1 - theta.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from premia.estimators.arrays import FloatArray

from .moments import Moments
from .parameters import Parameters

_MOST_STEPS = 100
_TOLERANCE = 1e-9
"""Newton's method squares the error, so a relative step this small leaves only rounding."""


@dataclass(frozen=True)
class Curvature:
    """The Hessian of minus the AR(1)'s log likelihood in mu_x, the shocks' variance and k.

    It has no term between the first two, so it factors by eliminating both: `mu`, `var` and `k`
    are the pivots, and the other two are the multipliers.
    """

    mu: FloatArray
    var: FloatArray
    k: FloatArray
    mu_on_k: FloatArray
    var_on_k: FloatArray


@dataclass(frozen=True)
class Fit:
    """The maximum of both factors. The regression is r = c + on_level z + on_change d + e."""

    moments: Moments
    reversion: FloatArray
    mu_x: FloatArray
    var_v: FloatArray
    on_level: FloatArray
    on_change: FloatArray
    var_e: FloatArray

    @cached_property
    def parameters(self) -> Parameters[FloatArray]:
        m, sigma_v = self.moments, np.sqrt(self.var_v)
        sigma_u = np.sqrt(self.var_e + self.on_change**2 * self.var_v)
        return Parameters(
            mu_r=m.r + self.on_level * (self.mu_x - m.z) - self.on_change * m.d,
            mu_x=self.mu_x,
            beta=self.on_level - self.on_change * self.reversion,
            theta=1 - self.reversion,
            sigma_u=sigma_u,
            sigma_v=sigma_v,
            rho=(self.on_change * sigma_v / sigma_u).clip(-1, 1),
        )

    @cached_property
    def curvature(self) -> Curvature:
        m, k, var_v = self.moments, self.reversion, self.var_v
        n, theta, stationary = m.n_obs, 1 - k, k * (2 - k)
        start, gap = self.mu_x - m.first, m.z - self.mu_x
        mu_mu = (stationary + n * k**2) / var_v
        mu_k = (2 * theta * start - n * (m.d + 2 * k * gap)) / var_v
        k_k = (1 + theta**2) / stationary**2 + (m.zz + n * gap**2 - start**2) / var_v
        var_k = -theta / (stationary * var_v)
        var_var = (n + 1) / (2 * var_v**2)
        pivot = k_k - mu_k**2 / mu_mu - var_k**2 / var_var
        return Curvature(mu_mu, var_var, pivot, mu_k / mu_mu, var_k / var_var)


def maximise(m: Moments) -> Fit:
    """Avdis and Wachter (2013), eq. 3, maximised for every sample at once."""
    k = reversion(m)
    drift = m.d + k * (m.z - m.first)
    determinant = m.zz * m.dd - m.zd**2
    on_level = (m.dd * m.zr - m.zd * m.dr) / determinant
    on_change = (m.zz * m.dr - m.zd * m.zr) / determinant
    return Fit(
        moments=m,
        reversion=k,
        mu_x=m.first + m.n_obs * drift / (2 + (m.n_obs - 1) * k),
        var_v=_squares(m, k)[0] / (m.n_obs + 1),
        on_level=on_level,
        on_change=on_change,
        var_e=(m.rr - on_level * m.zr - on_change * m.dr).clip(0) / m.n_obs,
    )


def reversion(m: Moments) -> FloatArray:
    """One minus the estimate of theta: the root of eq. A.7, or NaN if there is none.

    The condition is negative at 0 and positive at 2, so Newton's method always has a bracket
    to fall back on. A sample stops moving once it has converged, which makes its answer
    independent of the samples solved with it.
    """
    k = (-m.zd / m.zz).clip(1 / m.n_obs, 1.9)
    low, high = np.zeros_like(k), np.full_like(k, 2.0)
    moving = np.isfinite(k)
    for _ in range(_MOST_STEPS):
        if not moving.any():
            break
        squares, slope, bend = _squares(m, k)
        weight, theta = (m.n_obs + 1) * k * (2 - k), 1 - k
        condition = weight * slope - 2 * theta * squares
        derivative = weight * bend + 2 * m.n_obs * theta * slope + 2 * squares
        low, high = np.where(condition < 0, k, low), np.where(condition < 0, high, k)
        newton = k - condition / derivative
        converged = np.abs(newton - k) <= _TOLERANCE * k
        trusted = converged | ((newton > low) & (newton < high))
        k = np.where(moving, np.where(trusted, newton, (low + high) / 2), k)
        moving &= ~converged
    return np.where(moving | (k <= 0) | (k >= 2), np.nan, k)


def _squares(m: Moments, k: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The right side of eq. A.5 with mu_x from eq. A.3, and its first two derivatives in k."""
    n, gap = m.n_obs, m.z - m.first
    drift, scale = m.d + k * gap, 2 + (n - 1) * k
    share, pull = n * (2 - k) / scale, n / scale
    shift = pull * drift
    return (
        m.dd + k * (2 * m.zd + k * m.zz) + share * drift**2,
        2 * (m.zd + k * m.zz + share * drift * gap - shift**2),
        2 * (m.zz + share * gap**2 - 4 * shift * pull * gap + 2 * shift**2 * (n - 1) / scale),
    )


def least_squares(m: Moments) -> Parameters[FloatArray]:
    """The paper's "OLS" column: sample means, OLS slopes and the residuals' sample covariance."""
    uu = (m.rr - m.zr**2 / m.zz).clip(0)
    vv = m.dd - m.zd**2 / m.zz
    return Parameters(
        mu_r=m.r,
        mu_x=(m.n_obs * m.z + m.last) / (m.n_obs + 1),
        beta=m.zr / m.zz,
        theta=1 + m.zd / m.zz,
        sigma_u=np.sqrt(uu / (m.n_obs - 1)),
        sigma_v=np.sqrt(vv / (m.n_obs - 1)),
        rho=((m.dr - m.zr * m.zd / m.zz) / np.sqrt(uu * vv)).clip(-1, 1),
    )
