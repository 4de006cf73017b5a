"""What can be relied on where the layout leaves something to chance."""

import math

import numpy as np
from scipy.special import betainc, ndtr, ndtri

from pedgui.layout.distributions import Distribution, mean_of

#: What happens in a smaller share of runs than this is taken not to happen.
RISK = 1e-6


def fewest(trials: np.ndarray, chance: np.ndarray) -> np.ndarray:
    """The least number of successes that binomial trials give."""
    low, high = np.zeros(np.shape(trials)), np.array(trials, float)
    while (low < high).any():
        middle = np.maximum(np.ceil((low + high) / 2), 1)
        fewer = betainc(np.maximum(trials - middle + 1, 1), middle, np.clip(1 - chance, 0, 1))
        holds = (fewer <= RISK) & (low < high)
        low, high = np.where(holds, middle, low), np.where(holds, high, np.maximum(middle - 1, low))
    return low


def share_at_least(quantity: float | Distribution, values: np.ndarray) -> np.ndarray:
    """The share of draws that are no less than each value."""
    if not isinstance(quantity, Distribution) or not _deviation(quantity):
        return np.asarray(values <= mean_of(quantity) + 1e-9, float)
    first, second, positive = quantity.first, quantity.second, np.maximum(values, 1e-12)
    if quantity.family == "uniform":
        share = np.clip((second - values) / (second - first), 0, 1)
    elif quantity.family == "normal":
        share = ndtr((first - values) / second)
    elif quantity.family == "exponential":
        share = np.exp(-positive / first)
    else:
        middle, spread = quantity.of_logarithm()
        share = ndtr((middle - np.log(positive)) / spread)
    return np.where(values <= 1e-9, 1.0, share)


def reached_by(quantity: float | Distribution, shares: np.ndarray) -> np.ndarray:
    """The value that each share of draws reaches or exceeds."""
    if not isinstance(quantity, Distribution) or not _deviation(quantity):
        return np.full(np.shape(shares), mean_of(quantity))
    first, second = quantity.first, quantity.second
    if quantity.family == "uniform":
        return np.asarray(second - shares * (second - first))
    if quantity.family == "normal":
        return np.asarray(np.maximum(first - second * ndtri(shares), 0))
    if quantity.family == "exponential":
        return np.asarray(-first * np.log(shares))
    middle, spread = quantity.of_logarithm()
    return np.asarray(np.exp(middle - spread * ndtri(shares)))


def least(quantity: float | Distribution) -> float:
    """The least value that can be drawn."""
    return float(reached_by(quantity, np.ones(1))[0])


def least_mean(quantity: float | Distribution, draws: float) -> float:
    """The least mean of so many draws. No family has a longer lower tail than the normal."""
    error = _deviation(quantity) / math.sqrt(max(draws, 1))
    return max(least(quantity), mean_of(quantity) + float(ndtri(RISK)) * error)


def _deviation(quantity: float | Distribution) -> float:
    if not isinstance(quantity, Distribution):
        return 0.0
    if quantity.family == "uniform":
        return (quantity.second - quantity.first) / math.sqrt(12)
    return quantity.first if quantity.family == "exponential" else quantity.second
