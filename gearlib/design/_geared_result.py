"""The result of analysing a pair, a planetary train or a Wolfrom train."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from gearlib._base import InputError, Values
from gearlib._numeric import RAD_S_PER_RPM
from gearlib.contact import LineContact
from gearlib.design._result import Result
from gearlib.design._stage_rating import GearLife, spectrum_bins, stage_life
from gearlib.gears import Backlash, Gear, Measurement, Pair
from gearlib.lubrication import ChengDemand, Film, Oil
from gearlib.rating import Material, Rating, Scuffing
from gearlib.rating._case import GEAR_FACTORS, MESH_FACTORS
from gearlib.rating._methods import ISO_2019
from gearlib.rating._rating import UNDERCUT_LOSS
from gearlib.trains import Forces, Train, TrainState


@dataclass(frozen=True, eq=False)
class GearResult:
    """One gear. `member` names its shaft in the train, and `speed_rpm` is absolute.

    `measurement` is of the nominal tooth, and `limits` of the tooth at its upper and lower allowance. The
    safeties are the least over the gear's meshes, and None if it idles.
    """

    name: str
    member: str
    gear: Gear
    speed_rpm: float
    measurement: Measurement
    limits: tuple[Measurement, Measurement]
    material: Material
    S_H: float | None = None
    S_F: float | None = None

    def _details(self) -> dict[str, Any]:
        geometry = ("x", "b_mm", "d_mm", "d_b_mm", "d_a_mm", "d_f_mm", "d_Fa_mm", "d_Ff_mm", "s_an_mm")
        sizes = ("span_teeth", "span_mm", "ball_mm", "over_balls_mm", "chord_mm", "chord_height_mm")
        return (
            {"name": self.name, "z": int(self.gear.z), "speed_rpm": self.speed_rpm}
            | {name: getattr(self.gear, name) for name in (*geometry, "tip_alteration_mm")}
            | {name: getattr(self.measurement, name) for name in sizes}
            | {
                f"{size}_limits_mm": [getattr(limit, f"{size}_mm") for limit in self.limits]
                for size in ("span", "over_balls", "chord")
            }
            | {"material": self.material.name, "S_H": self.S_H, "S_F": self.S_F}
        )


@dataclass(frozen=True, eq=False)
class MeshResult:
    """One mesh of one planet. `gears` indexes the stage's gears.

    The torque is the lossless one on the first gear; speeds are relative to the carrier. `friction` is
    None where the efficiency was given. Rolling power and loss are those of all planets, with losses.
    `sides` says by its signs which side of each gear's teeth is loaded. An idle mesh has no rating.
    """

    name: str
    gears: tuple[int, int]
    pair: Pair
    E_star_MPa: float
    Ra_um: float
    torque_Nm: float
    speed_rpm: tuple[float, float]
    first_drives: bool
    forces: Forces
    H_V: float
    friction: float | None
    efficiency: float
    sides: tuple[int, int]
    backlash: Backlash
    rating: Rating | None = None
    scuffing: Scuffing | None = None
    rolling_power_W: float = 0.0
    loss_W: float = 0.0
    cheng: ChengDemand | None = None

    def _details(self) -> dict[str, Any]:
        geometry = ("a_mm", "alpha_wt_deg", "eps_alpha", "eps_beta", "d_w_mm", "zeta_root", "backlash_mm")
        own = ("H_V", "friction", "efficiency", "rolling_power_W", "loss_W")
        stresses = (
            "sigma_H0_MPa",
            "sigma_H_MPa",
            "sigma_HG_MPa",
            "sigma_F0_MPa",
            "sigma_F_MPa",
            "sigma_FG_MPa",
        )
        scuffing = ("S_flash", "S_integral", "theta_contact_C", "theta_integral_C")
        factors = self.rating and {name: getattr(self.rating, name) for name in MESH_FACTORS + GEAR_FACTORS}
        return (
            {"name": self.name}
            | {name: getattr(self.pair, name) for name in geometry}
            | {name: getattr(self.forces, name) for name in ("F_t_N", "F_r_N", "F_a_N")}
            | {name: getattr(self, name) for name in own}
            | {"backlash_limits_mm": self.backlash.circumferential_mm}
            | {
                name: self.rating and getattr(self.rating, name)
                for name in (*stresses, "S_H", "S_F", "cycles")
            }
            | {name: self.scuffing and getattr(self.scuffing, name) for name in scuffing}
            | {"factors": factors}
        )


@dataclass(frozen=True, eq=False)
class DiscResult:
    """One disc contact of one planet. A ring's radius is negative; the speed is relative to the contact."""

    name: str
    radii_mm: tuple[float, float]
    speed_m_s: float
    hertz: LineContact
    film: Film

    def _details(self) -> dict[str, Any]:
        hertz = {name: getattr(self.hertz, name) for name in ("load_N", "p0_MPa", "half_width_mm")}
        return {"name": self.name} | hertz | {"specific_film": self.film.specific_film}


