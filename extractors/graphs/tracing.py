"""Rising curves in a picture, followed through dashes, markers and crossings.

Everything is done in a frame turned by 45°, in which any rising curve is a gentle function `w(u)`.
"""

import math
from typing import NamedTuple

import cv2
import numpy as np
from numpy.polynomial import Polynomial

from extractors.graphs.canvas import Array, Canvas, sampled

# In pixels.
_SMOOTHING = 1.5
_BROAD = 7
_TILE = 90
_STEP = 10
_MEMORY = 130
_WIDEST_GAP = 55
_ON_THE_LINE = 1.1
_SHORTEST = 230
_MOST_SCATTER = 0.9
_FAINTEST = 0.045
_MOST_SEEDS = 150
_MOST_POINTS = 150_000
_SLOPES = np.tan(np.radians(np.arange(-38, 38.1, 1.0)))
_HALF = math.sqrt(0.5)


class Track(NamedTuple):
    xs: Array
    ys: Array
    """A pixel apart along `u`."""
    scatter: float


class _Ridges(NamedTuple):
    """The middles of all strokes, in the order of `u`."""

    u: Array
    w: Array
    heading: Array
    """Not a number on a dot, which has none."""
    hue: Array
    strength: Array


def tracks_of(canvas: Canvas) -> list[Track]:
    tracks = _tracks(canvas, _SMOOTHING)
    # A broad line is flat in its middle, and has a ridge only once it is blurred further.
    broad = cv2.erode((canvas.ink > 0.4).astype(np.uint8), cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (_BROAD,) * 2))
    if np.count_nonzero(broad) > _SHORTEST and len(blurred := _tracks(canvas, 2 * _SMOOTHING)):
        heavy = [each for each in blurred if sampled(broad, each.xs[None], each.ys[None]).mean() > 0.4]
        tracks = [*heavy, *(track for track in tracks if not any(_runs_along(track, each) for each in heavy))]
    return tracks


def _runs_along(one: Track, other: Track) -> bool:
    return bool(np.median(np.abs(np.interp(one.xs, other.xs, other.ys) - one.ys)) < _BROAD)


def _tracks(canvas: Canvas, smoothing: float) -> list[Track]:
    ridges = _ridges(canvas, smoothing)
    if not 0 < len(ridges.u) < _MOST_POINTS:
        return []
    tried = np.zeros(len(ridges.u), bool)
    found: list[Array] = []
    for seed in _seeds(ridges)[:_MOST_SEEDS]:
        if tried[seed].mean() < 0.4:
            members = _followed(ridges, _followed(ridges, seed, 1), -1)
            if _fit(ridges, members) is not None:
                tried[members] = True
                found.append(members)
            tried[seed] = True
    fits = ((members, _fit(ridges, members)) for members in _untangled(found))
    tracks = [_track(ridges, members, fit) for members, fit in fits if fit is not None]
    longest = max((len(track.xs) for track in tracks), default=0)
    return [track for track in tracks if len(track.xs) > 0.65 * longest or not _is_lettering(canvas, track)]


def _is_lettering(canvas: Canvas, track: Track) -> bool:
    """The heads or feet of the letters of a slanting label line up like a dotted curve."""
    beside = band(canvas.ink, track, 9)[0] > 0.3
    return bool((beside[:5].any(axis=0) | beside[-5:].any(axis=0)).mean() > 0.35)


def _ridges(canvas: Canvas, smoothing: float) -> _Ridges:
    smooth = cv2.GaussianBlur(canvas.ink, (0, 0), smoothing)
    ys, xs = np.nonzero(smooth[2:-2, 2:-2] > 0.13)
    ys, xs = ys + 2, xs + 2

    def at(dx: int, dy: int) -> Array:
        values: Array = smooth[ys + dy, xs + dx]
        return values

    xx, yy = at(1, 0) + at(-1, 0) - 2 * at(0, 0), at(0, 1) + at(0, -1) - 2 * at(0, 0)
    xy = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4
    spread = np.hypot((xx - yy) / 2, xy)
    across, along = (xx + yy) / 2 - spread, (xx + yy) / 2 + spread
    is_dot = along < 0.5 * across
    normal = np.where(is_dot, math.pi / 4, 0.5 * np.arctan2(2 * xy, xx - yy) + math.pi / 2)
    nx, ny = np.cos(normal), np.sin(normal)
    shift = -((at(1, 0) - at(-1, 0)) * nx + (at(0, 1) - at(0, -1)) * ny) / 2 / np.minimum(across, -1e-6)
    heading = np.where(is_dot, np.nan, normal - math.pi / 4)
    strength = -across * smoothing**2
    kept = (strength > _FAINTEST) & (np.abs(shift) < 0.6) & ~(np.abs(heading) > math.radians(42))
    x, y = (xs + shift * nx)[kept], (ys + shift * ny)[kept]
    absorbed = canvas.colours[ys[kept], xs[kept]].astype(np.float32)
    hue = absorbed / np.maximum(absorbed.max(axis=1, keepdims=True), 1)
    u, w = (x - y) * _HALF, (x + y) * _HALF
    order = np.argsort(u)
    return _Ridges(u[order], w[order], heading[kept][order], hue[order], strength[kept][order])


