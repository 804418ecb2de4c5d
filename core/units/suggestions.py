"""What the name of a column hints at. A hint is shown or asked about, never applied."""

import re
import unicodedata

# The first match wins, so longer phrases stand before the words in them.
_WORDS = (
    ("ratio|fraction|efficiency|strain|porosity|count|number|reynolds|prandtl|nusselt|mach|froude"
     "|relative (?!velocity|speed)\\w+|normali[sz]ed|(?:non ?)?dimension(?:less|al)"
     "|weber|absorbance|optical density|factor"
     "|(?:drag|lift|friction|pressure|power|discharge) coefficient", "1"),
    ("kinematic viscosity|diffusivity|diffusion coefficient", "m^2/s"),
    ("viscosity|visc", "Pa s"),
    ("surface tension|stiffness|spring constant", "N/m"),
    ("heat transfer coefficient|htc", "W/(m^2 K)"),
    ("electrical conductivity", "S/m"),
    ("hydraulic conductivity", "m/s"),
    ("conductivity", "W/(m K)"),
    ("specific heat|heat capacity", "J/(kg K)"),
    ("latent heat", "J/kg"),
    ("heat flux|irradiance", "W/m^2"),
    ("expansion", "1/K"),
    ("mass flow(?: rate)?", "kg/s"),
    ("flow ?rate|discharge", "m^3/s"),
    ("angular velocity|frequency|freq|shear rate", "1/s"),
    ("current density", "A/m^2"),
    ("density", "kg/m^3"),
    ("velocity|speed", "m/s"),
    ("acceleration|deceleration|accel|acc|gravity", "m/s^2"),
    ("pressure|stress|modulus|strength", "Pa"),
    ("temperature|temp", "K"),
    ("force|drag|lift|thrust|load|tension", "N"),
    ("torque|moment", "N m"),
    ("energy|work", "J"),
    ("power", "W"),
    ("area", "m^2"),
    ("volume", "m^3"),
    ("length|diameter|radius|height|width|depth|thickness|distance|wavelength|roughness|chord"
     "|displacement|deflection|position", "m"),
    ("mass", "kg"),
    ("time|period|duration", "s"),
    ("angle|yaw|winkel", "deg"),
    ("voltage", "V"),
    ("current", "A"),
    ("concentration", "mol/m^3"),
)  # fmt: skip

_SYMBOLS = {
    symbol: unit
    for symbols, unit in (
        ("rho ρ", "kg/m^3"), ("mu μ eta η", "Pa s"), ("nu ν alpha", "m^2/s"),
        ("sigma σ", "N/m"), ("U u v V vel", "m/s"), ("g a", "m/s^2"), ("F Fd Fx Fy Fz", "N"),
        ("d D L l r R H h x y z lambda λ delta δ", "m"), ("m M", "kg"), ("t", "s"),
        ("T dT ΔT", "K"), ("p P dp dP Δp ΔP tau τ E", "Pa"), ("f omega ω", "1/s"),
        ("cp Cp cv", "J/(kg K)"), ("k", "W/(m K)"), ("Q", "m^3/s"), ("A", "m^2"), ("I", "A"),
        ("mdot", "kg/s"), ("beta β", "1/K"), ("theta θ", "deg"),
        ("Re Pr Nu Ra Gr We Fr Ma Pe St Sc Sh Bi Bo Oh Ca Kn Cd CD Cl CL Cf", "1"),
    )
    for symbol in symbols.split()
}  # fmt: skip

# Words that leave a quantity open, but tell two meanings of a unit apart: g, AU.
_LEANINGS = (
    (r"vibration|vib|shock|pga|rcf|g (?:force|load|level)|^a ?[xyz]?$|^a (?:rms|peak|max)",
     "m/s^2"),
    ("intensity|signal|fluorescence|luminescence|response|abs|od", "1"),
)  # fmt: skip
# A name that ends in one of these, and has no word that changes its sense, states its dimension.
_FIRM = re.compile(
    r"(?!.*\b(?:specific|molar|molecular|per|unit|linear|areal|angular|rotational|rotation|relative"
    r"|reduced|normali[sz]ed|dimensionless|spectral|of|to|over|by)\b).*\b(?:length|diameter|radius"
    r"|height|width|depth|thickness|distance|wavelength|mass|time|duration|temperature|area|volume"
    r"|velocity|acceleration|torque|force|power|stress|voltage|current|frequency|angle)"
)

_DIFFERENCE = re.compile(
    r"^[dD][ _]?(?:T|[Tt]emp|theta)(?![a-z]{3})|^dt$|[Δ∆δ]|T\w*\s*[-−–]\s*T"
    r"|(?i:delta|del_?t|diff(?!us)"
    r"|(?<![a-z])(?:rise|drop(?!let)|change|increase|excess|lmtd|range|swing)|Rise|superheat|subcool"
    r"|undercool|supercool|temp\w*\s*[-−–]\s*\w*\s*temp)|Rise|Drop$"
)


def _words(name: str) -> str:
    return re.sub(r"[\W\d_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).strip().lower()


def unit_from_words(name: str) -> str | None:
    """The SI unit of the quantity that a name spells out, such as "Wall temperature"."""
    words = _words(name)
    return next((unit for each, unit in _WORDS if re.search(rf"\b(?:{each})\b", words)), None)


def stated_unit(name: str) -> str | None:
    """As `unit_from_words`, where the name leaves no room for another dimension."""
    return unit_from_words(name) if _FIRM.fullmatch(_words(name)) else None


def leaning_unit(name: str) -> str | None:
    """The unit that a name leans to, where its unit has several meanings."""
    words = _words(name)
    leanings = (unit for each, unit in _LEANINGS if re.search(rf"\b(?:{each})\b", words))
    return {"F": "N", "t": "s"}.get(name) or unit_from_words(name) or next(leanings, None)


def suggest_unit(name: str) -> str | None:
    """A likely unit, from the words of a name or from its customary symbol."""
    name = unicodedata.normalize("NFKC", name)
    if name.endswith(("*", "+")):
        return "1"
    if ratio := re.fullmatch(r"(\w{1,6}) ?/ ?(\w{1,6})", name):
        units = {suggest_unit(each) for each in ratio.groups()} - {None}
        return "1" if len(units) <= 1 and not re.fullmatch(r"d\w+/d\w+", name) else None
    if "/" in name:
        return None
    stem = re.split(r"[\W\d_]", name)[0]
    return unit_from_words(name) or _SYMBOLS.get(name) or _SYMBOLS.get(stem)


def says_difference(name: str) -> bool:
    """Whether a temperature's name marks it as a difference, as dT or "temperature rise" do."""
    return bool(_DIFFERENCE.search(name))