@dataclass(frozen=True, eq=False)
class StageResult:
    """One `[[stage]]`. `carrier` names the member that holds its axes; a pair counts as one planet.

    `timing_deg` is each planet's spin from its radial line, or None if identical planets do not fit.
    """

    planets: int
    carrier: str
    gears: tuple[GearResult, ...]
    meshes: tuple[MeshResult, ...]
    timing_deg: list[float] | None = None
    contacts: tuple[DiscResult, ...] = ()

    def _details(self) -> dict[str, Any]:
        parts = {
            name: [part._details() for part in getattr(self, name)]
            for name in ("gears", "meshes", "contacts")
        }
        return {"planets": self.planets, "timing_deg": self.timing_deg} | parts


@dataclass(frozen=True, eq=False)
class GearedResult(Result):
    """`state` is the train behind the input seal, with mesh losses; `lossless` gives the loads for strength.

    `efficiency` and `output_torque_Nm` count the seals too. `seal_loss_W` is input, then output.
    """

    train: Train
    state: TrainState
    lossless: TrainState
    stages: tuple[StageResult, ...]
    oil: Oil
    input_torque_Nm: float
    output_torque_Nm: float
    seal_loss_W: tuple[float, float]

    @property
    def meshes(self) -> list[MeshResult]:
        """The meshes of all stages, in the train's order."""
        return [mesh for stage in self.stages for mesh in stage.meshes]

    @property
    def ratio(self) -> float:
        return float(f"{self.state.ratio:.12g}")

    @property
    def input_power_W(self) -> float:
        return self.input_torque_Nm * abs(self.design.load.speed_rpm) * RAD_S_PER_RPM

    @property
    def efficiency(self) -> float:
        return self.output_torque_Nm / (self.input_torque_Nm * abs(self.ratio))

    @property
    def loss_W(self) -> float:
        return self.input_power_W * (1 - self.efficiency)

    def spectrum_life(
        self,
        time_share: Values,
        torque_factor: Values,
        speed_factor: Values = 1.0,
        reversals: float | None = None,
    ) -> list[list[GearLife]]:
        """Miner's damage, life and safety of each gear, stage by stage, over the design's life.

        Each bin multiplies the design's torque and speed, and has its own K factors; K_A still applies. A
        negative torque loads the other flanks and weakens the roots, by less if the `reversals` in the
        whole life are fewer than a million.
        """
        if reversals is not None and not reversals >= 0:
            raise InputError("The number of reversals cannot be negative.")
        bins = spectrum_bins(time_share, torque_factor, speed_factor)
        stages = zip(self.design.stage, self.stages, strict=True)
        return [stage_life(self.design, spec, stage, bins, reversals) for spec, stage in stages]

    def _remarks(self) -> list[str]:
        notes = super()._remarks()
        ratings = [mesh.rating for mesh in self.meshes if mesh.rating and mesh.pair.eps_beta > 0]
        if ratings and self.design.rating.method == ISO_2019 and self.design.rating.f_ZCa == 1:
            plain = min(min(rating.changed(f_ZCa=1.2).S_H) for rating in ratings)
            notes.append(
                "The helical flanks are rated as if modified to suit the load. For unmodified flanks set "
                f"rating.f_ZCa to 1.2: their least flank safety is then {plain:.3g}."
            )
        notes += [
            f"An undercut shortens the contact in the mesh {mesh.name}. It is rated with a transverse "
            f"contact ratio of {mesh.rating.active_pair.eps_alpha:.3f}, not {mesh.pair.eps_alpha:.3f}."
            for mesh in self.meshes
            if mesh.rating and mesh.pair.eps_alpha - mesh.rating.active_pair.eps_alpha > UNDERCUT_LOSS
        ]
        return notes

    def summary(self) -> list[tuple[str, Any, str]]:
        back = self.state.back_efficiency
        loaded = [gear for stage in self.stages for gear in stage.gears if gear.S_H is not None]
        return [
            ("Ratio", self.ratio, ""),
            ("Input torque", self.input_torque_Nm, "N m"),
            ("Input speed", self.design.load.speed_rpm, "rpm"),
            ("Output torque", self.output_torque_Nm, "N m"),
            ("Output speed", self.state.speed_rpm[self.train.output], "rpm"),
            ("Efficiency", 100 * self.efficiency, "%"),
            ("Power lost", self.loss_W, "W"),
            ("Back-driving efficiency", 100 * back if back > 0 else "self-locking", "%" if back > 0 else ""),
            ("Least flank safety", float(np.min([gear.S_H for gear in loaded])), ""),
            ("Least root safety", float(np.min([gear.S_F for gear in loaded])), ""),
        ]

    def _details(self) -> dict[str, Any]:
        own = ("ratio", "efficiency", "input_torque_Nm", "output_torque_Nm", "input_power_W", "loss_W")
        train = {name: getattr(self, name) for name in own} | {
            "gear_efficiency": self.state.efficiency,
            "back_efficiency": self.state.back_efficiency,
            "self_locking": self.state.self_locking,
            "output_speed_rpm": self.state.speed_rpm[self.train.output],
        }
        return {"train": train, "stages": [stage._details() for stage in self.stages]}
