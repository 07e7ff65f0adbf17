"""An STplus listing as a design file, within 0.5 % or the rounding of the print.

It prints no shaft, so its K_Hβ is given. Its flanks are new, with no tip relief for scuffing.
"""

from gearlib.design import analyse
from tests.tools.ratings import mesh_values

SOURCE = "outside-stplus"
RELATIVE = 0.005
_RACK = "STplus takes the basic rack factor from the root as cut, and ISO/TR 6336-30 from the nominal one."
_FLASH = (
    "STplus takes formula 5 of ISO/TS 6336-20, which lies 2.5 % below Blok's formula and the standard's "
    "annex A here, and a smaller C_eff."
)
MISSES = {
    "fzg_c.c_prime": _RACK,
    "fzg_c.c_gamma_alpha": _RACK,
    "fzg_c.theta_flmax": _FLASH,
    "fzg_c.S_B": _FLASH,
    "fzg_c.theta_flaint": "The listing's tooth temperature implies 44.6 K. The integral temperature holds.",
}

STEEL = {"sigma_Hlim_MPa": 1510, "sigma_Flim_MPa": 475, "E_MPa": 210000, "density_kg_m3": 7850}
DESIGN = {
    "kind": "pair",
    "load": {"torque_Nm": 130, "speed_rpm": 1500},
    "stage": [
        {
            "teeth": [16, 24], "module_mm": 4.5, "centre_distance_mm": 91.5, "profile_shift": [0.1818],
            "face_width_mm": 14, "tip_alteration_mm": [-0.093, -0.096], "dedendum": 1.39, "root_radius": 0.25,
            "thickness_allowance_mm": -0.085, "accuracy_grade": 5, "flank_Rz_um": 1.8, "flank_Ra_um": 0.3,
            "material": STEEL, "K_Hbeta": 1.32, "tip_relief_um": 1e-9,
        }
    ],
    "oil": {"nu40_mm2_s": 90.02, "nu100_mm2_s": 10.41, "density_kg_m3": 884.1, "temperature_C": 60},
    "rating": {"long_life_factor": 1, "fzg_stage": 6, "run_in": False},
}  # fmt: skip


def computed():
    return mesh_values(SOURCE, {"fzg_c": analyse(DESIGN).meshes[0]})
