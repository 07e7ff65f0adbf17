"""What a planetary train's parts have to bear, and the motor and screw that set it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from gearlib._base import Check, InputError, Values, about, suggestion
from gearlib._numeric import RAD_S_PER_RPM
from gearlib.design._geared_result import GearedResult, StageResult
from gearlib.elements import DriveMatch, FeedAxis, Motor, Spectrum, read_spectrum
from gearlib.elements._spectrum import shares_of


def finite(*checks: Check) -> tuple[Check, ...]:
    """The checks without those of parts that carry no load."""
    return tuple(check for check in checks if not (np.isinf(check.value) and check.ok))


def if_failed(*checks: Check) -> tuple[Check, ...]:
    """A method's range is worth a line only when it is left."""
    return tuple(check for check in checks if not check.ok)


def input_spectrum(gears: GearedResult) -> Spectrum:
    """The design's spectrum, or its nominal load as a single bin."""
    spec, torque, speed = gears.design.spectrum, gears.input_torque_Nm, abs(gears.design.load.speed_rpm)
    with about("spectrum"):
        if spec is None:
            return Spectrum(1.0, torque, speed)
        if spec.file:
            return read_spectrum(spec.file, torque_Nm=torque, speed_rpm=speed, sheet=spec.sheet)
        return Spectrum(
            shares_of(spec.duration_h) if spec.time_share is None else spec.time_share,
            np.multiply(spec.torque_factor, torque) if spec.torque_Nm is None else spec.torque_Nm,
            np.multiply(spec.speed_factor, speed) if spec.speed_rpm is None else spec.speed_rpm,
        )


@dataclass(frozen=True, eq=False)
class Duty:
    """The lossless loads of a train over its spectrum."""

    gears: GearedResult
    spectrum: Spectrum

    @property
    def load_factor(self) -> float:
        design = self.gears.design
        return design.elements.load_factor or design.load.application_factor

    @property
    def torque(self) -> Values:
        """Each bin's signed multiple of the nominal torque, with the load factor."""
        return self.load_factor * self.spectrum.torque_Nm / self.gears.input_torque_Nm

    @property
    def speed(self) -> Values:
        return abs(self.spectrum.speed_rpm / self.gears.design.load.speed_rpm)

    @property
    def peak(self) -> float:
        return float(abs(self.torque).max())

    def swing(self, nominal: float) -> tuple[float, float]:
        """The ends of a load that follows the torque. It passes through zero at every stop."""
        return nominal * min(self.torque.min(), 0), nominal * max(self.torque.max(), 0)

    def member(self, word: str) -> str:
        """The train's name for "input", "output" or a member; a single stage's need no number."""
        train = self.gears.train
        known = {"input": train.input, "output": train.output}
        known |= {name: name for name in self.gears.lossless.speed_rpm if not name.startswith("planet")}
        name = " ".join(word.lower().split())
        name += " 1" * (len(self.gears.stages) == 1 and f"{name} 1" in known)
        if name not in known:
            raise InputError(f"member: the train has no '{word}'. {suggestion(name, known)}")
        return known[name]

    def torque_Nm(self, member: str) -> float:
        """Nominal."""
        return float(abs(self.gears.lossless.torque_Nm[member]))

    def on_shaft(self, member: str) -> Iterator[tuple[StageResult, str]]:
        """The stage and role of the member and of the one that it is joined to."""
        for name in next((two for two in self.gears.train.joined if member in two), (member,)):
            role, number = name.split()
            yield self.gears.stages[int(number) - 1], role

    def thrust_N(self, member: str) -> float:
        """Nominal thrust of the gears on a shaft. Those of two gears are added, whatever their hands."""
        total = 0.0
        for stage, role in self.on_shaft(member):
            sun, ring = (mesh.forces.F_a_N for mesh in stage.meshes)
            total += stage.planets * {"sun": sun, "ring": ring, "carrier": abs(sun - ring)}[role]
        return total if total > 1e-9 * self.gears.meshes[0].forces.F_t_N else 0.0

    def unbalanced_N(self, member: str) -> float:
        """Nominal radial force on a shaft, which only a stage with a single planet leaves."""
        total = 0.0
        for stage, role in self.on_shaft(member):
            sun, ring = (mesh.forces for mesh in stage.meshes)
            forces = {"sun": complex(sun.F_rw_N, sun.F_tw_N), "ring": complex(-ring.F_rw_N, ring.F_tw_N)}
            total += (stage.planets == 1) * abs(forces.get(role, sum(forces.values())))
        return total

    def rim_speeds_m_s(self) -> list[tuple[float, float]]:
        """For each stage in the fastest bin: of its carrier, and of its fastest pitch circle or mesh."""
        spec, speeds = self.gears.design.lubrication, []
        given = spec and spec.carrier_diameter_mm
        if given is not None and len(given) != len(self.gears.stages):
            raise InputError(
                f"lubrication.carrier_diameter_mm: give {len(self.gears.stages)}, one per stage."
            )
        for index, stage in enumerate(self.gears.stages):
            swept = 2 * stage.meshes[0].pair.a_mm + max(gear.gear.d_a_mm for gear in stage.gears[1:-1])
            rims = [(given[index] if given else swept, self.gears.lossless.speed_rpm[stage.carrier])]
            rims += [(gear.gear.d_mm, gear.speed_rpm) for gear in (stage.gears[0], stage.gears[-1])]
            rims += [(mesh.pair.gear1.d_mm, mesh.speed_rpm[0]) for mesh in stage.meshes]
            carrier, *gears = (float(d * abs(n) * self.speed.max() * RAD_S_PER_RPM / 2000) for d, n in rims)
            speeds.append((carrier, max(gears)))
        return speeds


