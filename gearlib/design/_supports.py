"""The planets' bearings and pins, and the shafts with their bearings."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from gearlib._base import Check, InputError, Values, about
from gearlib._numeric import RAD_S_PER_RPM
from gearlib.design._duty import Duty, finite, if_failed
from gearlib.design._element_schema import BearingSection, PinSection, ShaftSection
from gearlib.design._stage_geometry import per_gear
from gearlib.elements import (
    Beam,
    BearingLife,
    BearingRating,
    ShaftSafety,
    Tube,
    bearing_life,
    bend,
    shaft_safety,
)
from gearlib.elements._fatigue import MAX_DIAMETER_MM, STEELS


@dataclass(frozen=True, eq=False)
class BearingResult:
    """One bearing, or the worse of a planet's two. `radial_N` and `axial_N` hold a value per bin."""

    name: str
    spec: BearingSection
    radial_N: Values
    axial_N: Values
    life: BearingLife
    checks: tuple[Check, ...]

    def _details(self) -> dict[str, Any]:
        life = {name: getattr(self.life, name) for name in ("P_N", "bin_life_h", "life_h", "static_safety")}
        return {"name": self.name} | life


@dataclass(frozen=True, eq=False)
class ShaftResult:
    """A shaft or a planet's pin at its largest load. `beam` is None if nothing bends it.

    `notch` is that of the section whose fatigue `safety` is given.
    """

    name: str
    spec: ShaftSection | PinSection
    tube: Tube
    beam: Beam | None
    torque_Nm: float
    axial_N: float
    stress_MPa: float
    twist_deg: float | None
    notch: str
    safety: ShaftSafety
    checks: tuple[Check, ...] = ()

    @property
    def bending_Nm(self) -> float:
        return float(abs(self.beam.moment_Nm).max()) if self.beam else 0.0

    @property
    def deflection_um(self) -> float:
        return float(abs(self.beam.deflection_um).max()) if self.beam else 0.0

    def _details(self) -> dict[str, Any]:
        own = ("name", "torque_Nm", "axial_N", "bending_Nm", "stress_MPa", "deflection_um", "twist_deg")
        safeties = {name: getattr(self.safety, name) for name in ("fatigue_safety", "yield_safety")}
        return {name: getattr(self, name) for name in own} | safeties


@dataclass(frozen=True, eq=False)
class PlanetLoad:
    """What one planet puts on its pin at the nominal load, shared evenly, and its speed against the carrier.

    Complex values have a radial part, positive outwards, and a tangential one. `skew_Nm` comes from the
    distance between the steps of a stepped planet, and `tilt_Nm` from the thrusts, whose sign follows the
    hand and the torque. Both steps are taken to have the same hand.
    """

    width_mm: float
    mass_kg: float
    speed_rpm: float
    teeth_N: complex
    centrifugal_N: float
    axial_N: float
    skew_Nm: complex
    tilt_Nm: float

    def _details(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in ("speed_rpm", "centrifugal_N", "axial_N", "tilt_Nm")}
        return {"tangential_N": self.teeth_N.imag, "radial_N": self.teeth_N.real} | own


def planet_load(duty: Duty, index: int) -> PlanetLoad:
    stage = duty.gears.stages[index]
    (sun, ring), steps = stage.meshes, [gear.gear for gear in stage.gears[1:-1]]
    bores = per_gear(duty.gears.design.stage[index], "bore_mm")[1:-1]
    mass = sum(
        Tube((g.d_a_mm + g.d_f_mm) / 2, bore or 0).mass_kg(g.b_mm)
        for g, bore in zip(steps, bores, strict=True)
    )
    omega = duty.gears.lossless.speed_rpm[stage.carrier] * RAD_S_PER_RPM
    outward, inward = (
        complex(sun.forces.F_rw_N, sun.forces.F_tw_N),
        complex(-ring.forces.F_rw_N, ring.forces.F_tw_N),
    )
    stepped = len(steps) == 2
    return PlanetLoad(
        width_mm=float(sum(step.b_mm for step in steps)),
        mass_kg=float(mass),
        speed_rpm=float(abs(sun.speed_rpm[1])),
        teeth_N=outward + inward,
        centrifugal_N=float(mass * omega**2 * sun.pair.a_mm / 1000),
        axial_N=float(abs(sun.forces.F_a_N - ring.forces.F_a_N)) * stepped,
        skew_Nm=complex(inward * steps[0].b_mm - outward * steps[-1].b_mm) / 2000 * stepped,
        tilt_Nm=float(sun.forces.F_a_N * sun.pair.d_w_mm[1] + ring.forces.F_a_N * ring.pair.d_w_mm[0]) / 2000,
    )


