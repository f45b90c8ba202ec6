"""`fit`: a curve regressed on a table of products. It keeps its points, so that an archive needs no table."""

from typing import Any

import numpy as np

from ..core.errors import InputError, KeyPath
from ..core.sizes import SizeRange
from ..core.values import Array, Fit, Regression
from ..reading.draft import Draft
from .products import read_products

_RESULTS = ("points", "coefficients", "r2", "rmse")


def resolve_fits(draft: Draft) -> None:
    for name in draft.section("components"):
        resolve_fits_of(draft, name)
    for key, section in list(draft.data.items()):
        if key not in ("components", "annotations", "topology"):
            resolve_fits_in(draft, section, (key,))


def resolve_fits_of(draft: Draft, name: str) -> None:
    """Resolves a component's fits, records them for reports, and warns where its sizes leave the data."""
    entry = draft.section("components")[name]
    for path, curve in resolve_fits_in(draft, entry, ("components", name)):
        sizes, (least, largest) = _sizes(entry), curve.fit.span
        if sizes and (sizes[0] < least or sizes[1] > largest):
            reach = f"{sizes[0]:g}" if sizes[0] == sizes[1] else f"{sizes[0]:g} to {sizes[1]:g}"
            draft.warn(
                path,
                f"the fit rests on sizes from {least:g} to {largest:g}, but is read at {reach}. "
                "Keep the size within the data (smallest and max), or add products.",
            )
        record = {"component": name, "key": ".".join(map(str, path[2:])), "curve": curve.model_dump(mode="json")}
        draft.section("annotations").setdefault("fits", []).append(record | {"sizes": sizes})


def resolve_fits_in(draft: Draft, given: Any, path: KeyPath) -> list[tuple[KeyPath, Fit]]:
    """Resolves every fit below this mapping or list, in place, and returns them."""
    found = []
    for key, item in list(
        given.items() if isinstance(given, dict) else enumerate(given) if isinstance(given, list) else ()
    ):
        body = item["fit"] if isinstance(item, dict) and list(item) == ["fit"] else None
        if not isinstance(body, dict) or "type" in body or "carrier" in body:  # or something that is named fit
            found += resolve_fits_in(draft, item, (*path, key))
        elif not _is_resolved(body):
            curve = _resolved(draft, body, (*path, key, "fit"))
            given[key] = curve.model_dump(mode="json") if curve else 1.0
            found += [((*path, key), curve)] if curve else []
    return found


def _is_resolved(body: dict[str, Any]) -> bool:
    return all(body.get(key) is not None for key in _RESULTS)


def _resolved(draft: Draft, body: dict[str, Any], path: KeyPath) -> Fit | None:
    regression = draft.parse(Regression, {key: body[key] for key in body if key not in _RESULTS}, path)
    if regression is None:
        return None
    try:
        products = read_products(regression, draft.file.parent)
        for warning in products.warnings:
            draft.warn(path, warning)
        draft.section("annotations").setdefault("tables", {})[products.source] = products.account
        return regress(regression, products.sizes, products.values)
    except InputError as failure:
        for problem in failure.problems:
            draft.report(path, str(problem))
        return None


def regress(regression: Regression, x: Array, y: Array) -> Fit:
    """Least squares. A power law is fitted as a line through the logarithms, so its errors count as relative."""
    model, breaks = regression.model, regression.breaks
    if model == "power_law" and y.min() <= 0:
        raise InputError(
            f"a power law needs values above zero, but '{regression.y}' has {y.min():g}. Change the model."
        )
    if model == "piecewise":
        breaks = sorted(set(_best_break(x, y) if breaks is None else breaks))
        if breaks and not x.min() < breaks[0] <= breaks[-1] < x.max():
            raise InputError(f"the breaks must lie within the sizes, from {x.min():g} to {x.max():g}. Move them.")
        basis = _hats(x, breaks)
    else:
        degree = regression.degree if model == "polynomial" else 1
        basis = np.vander(np.log(x) if model in ("power_law", "logarithmic") else x, degree + 1, increasing=True)
    coefficients = _least_squares(basis, np.log(y) if model == "power_law" else y)
    if model == "power_law":
        coefficients[0] = np.exp(coefficients[0])
    points = sorted(zip(x.tolist(), y.tolist(), strict=True))
    fitted = regression.model_copy(update={"breaks": breaks, "points": points, "coefficients": coefficients.tolist()})
    squares = float(np.mean((y - [Fit(fit=fitted).at(size) for size in x]) ** 2))
    quality = {"r2": 1 - squares / float(y.var()) if np.ptp(y) else 1.0, "rmse": squares**0.5}
    return Fit(fit=fitted.model_copy(update=quality))


def _least_squares(basis: Array, y: Array) -> Array:
    lengths = np.linalg.norm(basis, axis=0)
    lengths[lengths == 0] = 1.0
    coefficients, _, rank, _ = np.linalg.lstsq(basis / lengths, y)
    if rank < basis.shape[1]:
        raise InputError(
            f"too few different sizes for {basis.shape[1]} coefficients. Add products or simplify the model."
        )
    return coefficients / lengths


def _hats(x: Array, breaks: list[float]) -> Array:
    knots = [x.min(), *breaks, x.max()]
    return np.column_stack([np.interp(x, knots, unit) for unit in np.eye(len(knots))])


def _best_break(x: Array, y: Array) -> list[float]:
    def squares(size: float) -> float:
        basis = _hats(x, [size])
        return float(np.sum((basis @ _least_squares(basis, y) - y) ** 2))

    inner = np.unique(x)[1:-1]
    return [min(inner[:: len(inner) // 500 + 1].tolist(), key=squares)] if len(inner) else []


def _sizes(entry: dict[str, Any]) -> list[float] | None:
    """The least and the largest size of one plant at which the component's curves are read."""
    size, count, existing = entry.get("size") or 0, entry.get("count", 1), entry.get("existing", 0)
    try:
        if isinstance(size, dict):
            free = SizeRange.model_validate(size)
            ends = [(free.choices or [free.least_built])[0], (free.choices or [free.max])[-1]]
        else:
            ends = [float(size)] * 2
        return [(end + existing) / count for end in ends] if ends[1] or existing else None
    except (ValueError, TypeError, ZeroDivisionError):
        return None  # a tied size, or a fault that the schema reports
