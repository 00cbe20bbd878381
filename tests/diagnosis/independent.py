"""Random draws and their stability by plain numpy, to hold a diagnosis against."""

import numpy as np
import sympy

from loopan import Model, load


def limited(text):
    return load(text, self_limit=True)


def matrices(model, count=4000, seed=1):
    """Community matrices with strengths uniform on (0, 1). Rows are the affected variables."""
    signs = np.array(model.matrix, float)
    return signs * np.random.default_rng(seed).random((count, *signs.shape))


def stable(drawn):
    return np.linalg.eigvals(drawn).real.max(axis=1) < -1e-12


def scaled(model, drawn, links, factor):
    """`drawn` with each (source, target) of `links` multiplied by `factor`."""
    changed = drawn.copy()
    for source, target in links:
        changed[:, model.index(target), model.index(source)] *= factor
    return changed


def steps(loop):
    return list(zip(loop, [*loop[1:], loop[0]], strict=True))


def holds(model, expression, drawn):
    """Where a rule's expression, as sympy reads it, is positive."""
    formula = sympy.sympify(expression)
    symbols = sorted(formula.free_symbols, key=str)
    places = [[model.labels.index(label) for label in x.name.split("_")[1:]] for x in symbols]
    return sympy.lambdify(symbols, formula)(*(np.abs(drawn[:, i, j]) for i, j in places)) > 0


def balanced_accuracy(predicted, truth):
    return (predicted[truth].mean() + 1 - predicted[~truth].mean()) / 2


def random_web(size, connectance, seed):
    """Self-limited species, mostly joined as predator and prey, with some one-way effects."""
    rng, signs = np.random.default_rng(seed), -np.eye(size, dtype=int)
    pairs = [(1, -1)] * 6 + [(-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)]
    for i, j in zip(*np.tril_indices(size, -1), strict=True):
        if rng.random() < connectance:
            signs[i, j], signs[j, i] = pairs[rng.integers(len(pairs))]
    return Model.from_matrix(signs.tolist())
