"""From a `[[stage]]` table to the load capacity of its meshes, at the design load or under a spectrum."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from gearlib._base import Check, InputError, Values, about
from gearlib.design._gear_schema import GearedDesign, GearStage, MaterialSection
from gearlib.design._schema import spread
from gearlib.design._stage_geometry import per_gear, per_mesh
from gearlib.gears import Pair
from gearlib.rating import (
    Alignment,
    Material,
    Miner,
    Rating,
    Scuffing,
    material,
    rate,
    rating_checks,
    scuffing,
    scuffing_checks,
    share_dynamics,
)
from gearlib.rating._case import GEAR_FACTORS
from gearlib.rating._life import summed_damage
from gearlib.rating._methods import ISO_2019
from gearlib.rating._root import mean_stress_factor

if TYPE_CHECKING:
    from gearlib.design._geared_result import MeshResult, StageResult

MOST_BINS = 10000
_GEAR_KEYS = ("accuracy_grade", "flank_Rz_um", "root_Rz_um", "protuberance", "web_mm")
_MESH_KEYS = ("K_V", "K_Hbeta", "K_Fbeta", "K_Halpha", "K_Falpha", "f_sh_um", "f_ma_um", "tip_relief_um")
_X_S = {"bath": 1.0, "spray": 1.2, "submerged": 0.2}


def as_material(entry: str | MaterialSection) -> Material:
    """The material that a design's name or table stands for."""
    with about("material"):
        return material(entry) if isinstance(entry, str) else Material(**entry.model_dump())


def _generating_shift(design: GearedDesign, spec: GearStage) -> bool:
    """The older methods rate the nominal tooth if no gear may be thinner by more than 0.05 modules.

    With no lower allowance, it is taken as 1.5 times the upper one, as in the usual fit cd25 of DIN 3967.
    """
    lower = spec.lower_thickness_allowance_mm
    thinnest = 1.5 * np.min(spec.thickness_allowance_mm) if lower is None else np.min(lower)
    return bool(design.rating.method == ISO_2019 or -thinnest > 0.05 * np.min(spec.module_mm))


def rating_options(design: GearedDesign, spec: GearStage, number: int, planets: int | None) -> dict[str, Any]:
    """The keywords of `rate` for a stage's mesh, counted from 0. `planets` is None for fixed axes."""
    first = number * (2 if len(spec.teeth) == 4 else 1)
    meshes = min(len(spec.teeth) - 1, 2)

    def two(name: str) -> tuple[Any, ...]:
        return tuple(per_gear(spec, name)[first : first + 2])

    options = {name: two(name) for name in _GEAR_KEYS}
    options |= {name: per_mesh(spec, name)[number] for name in _MESH_KEYS}
    for name, value in (spec.factors or {}).items():
        values = spread(value, len(spec.teeth) if name in GEAR_FACTORS else meshes, f"factors: {name}")
        options[name] = tuple(values[first : first + 2]) if name in GEAR_FACTORS else values[number]
    return {
        "material": tuple(map(as_material, two("material"))),
        "method": design.rating.method,
        "root_method": design.rating.root_method,
        "limited_pitting": design.rating.limited_pitting,
        "life_h": design.load.life_h,
        "nu40_mm2_s": design.oil.nu40_mm2_s,
        "planets": planets or 1,
        "planet": None if planets is None else int(number < meshes - 1),
        "alignment": Alignment(**spec.alignment.model_dump()),
        "rim_diameter_mm": two("bore_mm"),
        "lower_allowance_mm": two("lower_thickness_allowance_mm"),
        "generating_shift": _generating_shift(design, spec),
        "K_A": design.load.application_factor,
        "K_gamma": spec.K_gamma,
        "f_ZCa": design.rating.f_ZCa,
        "long_life_factor": design.rating.long_life_factor,
    } | options