@dataclass(frozen=True, eq=False)
class DriveResult:
    """The motor, and with `[drive]` its match to the axis."""

    motor: Motor
    match: DriveMatch | None
    checks: tuple[Check, ...]

    def _details(self) -> dict[str, Any]:
        names = ("load_inertia_kg_m2", "inertia_ratio", "reduced_mass_kg", "peak_force_N", "top_speed_m_min")
        match = {name: getattr(self.match, name) for name in names if self.match}
        return {"rated_power_W": self.motor.rated_power_W} | match


def _axis_checks(gears: GearedResult, match: DriveMatch) -> Iterator[Check]:
    spec = gears.design.drive
    least = match.least_ratio(spec.max_inertia_ratio)
    remedy = f"Use a motor of {match.load_inertia_kg_m2 / spec.max_inertia_ratio:.3g} kg m² or more"
    remedy += f", or a ratio of {np.ceil(100 * least) / 100:g}." if np.isfinite(least) else "."
    yield Check("inertia ratio", match.inertia_ratio, "<=", spec.max_inertia_ratio, "", remedy)
    needed = match.motor_torque_Nm(spec.feed_force_N)
    remedy = (
        f"The feed force needs {needed:.4g} N m at the input: rate the reducer for that, or raise the ratio."
    )
    screw = match.axis.screw_torque_Nm(spec.feed_force_N)
    yield Check("torque delivered to the screw", gears.output_torque_Nm, ">=", screw, "N m", remedy)
    available = match.motor.torque_Nm(match.motor_speed_rpm(spec.feed_speed_m_min))
    remedy = "Use a stronger motor, a higher ratio or a finer lead."
    yield Check("motor torque for the feed force", needed, "<=", available, "N m", remedy)
    rapid = spec.rapid_speed_m_min * (1 - spec.speed_tolerance)
    remedy = "Use a faster motor, a lower ratio or a coarser lead."
    yield Check("rapid traverse", match.top_speed_m_min, ">=", rapid, "m/min", remedy)
    force, remedy = match.reduced_mass_kg * spec.acceleration_m_s2, "Use a stronger motor or accelerate less."
    yield Check("accelerating force", force / 1000, "<=", match.peak_force_N / 1000, "kN", remedy)


def analyse_drive(duty: Duty) -> DriveResult | None:
    gears, bins = duty.gears, duty.spectrum
    spec, axis = gears.design.motor, gears.design.drive
    if spec is None:
        return None
    stall = spec.stall_torque_Nm or spec.rated_torque_Nm
    motor = Motor(stall, spec.rated_torque_Nm, spec.rated_speed_rpm, spec.inertia_kg_m2, spec.overload_factor)
    match = None
    checks: list[Check] = []
    if axis:
        sizes = axis.lead_mm, axis.screw_diameter_mm, axis.screw_length_mm
        slide = FeedAxis(axis.moving_mass_kg, *sizes, axis.screw_efficiency)
        match = DriveMatch(slide, motor, abs(gears.ratio), gears.efficiency, axis.reducer_inertia_kg_m2)
        checks += _axis_checks(gears, match)
    remedy, lasting = "Use a larger motor.", motor.torque_Nm(bins.mean_speed_rpm)
    checks += [
        Check(
            "motor: highest speed",
            abs(bins.speed_rpm).max(),
            "<=",
            motor.rated_speed_rpm,
            "rpm",
            "Use a faster motor.",
        ),
        Check("motor: peak torque", bins.peak_torque_Nm, "<=", motor.peak_torque_Nm, "N m", remedy),
        Check("motor: r.m.s. torque", bins.rms_torque_Nm, "<=", lasting, "N m", remedy),
    ]
    return DriveResult(motor, match, tuple(checks))
