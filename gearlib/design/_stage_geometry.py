"""The gears and meshes that a `[[stage]]` table describes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from gearlib._base import InputError, about
from gearlib.design._gear_schema import GearStage
from gearlib.design._schema import spread
from gearlib.gears import Gear, Pair, centre_distance_mm, mesh_chain
from gearlib.gears._fillet import rack_tip_radius
from gearlib.gears._pair import reference_distance

# Rounded shifts leave the meshes' centre distances this far apart at most, in modules.
_CLOSURE = 0.02


def chains(spec: GearStage) -> list[slice]:
    """The runs of gears that mesh each with the next: two with stepped planets, else one."""
    return [slice(0, 2), slice(2, 4)] if len(spec.teeth) == 4 else [slice(None)]


def per_gear(spec: GearStage, name: str) -> list[Any]:
    return spread(getattr(spec, name), len(spec.teeth), name)


def per_mesh(spec: GearStage, name: str) -> list[Any]:
    return spread(getattr(spec, name), min(len(spec.teeth) - 1, 2), name)


def _per_chain(spec: GearStage, name: str) -> list[float]:
    """A key that gears in mesh must share, for each gear."""
    value = getattr(spec, name)
    values = value if isinstance(value, list) else [value]
    if len(spec.teeth) == 4 and len(values) == 2:
        values = [values[0], values[0], values[1], values[1]]
    elif len({abs(item) for item in values}) == 1:
        values = values[:1] * len(spec.teeth)
    values = spread(values, len(spec.teeth), name)
    if any(len({abs(item) for item in values[chain]}) > 1 for chain in chains(spec)):
        raise InputError(f"{name}: gears that mesh need the same value; give one.")
    return values


def blanks(spec: GearStage, internal: bool) -> list[Gear]:
    """The stage's gears before any shift."""
    teeth = [*spec.teeth[:-1], -abs(spec.teeth[-1]) if internal else spec.teeth[-1]]
    if 0 > teeth[-1] >= -teeth[-2]:
        raise InputError("teeth: the ring, which comes last, needs more teeth than the gear inside it.")
    if spec.ring_cutter_teeth and teeth[-1] < 0 and not 6 <= spec.ring_cutter_teeth < -teeth[-1]:
        raise InputError("ring_cutter_teeth: the cutter needs at least 6 teeth, and fewer than the ring.")
    columns: dict[str, list[Any]] = {
        "z": teeth,
        "m_n_mm": _per_chain(spec, "module_mm"),
        "alpha_n_deg": _per_chain(spec, "pressure_angle_deg"),
        "beta_deg": _per_chain(spec, "helix_angle_deg"),
        "b_mm": per_gear(spec, "face_width_mm"),
        "cutter_teeth": [spec.ring_cutter_teeth if z < 0 else None for z in teeth],
    }
    same = (
        "addendum",
        "dedendum",
        "root_radius",
        "tip_alteration_mm",
        "tip_chamfer_mm",
        "thickness_allowance_mm",
    )
    columns |= {name: per_gear(spec, name) for name in same}
    gears = [
        Gear(**{name: values[i] for name, values in columns.items() if values[i] is not None})
        for i in range(len(teeth))
    ]
    return [replace(g, root_radius=rack_tip_radius(g)) for g in gears] if spec.root_radius is None else gears


def _shifts(spec: GearStage, chain: slice, a_mm: float | None) -> list[float] | None:
    given = spec.profile_shift
    if isinstance(given, list) and len(given) == 1:
        if a_mm is None:
            raise InputError("profile_shift: a one-item list needs centre_distance_mm. Or give every gear's.")
        return None if chain.start else given
    return None if given is None else per_gear(spec, "profile_shift")[chain]


def common_distance_mm(stages: Sequence[tuple[GearStage, list[Gear]]]) -> float | None:
    """The centre distance given for gears on one set of axes. With none, their shifts must agree on one."""
    given = sorted({spec.centre_distance_mm for spec, _ in stages if spec.centre_distance_mm})
    if len(given) > 1:
        raise InputError(
            "centre_distance_mm: the stages share their planets, so it must be the same in both."
        )
    if given:
        return given[0]
    meshes: list[tuple[Gear, Gear]] = []
    for spec, gears in stages:
        for chain in chains(spec):
            shifts = _shifts(spec, chain, None) or [0.0] * len(gears[chain])
            run = [replace(gear, x=x) for gear, x in zip(gears[chain], shifts, strict=True)]
            meshes += pairwise(run)
    needed = [centre_distance_mm(*mesh) for mesh in meshes]
    if np.ptp(needed) > _CLOSURE * meshes[0][0].m_n_mm:
        reference = [reference_distance(*mesh) for mesh in meshes]
        trial = max(np.mean([min(reference), max(reference)]), 0.97 * max(reference))
        distances = ", ".join(f"{a:.3f}" for a in needed)
        raise InputError(
            f"teeth: the meshes need different centre distances ({distances} mm). Change the teeth, "
            f"or give centre_distance_mm (try {trial:.3g}) and let the profile shifts follow."
        )
    return None


def stage_pairs(spec: GearStage, gears: list[Gear], a_mm: float | None) -> tuple[Pair, ...]:
    """The meshes of a stage, sun first."""
    pairs: tuple[Pair, ...] = ()
    for chain in chains(spec):
        x = _shifts(spec, chain, a_mm)
        with about("centre_distance_mm" if a_mm else "profile_shift"):
            pairs += mesh_chain(gears[chain], a_mm=a_mm, x=x, shorten_tips=spec.tip_alteration_mm is None)
    for pair in pairs:
        if not pair.eps_alpha > 0 or any(
            g.d_f_mm <= 0 or g._sign * (g.d_Fa_mm - g.d_f_mm) <= 0 for g in pair.gears
        ):
            raise InputError(
                f"the {pair.gear1.z:g} and {abs(pair.gear2.z):g} teeth do not engage at "
                f"{pair.a_mm:.4g} mm (their reference centre distance is {pair.a_d_mm:.4g} mm). "
                "Check centre_distance_mm, module_mm, profile_shift and the tips."
            )
    return pairs