def _bearing(
    duty: Duty, name: str, spec: BearingSection, radial_N: Values, axial_N: Values, speed_rpm: float
) -> BearingResult:
    bearing = BearingRating(spec.type, spec.dynamic_rating_N, spec.static_rating_N, spec.f0, spec.e)
    life = bearing_life(bearing, radial_N, speed_rpm * duty.speed, axial_N, duty.spectrum.time_share)
    wanted, least = (
        duty.gears.design.load.life_h,
        spec.min_static_safety or (1.0 if spec.type == "ball" else 1.5),
    )
    larger = f"Use a bearing with a dynamic rating of {life.required_rating_N(wanted) / 1000:.3g} kN or more."
    beyond = "The rating life is not valid under such a load: use a larger bearing."
    checks = finite(
        Check(f"{name}: life", life.life_h, ">=", wanted, "h", larger),
        Check(f"{name}: static safety", life.static_safety, ">=", least, "", "Use a larger bearing."),
    ) + if_failed(
        Check(f"{name}: P/C within ISO 281", life.P_N.max() / spec.dynamic_rating_N, "<=", 0.5, "", beyond),
        Check(
            f"{name}: thrust over C0 within ISO 281",
            np.max(axial_N) / spec.static_rating_N * (spec.type == "ball"),
            "<=",
            0.5,
            "",
            beyond,
        ),
    )
    return BearingResult(name, spec, radial_N, axial_N, life, checks)


def _planet_share(duty: Duty, index: int) -> Values:
    """The most loaded planet's multiple of the even nominal load, per bin."""
    rating = duty.gears.stages[index].meshes[0].rating
    return abs(duty.torque) * (rating.K_gamma if rating else 1.0)


def _bore_check(duty: Duty, index: int, name: str, inside_mm: float) -> tuple[Check, ...]:
    """If a part in the planet leaves a rim thin enough to weaken the roots, the rating must know it."""
    steps = [item.gear for item in duty.gears.stages[index].gears[1:-1]]
    bores = per_gear(duty.gears.design.stage[index], "bore_mm")[1:-1]
    thin = [bore for g, bore in zip(steps, bores, strict=True) if g.d_fE_mm - inside_mm < 2.4 * g.h_mm]
    remedy = f"Give the planet's real bore in stage.{index + 1}.bore_mm, so that its thin rim is rated."
    return (Check(f"{name}: bore of the planet", min(thin), ">=", inside_mm, "mm", remedy),) if thin else ()


def _seats(duty: Duty, index: int, load: PlanetLoad, hand: int) -> list[tuple[float, Values, Values]]:
    """The bearings of the most loaded planet: place from the middle, and force and couple per bin."""
    spec = duty.gears.design.stage[index].planet_bearing
    share = _planet_share(duty, index)
    force = share * load.teeth_N + load.centrifugal_N * duty.speed**2
    couple = share * (load.skew_Nm + hand * load.tilt_Nm)
    if spec is None or spec.count == 1:
        return [(0.0, force, couple)]
    spacing = spec.spacing_mm or load.width_mm / 2
    return [(side * spacing / 2, force / 2 + side * 1000 * couple / spacing, 0 * couple) for side in (-1, 1)]


def planet_bearing(duty: Duty, index: int, load: PlanetLoad) -> BearingResult:
    stage = duty.gears.design.stage[index]
    spec, name = stage.planet_bearing, "planet bearing" + f" {index + 1}" * (len(duty.gears.stages) > 1)
    seats = [seat for hand in (1, -1) for seat in _seats(duty, index, load, hand)]
    axial = _planet_share(duty, index) * load.axial_N
    rated = (_bearing(duty, name, spec, abs(force), axial, load.speed_rpm) for _, force, _ in seats)
    worst = min(rated, key=lambda item: float(item.life.life_h))
    top = abs(duty.torque).argmax()
    offset = max(1000 * abs(couple[top] / force[top]) for _, force, couple in seats)
    remedy = "The tilting moment is too large for one bearing, and its life is overrated: use two."
    checks = if_failed(Check(f"{name}: offset of the load", offset, "<=", load.width_mm / 3, "mm", remedy))
    if spec.outer_diameter_mm:
        if stage.pin and stage.pin.diameter_mm >= spec.outer_diameter_mm:
            raise InputError(
                f"stage.{index + 1}.planet_bearing.outer_diameter_mm: it must exceed the pin's diameter of "
                f"{stage.pin.diameter_mm:g} mm."
            )
        checks += _bore_check(duty, index, name, spec.outer_diameter_mm)
    return replace(worst, checks=worst.checks + checks)


