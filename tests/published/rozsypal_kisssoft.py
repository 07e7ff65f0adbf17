"""The KISSsoft report of stage 1 in Appendix 1 of Rozsypal 2021 (ISO 6336:2006), as a planetary design.

The target for another program's report is 0.5 %. The report runs the stage backwards, so the scuffing
direction is turned round. Its root sizes are in modules.
"""

from dataclasses import replace

import numpy as np

from gearlib.design import analyse
from tests.published.esteves_kisssoft import picked
from tests.tools.published import table
from tests.tools.ratings import COARSE_MEAN, flash_as_program, flash_values

SOURCE = "rozsypal-2021"
RELATIVE = 0.005
_PIN = "The report's pin model is not published. A beam built in at both ends bends by 0.04 µm more."
_RING = "The report counts the mass of the fixed ring; ISO 6336-1 and the NREL reports take it as rigid."
_NORMAL = "KISSsoft projects the centre distance tolerance with the reference pressure angle."
MISSES = {
    f"stage1.{key}": reason
    for reason, keys in (
        (_PIN, ("fsh_pin", "fsh.sun_planet", "fbx.planet_ring", "fby.planet_ring")),
        (_RING, ("m_red.planet_ring", "n_resonance.planet_ring")),
        (COARSE_MEAN, ("theta_flash_mean.sun_planet_as_program",)),
        (
            _NORMAL,
            [f"backlash_{end}.{mesh}" for end in ("min", "max") for mesh in ("sun_planet", "planet_ring")],
        ),
    )
    for key in keys
}

DESIGN = {
    "kind": "planetary",
    "load": {"torque_Nm": 21.58, "speed_rpm": 200, "application_factor": 1.25, "life_h": 15000},
    "stage": [
        {
            "teeth": [17, 16, 52], "module_mm": 1.25, "helix_angle_deg": 20, "centre_distance_mm": 23,
            "profile_shift": [0.475], "face_width_mm": [16, 17, 16], "bore_mm": [5, 15, 90],
            "tip_chamfer_mm": [0, 0, 0.077], "thickness_allowance_mm": [-0.054, -0.054, -0.07],
            "lower_thickness_allowance_mm": [-0.084, -0.084, -0.11], "centre_distance_tolerance_mm": 0.0105,
            "ring_cutter_teeth": 34, "span_teeth": 3, "ball_mm": [2.5, 2.5, 2],
            "alignment": {"favourable": True},
        }
    ],
    "oil": {"nu40_mm2_s": 220, "nu100_mm2_s": 17.5, "density_kg_m3": 895, "temperature_C": 70},
    "rating": {"method": "ISO 6336:2006"},
}  # fmt: skip
RATING = {
    "y_alpha": "y_alpha_um", "c_single": "c_prime", "c_gamma_alpha": "c_gamma_alpha",
    "c_gamma_beta": "c_gamma_beta", "m_red": "m_red_kg_mm", "fsh": "f_sh_um", "fma": "f_ma_um",
    "fbx": "F_betax_um", "fby": "F_betay_um", "kv": "K_V", "khb": "K_Hbeta", "kfb": "K_Fbeta",
    "kha": "K_Halpha", "yf": "Y_F", "ys": "Y_S", "y_beta": "Y_beta", "rim": "rim_mm", "yb": "Y_B",
    "y_delta": "Y_delta", "ynt": "Y_NT", "sf": "S_F", "zh": "Z_H", "z_eps": "Z_eps", "zl": "Z_L", "zv": "Z_V",
    "zr": "Z_R", "znt": "Z_NT", "sh": "S_H", "cycles_per_hour": "cycles_per_h",
} | {f"sigma_{s.lower()}": f"sigma_{s}_MPa" for s in ("H0", "HG", "F0", "F", "FG")}  # fmt: skip
SCUFFING = {
    "kb_gamma": "K_Bgamma", "w_bt": "w_Bt_N_mm", "c_eff": "C_eff_um", "x_alpha_beta": "X_alphabeta",
    "x_eps": "X_eps", "mu_int": "mu_integral", "xbe": "X_BE", "xq": "X_Q", "xca": "X_Ca",
    "theta_fla_int": "theta_flash_mean_K", "theta_bulk": "theta_bulk_integral_C",
    "theta_int": "theta_integral_C", "s_int": "S_integral", "s_load": "S_load", "mu_flash": "mu_flash",
}  # fmt: skip
FLASH = {
    "theta_flash_mean": "theta_flm", "theta_bulk_flash": "theta_M", "theta_contact": "theta_B",
    "s_flash": "S_B",
}  # fmt: skip
TOLERANCES = {"fpt": "f_pt_um", "fpb": "f_pb_um", "ffa": "f_falpha_um", "fhb": "f_Hbeta_um"}
MESHES = {
    "sun_planet": (("sun",), ("planet", "planet_sun_side")),
    "planet_ring": (("planet", "planet_ring_side"), ("ring",)),
}


def computed():
    result = analyse(DESIGN)
    stage, found = result.stages[0], {}
    for mesh, (mesh_name, gear_names) in zip(stage.meshes, MESHES.items(), strict=True):
        rating, scuffing = mesh.rating, replace(mesh.scuffing, first_drives=not mesh.first_drives)
        values = picked(rating, RATING) | picked(scuffing, SCUFFING) | picked(rating.tolerances, TOLERANCES)
        lengths = picked(rating.roots, {"s_fn": "s_Fn_mm", "rho_f": "rho_F_mm", "h_fe": "h_F_mm"})
        values |= {key: np.divide(both, 1.25) for key, both in lengths.items()}
        values |= picked(rating.roots, {"alpha_fen": "alpha_F_deg"}) | {
            "load_cycles": np.divide(rating.cycles, 1e6),
            "n_resonance": rating.resonance_rpm,
            "sigma_fp": np.divide(rating.sigma_FG_MPa, 1.4),
            "sigma_h": rating.sigma_H_MPa[0],
            "backlash_min": mesh.backlash.normal_mm[0],
            "backlash_max": mesh.backlash.normal_mm[1],
        }
        # The report's flash on the sun takes its speed against the housing, not the carrier.
        speed = DESIGN["load"]["speed_rpm"] if mesh_name == "sun_planet" else None
        for end, flash in (("", flash_values(scuffing)), ("_as_program", flash_as_program(scuffing, speed))):
            found |= {f"{key}.{mesh_name}{end}": flash[name] for key, name in FLASH.items()}
        for key, value in values.items():
            for names, one in (
                zip(gear_names, value, strict=True) if np.ndim(value) else [((mesh_name,), value)]
            ):
                found |= {f"{key}.{name}": one for name in names}
    found |= {"ze": rating.Z_E, "z_beta": rating.Z_beta, "y_r": rating.Y_R[0], "fsh_pin": rating.f_sh_um}
    found |= picked(
        scuffing, {"xm": "X_M", "theta_s_int": "theta_S_integral_C", "theta_s_flash": "theta_S_C"}
    )
    for gear, life in zip(stage.gears, result.spectrum_life(1, 1)[0], strict=True):
        found[f"span.{gear.name}"] = gear.measurement.span_mm
        found[f"over_balls.{gear.name}"] = gear.measurement.over_balls_mm
        found[f"flank_damage.{gear.name}"] = life.flank.damage
        # The report prints no life above a million hours.
        found[f"flank_life.{gear.name}"] = min(life.flank.life_h, 1e6)
        found[f"root_life.{gear.name}"] = min(life.root.life_h, 1e6)
    printed = table(SOURCE)
    return {f"stage1.{key}": value for key, value in found.items() if f"stage1.{key}" in printed}
