"""Examples 2 to 8 of ISO/TR 6336-30:2022 as design files, within 0.5 % or the rounding of the print.

The examples give tips and spans, from which the tip alterations and thickness allowances follow. The double
helical example 7 is rated as one helix at half the torque, with the f_sh that it prints.
"""

import numpy as np

from gearlib.design import analyse
from tests.tools.ratings import mesh_values

SOURCE = "outside-tr30"
RELATIVE = 0.005
MISSES = {
    "example6.m_red": "The example does not say what mass it gives the ring. K_V agrees.",
    "example8.d_Ff.1": "A protuberance counts in the root stress, but not in the form circle.",
}

CARBURISED = {"sigma_Hlim_MPa": 1500, "sigma_Flim_MPa": 500}
SOFT = [{"treatment": "through-hardened", "hardness_HV": HV, "yield_MPa": 500} for HV in (310, 260)]
ROUGH = {"accuracy_grade": [8, 6], "flank_Rz_um": 18, "material": SOFT, "tip_relief_um": 70}
SPUR = {"teeth": [17, 108], "module_mm": 8, "face_width_mm": 100, "centre_distance_mm": 500}
SPUR |= {"profile_shift": [0.1], "span_teeth": [2, 12]}
# The stage; torque, speed, life, K_A and viscosity; the [rating] table; the tip diameters; the spans.
EXAMPLES = {
    2: (
        ROUGH | {
            "teeth": [17, 103], "module_mm": 8, "helix_angle_deg": 15.8, "face_width_mm": 100,
            "centre_distance_mm": 500, "profile_shift": [0.14522], "root_radius": 0.39, "span_teeth": [2, 13],
            "f_sh_um": 15, "f_ma_um": 5,
        },
        (1000, 360, 10000, 1, 320), {"f_ZCa": 1.2}, (159.66, 872.35), (38.196, 307.943),
    ),
    3: (
        ROUGH | SPUR | {"root_radius": [0.45, 0.4]},
        (1000, 360, 10000, 1, 320), {}, (153.6, 878.4), (37.728, 283),
    ),
    4: (
        SPUR | {
            "dedendum": 1.4, "root_radius": 0.39, "accuracy_grade": 5, "flank_Rz_um": 6,
            "material": CARBURISED, "tip_relief_um": 70, "factors": {"f_transverse_um": 9.5 / 2},
        },
        (9000, 360, 50000, 1, 320), {}, (154.6, 878.4), (37.728, 283),
    ),
    5: (
        {
            "teeth": [27, 192], "module_mm": 32, "face_width_mm": 500, "root_radius": 0.39,
            "span_teeth": [3, 21], "accuracy_grade": [6, 9], "flank_Rz_um": [15, 18],
            "material": [
                {"treatment": "induction-hardened", "quality": "ML", "hardness_HV": 550},
                {"treatment": "normalised-cast", "hardness_HB": 200, "yield_MPa": 400},
            ],
        },
        (120000, 200, 25000, 1, 160), {}, (928, 6208), (247.771, 2022.148),
    ),
    6: (
        ROUGH | {
            "teeth": [15, -99], "module_mm": 12, "face_width_mm": 125, "centre_distance_mm": 500,
            "profile_shift": [0.323, 0], "root_radius": [0.39, 0.001], "ring_cutter_teeth": 20,
            "span_teeth": 2, "ball_mm": 21.6, "accuracy_grade": [6, 8], "flank_Rz_um": [6, 18],
        },
        (1000, 360, 10000, 1.3, 320), {}, (211.75, 1166), (58.161, 1154.9),
    ),
    7: (
        {
            "teeth": [86, 429], "module_mm": 25.4 / 15, "helix_angle_deg": 18.31, "face_width_mm": 165.1 / 2,
            "centre_distance_mm": 460.375, "profile_shift": [0.3615], "span_teeth": [12, 56],
            "accuracy_grade": 5, "flank_Rz_um": 6, "tip_relief_um": 13, "f_sh_um": 1.4,
            "alignment": {"favourable": True},
            "material": [
                {"treatment": "through-hardened", "quality": "ML", "hardness_HB": HB, "yield_MPa": 1000}
                for HB in (342, 300)
            ],
        },
        (528 / 2, 5400, 30000, 1, 25), {"f_ZCa": 1.07, "limited_pitting": True}, (157.99, 769.52),
        (60.068, 289.367),
    ),
    8: (
        {
            "teeth": [15, 63], "module_mm": 4.5, "helix_angle_deg": 11, "face_width_mm": [78.74, 76.2],
            "centre_distance_mm": 182.88, "profile_shift": [0.5413], "dedendum": 1.373, "root_radius": 0.4,
            "protuberance": 0.047 / 4.5, "span_teeth": [3, 9], "flank_Rz_um": 2.3, "material": CARBURISED,
            "tip_relief_um": 13,
            "alignment": {
                "favourable": True, "modification": "helix correction and crowning",
                "bearing_span_mm": 331.724, "offset_mm": 67.56, "shaft_diameter_mm": 63.5, "K_prime": -0.8,
            },
        },
        (1494, 1430, 10000, 1, 220), {"f_ZCa": 1.07, "long_life_factor": 1}, (82.19, 301.55),
        (35.706, 118.358),
    ),
}  # fmt: skip


def design(number):
    stage, (torque, speed, life, K_A, nu), rating, tips, spans = EXAMPLES[number]
    stage = stage | {"root_Rz_um": 18, "tip_alteration_mm": 0}
    made = {
        "kind": "pair",
        "load": {"torque_Nm": torque, "speed_rpm": speed, "life_h": life, "application_factor": K_A},
        "stage": [stage],
        "oil": {"nu40_mm2_s": nu, "nu100_mm2_s": 0.52 * nu**0.667},
        "rating": rating,
    }

    def sizes(allowance):
        gears = analyse(made, {"stage.1.thickness_allowance_mm": allowance}).stages[0].gears
        read = [g.limits[0].span_mm if g.gear.z > 0 else g.limits[0].over_balls_mm for g in gears]
        return [g.gear for g in gears], np.array(read)

    (gears, thick), (_, thin) = sizes(0), sizes(-0.2)
    alteration = [float(np.sign(g.z) * (d_a - g.d_a_mm) / 2) for g, d_a in zip(gears, tips, strict=True)]
    allowance = -0.2 * (spans - thick) / (thin - thick)
    stage |= {"tip_alteration_mm": alteration, "thickness_allowance_mm": allowance.tolist()}
    return made


def computed():
    found = mesh_values(SOURCE, {f"example{n}": analyse(design(n)).meshes[0] for n in EXAMPLES})
    return found | {"example7.F_t": 2 * found["example7.F_t"]}