def mesh_scuffing(design: GearedDesign, rating: Rating, Ra_um: Values, first_drives: Values) -> Scuffing:
    """The scuffing of a rated mesh in the design's oil."""
    return scuffing(
        rating,
        design.oil.oil(),
        design.oil.temperature_C,
        Ra_um=Ra_um,
        first_drives=first_drives,
        fzg_stage=design.rating.fzg_stage,
        X_S=_X_S[design.rating.lubrication],
        X_W=design.rating.X_W,
        run_in=design.rating.run_in,
    )


def _reverse_share(stage: StageResult, mesh: MeshResult, i: int) -> float:
    """The force that bends a gear's teeth back in its other mesh, over the force in this one."""
    for other in stage.meshes:
        if other is not mesh and mesh.gears[i] in other.gears:
            opposed = other.sides[other.gears.index(mesh.gears[i])] != mesh.sides[i]
            return opposed * other.forces.F_t_N / mesh.forces.F_t_N
    return 0.0


def _ratings(
    design: GearedDesign, spec: GearStage, stage: StageResult, torque: Values, speed: Values, Y_M: float
) -> list[Rating | None]:
    """Each mesh at these factors on its load and speed; `Y_M` is what reversals of the load leave."""
    planets = None if stage.carrier.startswith("housing") else stage.planets
    ratings: list[Rating | None] = []
    for number, mesh in enumerate(stage.meshes):
        options = rating_options(design, spec, number, planets)
        if mesh.torque_Nm and "Y_M" not in options:
            options["Y_M"] = tuple(
                min(mean_stress_factor(_reverse_share(stage, mesh, i)), Y_M) for i in (0, 1)
            )
        load = mesh.torque_Nm * torque, mesh.speed_rpm[0] * speed
        ratings.append(rate(mesh.pair, *load, **options) if mesh.torque_Nm else None)
    first, last = ratings[0], ratings[-1]
    if len(stage.gears) == 3 and first and last and np.allclose(first.F_t_N, last.F_t_N):
        return list(share_dynamics(first, last))
    return ratings


def _refuse_impossible_rims(spec: GearStage, pairs: Sequence[Pair]) -> None:
    gears = [*pairs[0].gears, *pairs[-1].gears[4 - len(spec.teeth) :]]
    columns = (per_gear(spec, name) for name in ("bore_mm", "web_mm", "lower_thickness_allowance_mm"))
    for gear, bore, web, lower in zip(gears, *columns, strict=True):
        if web and not bore:
            raise InputError(
                "web_mm: a gear with a web needs its rim's inner diameter in bore_mm. "
                "Give a list with 0 for each gear that has no web."
            )
        if bore and gear._sign * (gear.d_fE_mm - bore) <= 0:
            raise InputError(
                f"bore_mm: {bore:g} mm leaves no rim under a root diameter of {gear.d_fE_mm:.4g} mm. "
                "Give a list with each gear's bore, the outside diameter for a ring, or 0 for a solid gear."
            )
        if lower is not None and lower > gear.thickness_allowance_mm:
            raise InputError("lower_thickness_allowance_mm: it cannot lie above thickness_allowance_mm.")


def rated(design: GearedDesign, spec: GearStage, stage: StageResult) -> StageResult:
    """The stage with the rating and scuffing of each loaded mesh, and each gear's least safeties."""
    _refuse_impossible_rims(spec, [mesh.pair for mesh in stage.meshes])
    meshes = tuple(
        replace(mesh, rating=rating, scuffing=mesh_scuffing(design, rating, mesh.Ra_um, mesh.first_drives))
        if rating
        else mesh
        for mesh, rating in zip(stage.meshes, _ratings(design, spec, stage, 1.0, 1.0, 1.0), strict=True)
    )
    gears = []
    for index, gear in enumerate(stage.gears):
        own = [(m.rating, m.gears.index(index)) for m in meshes if m.rating and index in m.gears]
        least = {S: float(np.min([getattr(r, S)[i] for r, i in own])) for S in ("S_H", "S_F") if own}
        gears.append(replace(gear, **least))  # type: ignore[arg-type]
    return replace(stage, gears=tuple(gears), meshes=meshes)


