"""A rated mesh's values under the symbols that reports print."""

import numpy as np

from tests.tools.published import table

COARSE_MEAN = "How KISSsoft averages the flash along the path is not known. The safety moves by under 0.4 %."
_RATING = {
    "F_t": "F_t_N", "m_red": "m_red_kg_mm", "N": "resonance_ratio", "Z_v": "Z_V", "Y_deltarelT": "Y_delta",
    "Y_RrelT": "Y_R", "sigma_HP": "sigma_HG_MPa", "sigma_FP": "sigma_FG_MPa",
}  # fmt: skip
_SCUFFING = {
    "C_eff": "C_eff_um", "w_Bt": "w_Bt_N_mm", "theta_S": "theta_S_C",
    "theta_flaint": "theta_flash_mean_K", "theta_int": "theta_integral_C", "theta_Sint": "theta_S_integral_C",
    "S_Sint": "S_integral",
} | {name: name for name in ("mu_flash", "mu_integral", "X_eps", "X_BE", "X_Ca", "X_E")}  # fmt: skip


def flash_values(scuffing, flash_K=None):
    """What follows from the flash temperatures along the path: the scuffing's own, or these."""
    flash, path = scuffing.theta_flash_K if flash_K is None else flash_K, scuffing.path_mm
    mean = np.trapezoid(flash, path) / np.ptp(path)
    if flash_K is None:
        bulk, contact, safety = scuffing.theta_bulk_flash_C, scuffing.theta_contact_C, scuffing.S_flash
    else:
        bulk = scuffing.oil_C + 0.47 * scuffing.X_S * scuffing.X_mp * mean
        contact = bulk + flash.max()
        safety = (scuffing.theta_S_C - scuffing.oil_C) / (contact - scuffing.oil_C)
    return {"theta_flmax": flash.max(), "theta_flm": mean, "theta_M": bulk, "theta_B": contact, "S_B": safety}


def flash_as_program(scuffing, speed_rpm=None):
    """KISSsoft's flash: formula 5 of ISO/TS 6336-20, with the pitch point's reduced radius everywhere.

    The friction, the load, its sharing and the approach factor stay gearlib's.
    """
    rating, pair, rho = scuffing.rating, scuffing.rating.pair, scuffing.path_mm
    speed = rating.speed_rpm if speed_rpm is None else speed_rpm
    sliding = np.sqrt(speed / 60) * abs(np.sqrt(rho) - np.sqrt(pair.mate_radius_mm(rho) / pair.u))
    load = (scuffing.X_Gamma * scuffing.w_Bt_N_mm) ** 0.75
    heat = 2.52 * scuffing.mu_flash * scuffing.X_M / 50 * scuffing.X_J * load * sliding
    return flash_values(scuffing, heat / rating.rho_red_mm**0.25)


def _value(mesh, symbol):
    if symbol.endswith("_as_program"):
        return flash_as_program(mesh.scuffing)[symbol.removesuffix("_as_program")]
    rating, scuffing, pair = mesh.rating, mesh.scuffing, mesh.rating.active_pair
    own = {
        "d_f": [gear.d_fE_mm for gear in pair.gears],
        "d_Ff": [gear.d_Ff_mm for gear in pair.gears],
        "d_Nf": pair.d_Nf_mm,
        "eps_alpha": pair.eps_alpha,
        "eps_beta": pair.eps_beta,
        "Z_B": rating.Z_BD[0],
        "Z_D": rating.Z_BD[1],
        "sigma_Hlim": [material.sigma_Hlim_MPa for material in rating.material],
        "sigma_Flim": [material.sigma_Flim_MPa for material in rating.material],
    } | flash_values(scuffing)
    if symbol in own:
        return own[symbol]
    if symbol in _SCUFFING:
        return getattr(scuffing, _SCUFFING[symbol])
    names = _RATING.get(symbol, symbol), f"{symbol}_MPa", f"{symbol}_um"
    return next(getattr(rating, name) for name in names if hasattr(rating, name))


def mesh_values(source, meshes):
    """Ours for each id of a table, which reads case.symbol or case.symbol.gear."""
    found = {}
    for key in table(source):
        case, symbol, *gear = key.split(".")
        found[key] = np.ravel(_value(meshes[case], symbol))[int(gear[0]) - 1 if gear else 0]
    return found