def _with_checks(duty: Duty, shaft: ShaftResult, max_deflection_um: float | None) -> ShaftResult:
    limits, name, safety = duty.gears.design.elements, shaft.name, shaft.safety
    least, remedy = limits.min_shaft_safety, "Use a larger diameter, a stronger steel or a milder notch."
    checks = finite(
        Check(f"{name}: fatigue safety", safety.fatigue_safety, ">=", least, "", remedy),
        Check(f"{name}: yield safety", safety.yield_safety, ">=", least, "", remedy),
    )
    if shaft.beam:
        # DIN 743 leaves out transverse shear, which a short pin cannot.
        allowed = STEELS[shaft.spec.steel][1] * safety.K1[1] / limits.peak_factor
        checks += (Check(f"{name}: stress with shear", shaft.stress_MPa, "<=", allowed, "MPa", remedy),)
    if shaft.beam and max_deflection_um:
        remedy = "Use a larger diameter or a shorter span."
        checks += (Check(f"{name}: deflection", shaft.deflection_um, "<=", max_deflection_um, "µm", remedy),)
    remedy = "The size factors are held at their last values; confirm the strength by test."
    checks += if_failed(
        Check(f"{name}: diameter within DIN 743", shaft.tube.diameter_mm, "<=", MAX_DIAMETER_MM, "mm", remedy)
    )
    return replace(shaft, checks=checks)


def planet_pin(duty: Duty, index: int, load: PlanetLoad) -> ShaftResult:
    spec = duty.gears.design.stage[index].pin
    tube, span = Tube(spec.diameter_mm, spec.bore_mm), spec.span_mm or 1.15 * load.width_mm
    if span < max(load.width_mm, 2 * _seats(duty, index, load, 1)[-1][0]):
        raise InputError(
            f"span_mm is shorter than the planet of {load.width_mm:g} mm, or than its bearings' spacing."
        )
    supports = [(0.0, spec.support != "simple"), (span, spec.support == "clamped")]
    supports = supports[: 1 if spec.support == "cantilever" else 2]
    # The hand of the helix and which step faces the clamp are not known, so each is tried.
    beams = []
    for hand, side in product((1, -1), repeat=2):
        seats = _seats(duty, index, load, hand)
        for k in {
            int(abs(duty.torque).argmax()),
            int(abs(np.sum([seat[1] for seat in seats], axis=0)).argmax()),
        }:
            loads = [(span / 2 + side * place, force[k], side * couple[k]) for place, force, couple in seats]
            beams.append(bend(tube, supports, loads, shear_factor=spec.shear_factor))
    stresses = [float(tube.stress_MPa(beam.moment_Nm, shear_N=beam.shear_N).max()) for beam in beams]
    sections = {"none": max(abs(beam.moment_Nm).max() for beam in beams)}
    if spec.support != "simple":
        sections["interference fit"] = max(abs(beam.reaction_moments_Nm).max() for beam in beams)
    safeties = [
        shaft_safety(
            tube,
            spec.steel,
            bending_Nm=duty.swing(moment / duty.peak),
            notch=notch,
            Rz_um=spec.Rz_um,
            peak_factor=duty.gears.design.elements.peak_factor,
        )
        for notch, moment in sections.items()
    ]
    notch, safety = min(zip(sections, safeties, strict=True), key=lambda item: float(item[1].fatigue_safety))
    safety = replace(safety, yield_safety=safeties[0].yield_safety)
    name = "planet pin" + f" {index + 1}" * (len(duty.gears.stages) > 1)
    worst = beams[int(np.argmax(np.round(np.divide(stresses, max(stresses)), 9)))]
    module = min(mesh.pair.gear1.m_n_mm for mesh in duty.gears.stages[index].meshes)
    pin = ShaftResult(name, spec, tube, worst, 0.0, 0.0, max(stresses), None, notch, safety)
    pin = _with_checks(duty, pin, spec.max_deflection_um or float(10 * module))
    return replace(pin, checks=pin.checks + if_failed(*_bore_check(duty, index, name, spec.diameter_mm)))


