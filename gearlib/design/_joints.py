"""Keys, splines, couplings and bolted flanges of a planetary design."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from gearlib._base import Check, InputError, about
from gearlib.design._duty import Duty, finite
from gearlib.design._element_schema import CouplingSection, FlangeSection, KeySection, SplineSection
from gearlib.elements import BoltedJoint, Spline, flange_bolt_loads_N, parallel_key


@dataclass(frozen=True, eq=False)
class JointResult:
    """A joint and the torque that it is checked for.

    `part` is its `ParallelKey`, `Spline` or `BoltedJoint`; a coupling has none.
    """

    name: str
    spec: Any
    part: Any
    torque_Nm: float
    checks: tuple[Check, ...]

    def _details(self) -> dict[str, Any]:
        values = {"name": self.name, "torque_Nm": self.torque_Nm}
        if isinstance(self.part, BoltedJoint):
            state = self.part.tightened()
            return values | {"preload_N": state.preload_N, "tightening_torque_Nm": state.tightening_torque_Nm}
        return values | ({"pressure_MPa": self.part.pressure_MPa(self.torque_Nm)} if self.part else {})


def _key(duty: Duty, name: str, spec: KeySection, torque: float) -> JointResult:
    key = parallel_key(spec.shaft_mm, spec.length_mm, chamfer_mm=spec.chamfer_mm, count=spec.count)
    limit = spec.max_pressure_MPa or (70.0 if duty.spectrum.reverses else 100.0)
    remedy = "Use a longer key, two keys, a larger shaft or a spline."
    check = Check(f"{name}: pressure", key.pressure_MPa(torque), "<=", limit, "MPa", remedy)
    return JointResult(name, spec, key, torque, (check,))


def _spline(_: Duty, name: str, spec: SplineSection, torque: float) -> JointResult:
    module, dedendum = (
        (25.4 / spec.diametral_pitch, 0.675) if spec.diametral_pitch else (spec.module_mm, 0.75)
    )
    spline = Spline(spec.teeth, module, spec.length_mm, dedendum, spec.load_share, spec.bore_mm)
    torque *= spec.service_factor
    flank, core = (
        spec.max_pressure_MPa / spline.pressure_MPa(torque),
        spec.max_shear_MPa / spline.shear_MPa(torque),
    )
    checks = (
        Check(f"{name}: flank safety", flank, ">=", spec.min_safety, "", "Use a longer or larger spline."),
        Check(f"{name}: core safety", core, ">=", spec.min_safety, "", "Use a larger spline."),
    )
    return JointResult(name, spec, spline, torque, checks)


def _coupling(_: Duty, name: str, spec: CouplingSection, torque: float) -> JointResult:
    torque *= spec.service_factor
    check = Check(f"{name}: torque", torque, "<=", spec.rated_torque_Nm, "N m", "Use a larger coupling.")
    return JointResult(name, spec, None, torque, (check,))


def _flange(duty: Duty, name: str, spec: FlangeSection, torque: float) -> JointResult:
    pull = duty.thrust_N(duty.member(spec.member)) * duty.peak if spec.axial_N is None else spec.axial_N
    axial, shear = flange_bolt_loads_N(
        spec.bolts,
        spec.circle_mm,
        axial_N=pull,
        shear_N=spec.shear_N,
        bending_Nm=spec.bending_Nm,
        torque_Nm=torque,
    )
    given = spec.model_dump(include={field.name for field in fields(BoltedJoint)})
    given = {key: tuple(value) if isinstance(value, list) else value for key, value in given.items()}
    own: dict[str, Any] = {"axial_N": axial, "shear_N": shear, "seal_N": spec.seal_N / spec.bolts}
    own["outer_mm"] = spec.outer_mm or 3 * spec.diameter_mm
    bolt = BoltedJoint(**given | own)
    if spec.circle_mm * np.sin(np.pi / spec.bolts) < 1.7 * spec.diameter_mm:
        raise InputError(
            f"{spec.bolts} heads do not fit on the bolt circle. Use fewer bolts or a larger circle."
        )
    state, more = bolt.tightened(), "Use more, larger or stronger bolts."
    slip = spec.min_slip_safety or (1.8 if duty.spectrum.reverses else 1.2)
    rows: list[tuple[Any, ...]] = [
        (
            "preload needed",
            bolt.preload_needed_N[1] / 1000,
            "<=",
            bolt.preload_permitted_N / 1000,
            "kN",
            more,
        ),
        ("yield safety", state.yield_safety, ">=", 1.0, "", more),
        ("fatigue safety", bolt.fatigue_safety, ">=", 1.2, "", "Use more bolts, or longer ones."),
        (
            "pressure safety",
            min(state.pressure_safety.values()),
            ">=",
            1.0,
            "",
            "Use hard washers or flanged heads, or tighten less (yield_use).",
        ),
        (
            "slip safety",
            bolt.slip_safety,
            ">=",
            slip,
            "",
            "Use more bolts or a larger circle, or add dowels.",
        ),
        ("shear safety", bolt.shear_safety, ">=", 1.1, "", more),
    ]
    return JointResult(name, spec, bolt, torque, finite(*(Check(f"{name}: {r[0]}", *r[1:]) for r in rows)))


_KINDS: dict[str, Callable[..., JointResult]] = {
    "parallel_key": _key,
    "spline": _spline,
    "coupling": _coupling,
    "flange": _flange,
}


def analyse_joints(duty: Duty, table: str) -> tuple[JointResult, ...]:
    """The joints that one table of the design lists."""
    joints = []
    for number, spec in enumerate(getattr(duty.gears.design, table), 1):
        with about(f"{table}.{number}"):
            largest, given = (
                duty.torque_Nm(duty.member(spec.member)) * duty.peak,
                getattr(spec, "torque_Nm", None),
            )
            name = spec.name or f"{spec.member} {table.removeprefix('parallel_')}"
            joints.append(_KINDS[table](duty, name, spec, largest if given is None else given))
    return tuple(joints)