def strength_checks(design: GearedDesign, stage: StageResult) -> Iterator[Check]:
    limits = design.rating
    for mesh in stage.meshes:
        if mesh.rating and mesh.scuffing:
            names = [stage.gears[i].name for i in mesh.gears]
            yield from rating_checks(
                mesh.rating, mesh.name, gears=names, min_S_H=limits.min_S_H, min_S_F=limits.min_S_F
            )
            yield from scuffing_checks(
                mesh.scuffing, mesh.name, min_S_flash=limits.min_S_flash, min_S_integral=limits.min_S_integral
            )


@dataclass(frozen=True, eq=False)
class GearLife:
    """One gear under a load spectrum; None for an idle gear. Row 0 is the side that its first mesh loads."""

    name: str
    flank: Miner | None
    root: Miner | None


def spectrum_bins(time_share: Values, torque_factor: Values, speed_factor: Values) -> list[np.ndarray]:
    """The three columns of a spectrum, checked, with the time shares scaled to a sum of 1."""
    try:
        columns = np.array(
            np.broadcast_arrays(*np.atleast_1d(time_share, torque_factor, speed_factor)), float
        )
    except ValueError:
        raise InputError("A load spectrum needs one time share, torque and speed for each bin.") from None
    if columns.ndim != 2 or not 0 < columns.shape[1] <= MOST_BINS:
        raise InputError(f"A load spectrum is a plain list of 1 to {MOST_BINS} bins.")
    if not np.isfinite(columns).all() or columns[0].min() < 0 or not columns[0].any():
        raise InputError("A load spectrum needs finite numbers, and time shares that are 0 or positive.")
    return [columns[0] / columns[0].sum(), columns[1], columns[2]]


def _reversal_factor(torque: np.ndarray, reversals: float | None) -> float:
    """Y_M of a tooth whose load changes direction: from 0.85 for one full reversal to 0.7 for a million."""
    forwards, backwards = torque.max(initial=0), -torque.min(initial=0)
    if not forwards * backwards or reversals == 0:
        return 1.0
    often = 1.0 if reversals is None else 0.5 + np.log10(np.clip(reversals, 1, 1e6)) / 12
    return float(1 - often * (1 - mean_stress_factor(min(forwards, backwards) / max(forwards, backwards))))


def stage_life(
    design: GearedDesign, spec: GearStage, stage: StageResult, bins: list[np.ndarray], reversals: float | None
) -> list[GearLife]:
    """Miner's sums of each gear of a stage."""
    share, torque, speed = bins
    loaded, life_h = (torque != 0) & (share > 0), design.load.life_h
    Y_M = _reversal_factor(torque[loaded], reversals)
    per_bin = _ratings(design, spec, stage, np.where(loaded, torque, 1), np.maximum(abs(speed), 1e-9), Y_M)
    nominal = _ratings(design, spec, stage, 1.0, 1.0, Y_M)
    lives = []
    for index, gear in enumerate(stage.gears):
        flank, root, curves, forward = [], [], [], None
        for mesh, rating, shown in zip(stage.meshes, per_bin, nominal, strict=True):
            if rating and shown and index in mesh.gears:
                i = mesh.gears.index(index)
                forward = forward or mesh.sides[i]
                on_side = np.sign(torque) * mesh.sides[i] * loaded == np.array([[forward], [-forward]])
                # A load held at a standstill is one cycle.
                cycles = np.maximum(rating.cycles[i] * share, 1) * on_side
                flank.append((rating.flank_curves[i], np.where(on_side, rating.sigma_H_MPa[i], 0), cycles))
                root.append((rating.root_curves[i], np.where(on_side, rating.sigma_F_MPa[i], 0), cycles))
                curves.append((shown.S_H[i], shown.flank_curves[i], shown.S_F[i], shown.root_curves[i]))
        if not curves:
            lives.append(GearLife(gear.name, None, None))
            continue
        flank_curve, root_curve = (min(curves, key=lambda row: row[k])[k + 1] for k in (0, 2))
        lives.append(
            GearLife(
                gear.name, summed_damage(flank, life_h, flank_curve), summed_damage(root, life_h, root_curve)
            )
        )
    return lives