def _notch(duty: Duty, spec: ShaftSection) -> str:
    """As given; else the keyways of the keys that sit on this shaft."""
    member = duty.member(spec.member)
    shaft = next((two for two in duty.gears.train.joined if member in two), (member,))
    keys = [key for key in duty.gears.design.parallel_key if key.shaft_mm == spec.diameter_mm]
    count = max((key.count for key in keys if duty.member(key.member) in shaft), default=0)
    return spec.notch or ("none", "keyway", "two keyways")[count]


def _shaft(duty: Duty, spec: ShaftSection) -> tuple[ShaftResult, list[BearingResult]]:
    member, tube = duty.member(spec.member), Tube(spec.diameter_mm, spec.bore_mm)
    name, speed = spec.name or f"{spec.member} shaft", abs(duty.gears.lossless.speed_rpm[member])
    thrust, torque = duty.thrust_N(member) * spec.gear_thrust, duty.torque_Nm(member)
    radial = spec.radial_force_N + duty.unbalanced_N(member) * abs(duty.torque)
    axial = spec.axial_force_N + thrust * abs(duty.torque)
    beam, shares, moment, shear = None, np.zeros(2), np.zeros(1), np.zeros(1)
    if radial.any():
        if spec.span_mm is None or spec.overhang_mm is None:
            raise InputError("a radial force, or that of a single planet, needs span_mm and overhang_mm.")
        beam = bend(tube, [(0, False), (spec.span_mm, False)], [(-spec.overhang_mm, radial.max(), 0)])
        shares, moment, shear = abs(beam.reactions_N) / radial.max(), abs(beam.moment_Nm), beam.shear_N
    low, high = duty.swing(thrust)
    outside = spec.axial_force_N if high >= -low else -spec.axial_force_N
    notch = _notch(duty, spec)
    turns = speed > 0 or duty.unbalanced_N(member) > 0
    safety = shaft_safety(
        tube,
        axial_N=(low + outside, high + outside),
        bending_Nm=(-moment.max() * turns, moment.max()),
        torque_Nm=duty.swing(torque),
        peak_factor=duty.gears.design.elements.peak_factor,
        notch=notch,
        **spec.model_dump(include={"steel", "shoulder_mm", "fillet_mm", "blank_mm", "Rz_um"}),
    )
    largest = torque * duty.peak
    stress = float(tube.stress_MPa(moment, largest, axial.max(), shear).max())
    twist = spec.length_mm and float(tube.twist_deg(largest, spec.length_mm))
    shaft = ShaftResult(name, spec, tube, beam, largest, float(axial.max()), stress, twist, notch, safety)

    locating = next((k for k, bearing in enumerate(spec.bearing) if bearing.type != "roller"), None)
    bearings = []
    for k, bearing in enumerate(spec.bearing):
        label = f"{name} bearing" + f" {'AB'[k]}" * (len(spec.bearing) > 1)
        bearings.append(_bearing(duty, label, bearing, shares[k] * radial, axial * (k == locating), speed))
    if bearings and locating is None:
        remedy = "Plain roller bearings take none: use another type, or set gear_thrust = false."
        check = if_failed(Check(f"{name}: thrust without a bearing", axial.max(), "<=", 0.0, "N", remedy))
        bearings[0] = replace(bearings[0], checks=bearings[0].checks + check)
    shaft = _with_checks(duty, shaft, spec.max_deflection_um)
    if spec.shoulder_mm and spec.fillet_mm:
        least = 0.03 * (spec.shoulder_mm - spec.diameter_mm) / 2
        remedy = "The notch factors are not valid for so sharp a fillet: round it, or lower the shoulder."
        sharp = Check(f"{name}: fillet within DIN 743", spec.fillet_mm, ">=", least, "mm", remedy)
        shaft = replace(shaft, checks=shaft.checks + if_failed(sharp))
    return shaft, bearings


def analyse_supports(
    duty: Duty, loads: list[PlanetLoad]
) -> tuple[list[BearingResult], list[ShaftResult], list[ShaftResult]]:
    """The bearings, the pins and the shafts that the design describes."""
    bearings, pins, shafts = [], [], []
    for index, (stage, load) in enumerate(zip(duty.gears.design.stage, loads, strict=True)):
        if stage.planet_bearing:
            bearings.append(planet_bearing(duty, index, load))
        if stage.pin:
            with about(f"stage.{index + 1}.pin"):
                pins.append(planet_pin(duty, index, load))
    for number, spec in enumerate(duty.gears.design.shaft, 1):
        with about(f"shaft.{number}"):
            shaft, own = _shaft(duty, spec)
        shafts.append(shaft)
        bearings += own
    return bearings, pins, shafts
