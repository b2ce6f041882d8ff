"""The factor g of Kan and Zhou (2009), eq. 19, without the cancellation of its plain sum.

With ν = (T - 1)/2, g is the function of the sample deviation whose expectation is
exp(b - q) for a `spread` b that is linear in σ and a `drag` q that is quadratic in it.
Gathering the double series by powers of σ gives

    g = Σ a(m) Γ(ν) ν^(m/2) / Γ(ν + m/2),   where Σ a(m) t^m = exp(bt - qt²).

That sum is used while its terms cancel little. Otherwise Hankel's integral for 1/Γ turns it into

    g = (2/π) Γ(ν) ν^(1-ν) e^ν Im ∫ v exp(f(v)) dv,   f(v) = ν(v² - 1 - 2 ln v) + b/v - q/v²,

from the positive real axis to i∞. Along the path of steepest descent through the saddle point
of f, nothing cancels.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import gamma

from premia.estimators.arrays import BoolArray, FloatArray

ComplexArray = NDArray[np.complex128]

_EPSILON = float(np.finfo(float).eps)
_TOLERANCE = 2e-10
_MOST_CANCELLATION = 9.0
"""The log of the ratio of the terms' size to their sum beyond which the series is not tried."""
_STIRLING_FROM = 20
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_DEPTH = 34.0
"""A path ends once the integrand has fallen by e to this power."""


def adjusted(
    log_level: FloatArray, spread: FloatArray, drag: FloatArray, n_obs: FloatArray
) -> FloatArray:
    """exp(log_level) times g, or NaN where rounding could move it by a part in a billion.

    `drag` may be negative only where `spread` is zero.
    """
    arrays = np.broadcast_arrays(log_level, spread, drag, (n_obs - 1) / 2)
    level, b, q, nu = (array.ravel() for array in arrays)
    factor, scale = np.full(b.shape, np.nan), np.zeros(b.shape)
    with np.errstate(all="ignore"):
        mild = 2 * (np.maximum(q, 0) + np.maximum(-b, 0)) < _MOST_CANCELLATION
        factor[mild] = _series(b[mild], q[mild], nu[mild])
        hard = np.isnan(factor) & (q > 0)
        factor[hard], scale[hard] = _integral(b[hard], q[hard], nu[hard])
        size = np.exp(level + scale + np.log(np.abs(factor)))
    # Below the normal range a float has too few digits left.
    size[size < np.finfo(float).tiny] = np.nan
    return np.copysign(size, factor).reshape(arrays[0].shape)


def oscillates(spread: FloatArray, drag: FloatArray, n_obs: FloatArray) -> BoolArray:
    """Whether g is past its turning point, beyond which it swings about zero as σ grows."""
    return _saddle(spread, drag, (n_obs - 1) / 2).imag > 0


def _series(b: FloatArray, q: FloatArray, nu: FloatArray) -> FloatArray:
    """The single series. Each element stops by itself, so none depends on its neighbours."""
    result = np.full(b.shape, np.nan)
    left = np.arange(b.size)
    one, zero = np.ones_like(b), np.zeros_like(b)
    # `bound` is the coefficient with every sign made positive; it limits the rounding error.
    state = np.array([b, q, nu, zero, one, zero, one, one, _half_step(nu), one, one])
    m = 0
    while left.size:
        b, q, nu, before, term, bound_before, bound, weight, weight_next, total, size = state
        for _ in range(8):
            m += 1
            before, term = term, (b * term - 2 * q * before) / m
            bound_before, bound = bound, (np.abs(b) * bound + 2 * np.abs(q) * bound_before) / m
            weight, weight_next = weight_next, weight * nu / (nu + (m - 1) / 2)
            total, size = total + term * weight, size + bound * weight
        going = (bound + bound_before) * weight > 1e-18 * size
        sound = ~going & np.isfinite(size) & (m * _EPSILON * size < _TOLERANCE * np.abs(total))
        result[left[sound]] = total[sound]
        state = np.array(
            [b, q, nu, before, term, bound_before, bound, weight, weight_next, total, size]
        )[:, going]
        left = left[going]
    return result


def _stirling_error(nu: FloatArray) -> FloatArray:
    """ln Γ(ν) less Stirling's formula. A difference of log-gammas would lose five digits."""
    small = np.minimum(nu, _STIRLING_FROM)
    direct = np.log(gamma(small) * np.exp(small) * small ** (0.5 - small) / np.sqrt(2 * np.pi))
    tail = np.polyval([1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12], 1 / (nu * nu)) / nu
    return np.where(nu < _STIRLING_FROM, direct, tail)


def _half_step(nu: FloatArray) -> FloatArray:
    """Γ(ν) √ν / Γ(ν + 1/2)."""
    return np.exp(0.5 - nu * np.log1p(0.5 / nu) + _stirling_error(nu) - _stirling_error(nu + 0.5))


