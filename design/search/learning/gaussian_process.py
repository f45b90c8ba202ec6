"""Gaussian process regression (Rasmussen and Williams, 2006), with one length scale for each feature.

The kernel is Matern's of order 3/2, as an operation's cost has kinks, plus a linear one and noise. Its parameters climb
the marginal likelihood by Rprop (Riedmiller and Braun, 1993), a few steps in each generation from where they stood.
"""

import numpy as np

from ....study.core.values import Array

# The parameters are the logarithms of each feature's weight, and then of the kernel's and the noise's variance.
_FIRST_WEIGHT, _FIRST_VARIANCE, _FIRST_NOISE = 0.3, 1.0, 1e-2
_WEIGHT_RANGE, _VARIANCE_RANGE, _NOISE_RANGE = (0.02, 10.0), (0.01, 100.0), (1e-5, 1.0)
_FIRST_STEP, _STEP_RANGE = 0.2, (0.03, 0.4)
_STEP_GROWTH, _STEP_CUT = 1.2, 0.5


class GaussianProcess:
    def __init__(self, features: Array, values: Array, memory: list[float], steps: int) -> None:
        """Fits one value for each row of features, after so many `steps` on from an earlier fit's `memory`, if any."""
        self._centre = features.mean(axis=0)
        self._features = features - self._centre
        self._mean = float(values.mean())
        self._spread = float(values.std()) or 1.0
        self._values = (values - self._mean) / self._spread
        count = features.shape[1]
        first = np.log([*[_FIRST_WEIGHT] * count, _FIRST_VARIANCE, _FIRST_NOISE])
        self._parameters, last_steps = np.reshape(memory, (2, -1)) if memory else (first, np.zeros(len(first)))
        lowest, highest = np.log([*[_WEIGHT_RANGE] * count, _VARIANCE_RANGE, _NOISE_RANGE]).T
        for _ in range(steps):
            self._factorise()
            last_steps = _next_steps(np.sign(self._gradient()), last_steps)
            self._parameters = np.clip(self._parameters + last_steps, lowest, highest)
        self._factorise()
        self.memory: list[float] = np.round([*self._parameters, *last_steps], 6).tolist()

    def predict(self, features: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation at each row."""
        from scipy.linalg import solve_triangular

        features = features - self._centre
        covariances = self._covariances(features)[0]
        explained = solve_triangular(self._cholesky, covariances.T, lower=True, check_finite=False)
        variances = np.exp(self._parameters[-2]) + (features**2).sum(axis=1) - (explained**2).sum(axis=0)
        means = self._mean + self._spread * (covariances @ self._coefficients)
        return means, self._spread * np.sqrt(np.maximum(variances, 1e-12))

    def _covariances(self, features: Array) -> tuple[Array, Array, Array]:
        """With the known rows: the whole kernel, its Matern part, and that part's exponential factor."""
        weights = np.sqrt(3) * np.exp(self._parameters[:-2])
        one = features * weights
        other = self._features * weights
        squares = (one**2).sum(axis=1)[:, None] + (other**2).sum(axis=1) - 2 * one @ other.T
        distances = np.sqrt(np.maximum(squares, 0.0))
        decay = np.exp(self._parameters[-2] - distances)
        matern = (1 + distances) * decay
        return matern + features @ self._features.T, matern, decay

    def _factorise(self) -> None:
        from scipy.linalg import cho_solve, cholesky

        kernel, self._matern, self._decay = self._covariances(self._features)
        kernel[np.diag_indices_from(kernel)] += np.exp(self._parameters[-1])
        self._cholesky = cholesky(kernel, lower=True, check_finite=False)
        self._coefficients = cho_solve((self._cholesky, True), self._values, check_finite=False)

    def _gradient(self) -> Array:
        """Of the log marginal likelihood, up to positive factors: the trace of (a a' - K^-1) dK, where a = K^-1 y."""
        from scipy.linalg import lapack

        lower = lapack.dpotri(self._cholesky, lower=True)[0]  # pyright: ignore[reportAttributeAccessIssue]
        misfit = np.outer(self._coefficients, self._coefficients) - lower - np.tril(lower, -1).T
        # A feature's weight changes each entry by -decay times the squared difference in that feature.
        pulls = misfit * self._decay
        features = self._features
        by_weight = (features * (pulls @ features)).sum(axis=0) - pulls.sum(axis=1) @ features**2
        return np.array([*by_weight, (misfit * self._matern).sum(), np.trace(misfit)])


def _next_steps(directions: Array, last_steps: Array) -> Array:
    """A step grows while its direction holds, and shrinks where that turns."""
    lengths = np.abs(last_steps) * np.where(directions * last_steps > 0, _STEP_GROWTH, _STEP_CUT)
    return directions * np.where(last_steps == 0, _FIRST_STEP, np.clip(lengths, *_STEP_RANGE))