def _runs_with(heading: Array, slope: Array | float) -> Array:
    agrees: Array = ~(np.abs(heading - np.arctan(slope)) > 0.3)
    return agrees


def _seeds(ridges: _Ridges) -> list[Array]:
    """Short straight runs, the fullest first."""
    tiles = (ridges.u // _TILE).astype(int) * 1000 + (ridges.w // _TILE).astype(int)
    seeds = []
    for tile in np.unique(tiles):
        members = np.flatnonzero(tiles == tile)
        for _ in range(5):
            if len(members) < 20:
                break
            u, w = ridges.u[members] % _TILE, ridges.w[members] % _TILE
            offsets = w - _SLOPES[:, None] * u + _TILE
            agrees = _runs_with(ridges.heading[members], _SLOPES[:, None])
            cells = offsets.astype(int) + 3 * _TILE * np.arange(len(_SLOPES))[:, None]
            votes = np.bincount(cells[agrees], minlength=2)
            slope, offset = divmod(int((votes[1:] + votes[:-1]).argmax()), 3 * _TILE)
            misses = np.abs(offsets[slope] - offset - 1)
            run = members[(misses < _ON_THE_LINE) & agrees[slope]]
            if len(run) < 18:
                break
            if np.ptp(ridges.u[run]) > _TILE / 2:
                seeds.append(run)
            members = members[misses > 2.5]
    return sorted(seeds, key=lambda run: -float(ridges.strength[run].sum()))


def _followed(ridges: _Ridges, members: Array, way: int) -> Array:
    hue, strength = np.median(ridges.hue[members], axis=0), np.median(ridges.strength[members])
    reached = edge = float(way * (way * ridges.u[members]).max())
    while abs(edge - reached) < _WIDEST_GAP:
        recent = members[np.abs(ridges.u[members] - reached) < _MEMORY]
        behind = ridges.u[recent] - reached
        fit = np.polyfit(behind, ridges.w[recent], 2 if np.ptp(behind) > 0.8 * _MEMORY and len(recent) > 20 else 1)
        near = np.arange(*np.searchsorted(ridges.u, sorted((edge, edge + way * _STEP))))
        ahead = ridges.u[near] - reached
        misses = ridges.w[near] - np.polyval(fit, ahead)
        fits = (np.abs(misses) < _ON_THE_LINE + 0.3 + 0.05 * np.abs(ahead)) & (ridges.strength[near] > 0.4 * strength)
        fits &= _runs_with(ridges.heading[near], fit[-2]) & (np.linalg.norm(ridges.hue[near] - hue, axis=1) < 0.45)
        edge += way * _STEP
        if fits.sum() >= 2:
            fits &= np.abs(misses - misses[fits][np.abs(misses[fits]).argmin()]) < _ON_THE_LINE
            members = np.union1d(members, near[fits])
            reached = float(way * (way * ridges.u[near[fits]]).max())
    return members


def _fit(ridges: _Ridges, members: Array) -> Polynomial | None:
    """None unless the points make a long, smooth, rising line."""
    u, w = ridges.u[members], ridges.w[members]
    if len(u) < 60 or np.ptp(u) < _SHORTEST or len(np.unique(u // _STEP)) < 0.55 * np.ptp(u) / _STEP:
        return None
    fit = Polynomial.fit(u, w, 6 if np.ptp(u) > 2 * _SHORTEST else 4)
    return fit if np.std(w - fit(u)) < _MOST_SCATTER and abs(w[-1] - w[0]) < 0.8 * np.ptp(u) else None


def _untangled(found: list[Array]) -> list[Array]:
    """A curve may be found twice. Where two curves run into one, the shared part belongs to neither."""
    kept: list[Array] = []
    for members in sorted(found, key=len, reverse=True):
        if not kept or np.isin(members, np.concatenate(kept)).mean() < 0.7:
            kept.append(members)
    every, counts = np.unique(np.concatenate(kept or [np.zeros(0, int)]), return_counts=True)
    return [np.setdiff1d(members, every[counts > 1]) for members in kept]


def _track(ridges: _Ridges, members: Array, fit: Polynomial) -> Track:
    own = ridges.u[members]
    u = np.arange(own[0], own[-1])
    w = fit(u)
    # The fit must hold everywhere, not just on average.
    drift = np.convolve(ridges.w[members] - fit(own), np.ones(25) / 25, mode="valid")
    return Track((u + w) * _HALF, (w - u) * _HALF, 0.4 + float(np.abs(drift).max()))


def band(image: Array, track: Track, reach: int) -> tuple[Array, Array, Array]:
    """The picture along a track, straightened, with the places that it was taken from."""
    lengths = np.concatenate([[0], np.cumsum(np.hypot(np.diff(track.xs), np.diff(track.ys)))])
    x, y = (np.interp(np.arange(lengths[-1]), lengths, each) for each in (track.xs, track.ys))
    offsets = np.arange(-reach, reach + 1)[:, None]
    xs, ys = x - offsets * np.gradient(y), y + offsets * np.gradient(x)
    return sampled(image, xs, ys), xs, ys