def _saddle(b: FloatArray, q: FloatArray, nu: FloatArray) -> ComplexArray:
    """The rightmost root of f', which is v⁴ - v² - βv + κ = 0, by Descartes' factoring."""
    beta, kappa = b / (2 * nu), q / nu
    # The resolvent cubic is convex above its largest root, and this start lies above it.
    z = 1 + 2 * np.sqrt(kappa) + np.cbrt(beta * beta)
    for _ in range(8):
        cubic = z * ((z - 1) ** 2 - 4 * kappa) - beta * beta
        z = z - cubic / np.maximum((3 * z - 1) * (z - 1) - 4 * kappa, _EPSILON)
    discriminant = np.asarray(2 - z + 2 * beta / np.sqrt(z), np.complex128)
    return np.asarray((np.sqrt(z) + np.sqrt(discriminant)) / 2, np.complex128)


def _exponent(v: ComplexArray, b: FloatArray, q: FloatArray, nu: FloatArray) -> ComplexArray:
    """f(v), written to keep its digits near v = 1, where a large ν puts the saddle."""
    x, y = v.real, v.imag
    excess = (x - 1) * (x + 1)
    real, imaginary = excess - y * y - np.log1p(excess + y * y), 2 * (x * y - np.arctan2(y, x))
    inverse = 1 / v
    return nu * real + 1j * (nu * imaginary) + (b - q * inverse) * inverse


def _derivatives(
    v: ComplexArray, b: FloatArray, q: FloatArray, nu: FloatArray
) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    u = 1 / v
    return (
        2 * nu * (v - u) + u * u * (2 * q * u - b),
        2 * nu + u * u * (2 * nu + u * (2 * b - 6 * q * u)),
        u * u * u * (u * (24 * q * u - 6 * b) - 4 * nu),
    )


def _integral(b: FloatArray, q: FloatArray, nu: FloatArray) -> tuple[FloatArray, FloatArray]:
    """g as a factor and the log of a scale, since g alone may be too small for a float."""
    saddle = _saddle(b, q, nu)
    off_axis = saddle.imag > 0
    steepest = (np.pi - np.angle(_derivatives(saddle, b, q, nu)[1])) / 2
    # The paths start a little aslant, to run downhill even where two saddles merge into one.
    total = _descend(saddle, np.where(off_axis, steepest, 1.3), b, q, nu)
    size = np.abs(total)
    inward = _descend(saddle[off_axis], *(x[off_axis] for x in (steepest + 2.7, b, q, nu)))
    total[off_axis] -= inward
    size[off_axis] += np.abs(inward)

    radius = np.abs(saddle)
    digits_lost = 50 + np.abs(b) / radius + q / radius**2 + 2 * nu * np.abs(saddle - 1) * radius
    sound = 2 * _EPSILON * digits_lost * size < _TOLERANCE * np.abs(total.imag)
    factor = np.where(sound, np.sqrt(8 * nu / np.pi) * total.imag, np.nan)
    return factor, _exponent(saddle, b, q, nu).real + _stirling_error(nu)


def _descend(
    start: ComplexArray, angle: FloatArray, b: FloatArray, q: FloatArray, nu: FloatArray
) -> ComplexArray:
    """∫ v exp(f(v) - Re f(start)) dv, downhill from the start in straight steps.

    By Cauchy's theorem the steps need not follow the steepest path exactly. Each is short
    enough for Gauss-Legendre to be exact to rounding.
    """
    result = np.full(start.shape, np.nan, complex)
    left, v, total = np.arange(start.size), start, np.zeros_like(start)
    top, fallen = _exponent(start, b, q, nu).real, np.zeros(start.shape)
    for count in range(100):
        if not left.size:
            break
        slope, bend, twist = _derivatives(v, b, q, nu)
        heading = -slope.conj() / np.abs(slope) if count else np.exp(1j * angle)
        # Far down the slope little is left to add, so longer steps do no harm.
        reach = 1 + np.maximum(fallen, 0) / 8
        limits = [5 / np.abs(slope), 1.5 / np.sqrt(np.abs(bend)), 1.3 / np.cbrt(np.abs(twist))]
        half = heading * np.minimum(reach * np.minimum.reduce(limits), 0.3 * np.abs(v)) / 2
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            point = v + (1 + node) * half
            total = total + weight * half * point * np.exp(_exponent(point, b, q, nu) - top)
        v = v + 2 * half
        fallen = top - _exponent(v, b, q, nu).real
        going = fallen < _DEPTH
        result[left[fallen >= _DEPTH]] = total[fallen >= _DEPTH]
        left, v, total = left[going], v[going], total[going]
        top, fallen, b, q, nu = (x[going] for x in (top, fallen, b, q, nu))
    return result
