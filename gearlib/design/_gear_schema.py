"""The tables of a design file that describe gear stages."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Discriminator, Field, Tag, model_validator

from gearlib._base import suggestion
from gearlib.design._schema import (
    Design,
    Each,
    LoadSection,
    NotNegative,
    OilSection,
    Positive,
    Section,
    Text,
    Whole,
    choice,
    key,
)
from gearlib.losses._mesh import FRICTION_LAWS, LOSS_FACTORS
from gearlib.rating._case import GEAR_FACTORS, MESH_FACTORS, MODIFICATIONS, Alignment
from gearlib.rating._materials import QUALITIES
from gearlib.rating._methods import METHODS

Count = Annotated[Whole, Field(ge=1, le=5000)]
Planets = Annotated[Whole, Field(ge=1, le=50)]
Module = Annotated[float, Field(ge=0.01, le=200)]
Shift = Annotated[float, Field(ge=-20, le=20)]
RackHeight = Annotated[float, Field(ge=0.3, le=2.5)]
Factor = Annotated[float, Field(ge=1, le=10)]
FrictionLaw, LossFactor = choice(*FRICTION_LAWS), choice(*LOSS_FACTORS)
Microns = Annotated[float, Field(ge=0, le=2000)]
Method, RootMethod, Quality = choice(*METHODS), choice("B", "C"), choice(*QUALITIES)
Modification, Supply = choice(*MODIFICATIONS), choice("bath", "spray", "submerged")
_CLASS = "from the treatment, quality and hardness"


class MaterialSection(Section):
    """A material given by its properties."""

    treatment: str = key("case-carburised", "ISO 6336-5 class, such as through-hardened or nitrided")
    quality: Quality = key("MQ", "ISO 6336-5 quality, for limits that are left out")  # type: ignore[valid-type]
    hardness_HB: float | None = key(None, "Surface hardness, Brinell", ge=80, le=800)
    hardness_HV: float | None = key(None, "Surface hardness, Vickers", ge=80, le=1300)
    sigma_Hlim_MPa: float | None = key(None, "Endurance limit of the flank", auto=_CLASS, ge=100, le=3000)
    sigma_Flim_MPa: float | None = key(None, "Endurance limit of the root", auto=_CLASS, ge=20, le=1000)
    yield_MPa: float | None = key(None, "Yield strength, for a soft gear's notch sensitivity", ge=50, le=3000)
    E_MPa: float | None = key(None, "Young's modulus", auto="206000 for wrought steel", ge=1000, le=1e6)
    poisson: float = key(0.3, "Poisson's ratio", ge=0, le=0.5)
    density_kg_m3: float | None = key(None, "Density", auto="7830 for steel", ge=500, le=25000)
    name: Text = key("", "Name in the report")

    @model_validator(mode="after")
    def _soft_needs_treatment(self) -> Self:
        hardness = self.hardness_HV or self.hardness_HB
        if hardness and hardness < 500 and "treatment" not in self.model_fields_set:
            raise ValueError(
                f"a hardness of {hardness:g} is too low for the default, case-carburised steel. "
                'Name the class, such as treatment = "through-hardened".'
            )
        return self


Material = Annotated[
    Annotated[str, Tag("<name>")] | Annotated[MaterialSection, Tag("<table>")],
    Discriminator(lambda value: "<name>" if isinstance(value, str) else "<table>"),
]


class AlignmentSection(Section):
    """`[stage.alignment]`: what K_Hβ depends on besides the gears."""

    modification: Modification = key("none", "Helix modification")  # type: ignore[valid-type]
    favourable: bool = key(False, "Whether the contact pattern is checked, so that errors offset deflection")
    bearing_span_mm: Positive | None = key(None, "Span of the pinion's bearings or of a planet's pin (1.3 b)")
    shaft_diameter_mm: Positive | None = key(
        None, "Diameter of the pinion's shaft or of a planet's pin (d/2)"
    )
    offset_mm: NotNegative = key(0.0, "Distance of the pinion from the middle of its bearings")
    K_prime: float = key(0.8, "K′ of the shaft arrangement, for a pinion with an offset", ge=-1, le=1.33)

    @model_validator(mode="after")
    def _whole_shaft(self) -> Self:
        Alignment(**self.model_dump())
        return self


class GearStage(Section):
    """`[[stage]]`: one pair, or one sun with its planets and ring."""

    teeth: list[Annotated[Whole, Field(ge=-5000, le=5000)]] = key(..., "Tooth counts, from the input side")
    module_mm: Each[Module] = key(..., "Normal module; per mesh with stepped planets")
    face_width_mm: Each[Positive] = key(..., "Face width, per gear")
    pressure_angle_deg: Each[Annotated[float, Field(ge=10, le=35)]] = key(20.0, "Normal pressure angle")
    helix_angle_deg: Each[Annotated[float, Field(ge=-45, le=45)]] = key(0.0, "Helix angle")
    centre_distance_mm: Positive | None = key(None, "Working centre distance", auto="from the profile shifts")
    profile_shift: Each[Shift] | None = key(
        None,
        "x per gear, or a one-item list for the first gear with the rest following from the centre distance",
        auto="equal root sliding if the centre distance is given, else 0",
    )
    addendum: Each[RackHeight] = key(1.0, "Addendum of the basic rack in modules, per gear")
    dedendum: Each[RackHeight] = key(1.25, "Dedendum of the basic rack in modules, per gear")
    root_radius: Each[Annotated[float, Field(ge=0, le=0.7)]] | None = key(
        None, "Root radius of the basic rack in modules, per gear", auto="0.38, or the full round if smaller"
    )
    tip_alteration_mm: Each[Annotated[float, Field(ge=-500, le=500)]] | None = key(
        None, "Radial change of the tip, per gear", auto="external tips shortened to keep the clearance"
    )
    tip_chamfer_mm: Each[NotNegative] = key(0.0, "Radial height of the tip chamfer, per gear")
    thickness_allowance_mm: Each[Annotated[float, Field(ge=-50, le=50)]] = key(
        0.0, "Upper tooth thickness allowance, per gear"
    )
    ring_cutter_teeth: Count | None = key(
        None, "Teeth of the ring's shaper cutter", auto="60 % of the ring's"
    )
    span_teeth: Each[Count] | None = key(None, "Teeth spanned, per gear", auto="contact at mid-depth")
    ball_mm: Each[Positive] | None = key(None, "Measuring ball, per gear", auto="contact at mid-depth")
    material: Each[Material] = key("18CrNiMo7-6", "Name or table of properties, per gear")
    accuracy_grade: Each[Annotated[Whole, Field(ge=1, le=12)]] = key(6, "Accuracy grade, per gear")
    flank_Rz_um: Each[Positive] = key(4.8, "Flank roughness Rz, per gear")
    flank_Ra_um: Each[Positive] | None = key(None, "Flank roughness Ra, per gear", auto="Rz/8")
    root_Rz_um: Each[Positive] = key(20.0, "Root roughness Rz, per gear")
    lower_thickness_allowance_mm: Each[Annotated[float, Field(ge=-50, le=50)]] | None = key(
        None, "Lower tooth thickness allowance, per gear", auto="the upper one"
    )
    centre_distance_tolerance_mm: float = key(0.0, "± tolerance of the centre distance", ge=0, le=5)
    bore_mm: Each[NotNegative] = key(0.0, "Bore, or a ring's outside diameter, per gear; 0 is solid")
    web_mm: Each[NotNegative] = key(0.0, "Thickness of a web under the rim that bore_mm bounds, per gear")
    protuberance: Each[Annotated[float, Field(ge=0, le=0.2)]] = key(
        0.0, "Undercut left after grinding in modules, per gear"
    )
    tip_relief_um: Each[Microns] = key(0.0, "Tip relief of both gears, per mesh")
    alignment: AlignmentSection = key(AlignmentSection(), "Shaft and helix modification, for K_Hβ")
    K_gamma: Factor | None = key(
        None, "Load sharing between planets", auto="1 up to three planets, then 1.2, 1.3 and 1.4"
    )
    K_V: Each[Factor] | None = key(None, "Dynamic factor, per mesh", auto="method B")
    K_Hbeta: Each[Factor] | None = key(None, "Face load factor of the flank, per mesh", auto="method C")
    K_Fbeta: Each[Factor] | None = key(None, "Face load factor of the root, per mesh", auto="from K_Hβ")
    K_Halpha: Each[Factor] | None = key(
        None, "Transverse load factor of the flank, per mesh", auto="method B"
    )
    K_Falpha: Each[Factor] | None = key(None, "Transverse load factor of the root, per mesh", auto="as K_Hα")
    f_sh_um: Each[Microns] | None = key(None, "Elastic misalignment, per mesh", auto="from the shaft")
    f_ma_um: Each[Microns] | None = key(
        None, "Misalignment from manufacture, per mesh", auto="from the grade"
    )
    factors: dict[str, Each[Annotated[float, Field(ge=1e-6, le=1000)]]] | None = key(
        None, "Other rating factors by name, such as Y_M or Z_NT, each per gear or per mesh"
    )
    mesh_efficiency: Each[Annotated[float, Field(gt=0, le=1)]] | None = key(
        None, "Efficiency as a fraction, per mesh", auto="1 − μ H_V"
    )

    @model_validator(mode="before")
    @classmethod
    def _no_application_factor(cls, table: object) -> object:
        if isinstance(table, dict) and "K_A" in table:
            raise ValueError("K_A holds for all stages: give it as application_factor under [load].")
        return table

    @model_validator(mode="after")
    def _real_gears(self) -> Self:
        if any(abs(z) < 4 for z in self.teeth) or any(z < 0 for z in self.teeth[:-1]):
            raise ValueError(
                "teeth: every gear needs at least 4, and only the last, a ring, may be negative."
            )
        elsewhere = {*GearStage.model_fields, *RatingSection.model_fields, "K_A"}
        for name in self.factors or ():
            if name in elsewhere:
                raise ValueError(f"factors: {name} has a key of its own, in [[stage]], [rating] or [load].")
            if name not in MESH_FACTORS + GEAR_FACTORS:
                raise ValueError(
                    f"factors: '{name}' is not known. {suggestion(name, MESH_FACTORS + GEAR_FACTORS)}"
                )
        return self


class LossesSection(Section):
    """`[losses]`: how the mesh losses are found, and the seals."""

    friction_coefficient: float | None = key(
        None, "μ of all meshes", auto="from the friction law", ge=0, le=0.5
    )
    friction_law: FrictionLaw = key("niemann", "Law for μ")  # type: ignore[valid-type]
    loss_factor: LossFactor = key("auto", "Method for H_V; auto is Ohlendorf's within its range")  # type: ignore[valid-type]
    lubricant_factor: Positive | None = key(None, "X_L in the friction law", auto="by base oil", le=3)
    input_seal_mm: NotNegative = key(0.0, "Diameter of the input shaft's lip seal; 0 for none")
    output_seal_mm: NotNegative = key(0.0, "Diameter of the output shaft's lip seal; 0 for none")


class ChecksSection(Section):
    """`[checks]`: the limits that the geometry is held to."""

    min_contact_ratio: Positive = key(1.1, "Least total contact ratio")
    min_tip_thickness: NotNegative = key(0.2, "Least tip thickness, in modules")
    min_tip_clearance: NotNegative = key(0.1, "Least tip clearance, in modules")
    max_specific_sliding: Positive = key(3.0, "Largest magnitude of specific sliding")
    min_planet_gap: NotNegative = key(0.5, "Least gap between neighbouring planets' tips, in modules")


class RatingSection(Section):
    """`[rating]`: the load capacity method."""

    method: Method = key("ISO 6336:2019", "Standard")  # type: ignore[valid-type]
    root_method: RootMethod = key("B", "B loads the end of single contact, C the tip")  # type: ignore[valid-type]
    min_S_H: NotNegative = key(1.0, "Least safety against pitting", le=100)
    min_S_F: NotNegative = key(1.4, "Least safety against tooth breakage", le=100)
    min_S_flash: NotNegative = key(2.0, "Least scuffing safety by flash temperature", le=100)
    min_S_integral: NotNegative = key(1.8, "Least scuffing safety by integral temperature", le=100)
    limited_pitting: bool = key(False, "Whether some pitting is allowed")
    long_life_factor: float | None = key(
        None, "Z_NT and Y_NT at 10¹⁰ cycles", auto="0.85 in ISO 6336, 1 in DIN 3990", ge=0.5, le=1
    )
    f_ZCa: float = key(
        1.0,
        "Helical flanks in ISO 6336:2019: 1 with optimised modifications, 1.07 usual, 1.2 none",
        ge=1,
        le=1.2,
    )
    fzg_stage: Whole = key(12, "The oil's failure load stage in the FZG test A/8.3/90", ge=1, le=14)
    lubrication: Supply = key("bath", "How the oil reaches the teeth")  # type: ignore[valid-type]
    X_W: float = key(1.0, "Welding factor: 1.5 if nitrided, 0.45 if austenitic", ge=0.4, le=2)
    run_in: bool = key(True, "Whether the flanks are run in before the full load, for scuffing by ISO")


class GearedDesign(Design):
    """What pairs, planetary trains and Wolfrom trains share."""

    load: LoadSection = key(..., "The load")
    stage: list[GearStage] = key(..., "The stages, from the input", min_length=1, max_length=8)
    oil: OilSection = key(OilSection(), "The lubricant")
    losses: LossesSection = key(LossesSection(), "Mesh losses and seals")
    checks: ChecksSection = key(ChecksSection(), "Limits of the geometry checks")
    rating: RatingSection = key(RatingSection(), "Load capacity")
