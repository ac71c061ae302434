"""Source terms: how much gas a rupture, a breach or a pipeline lets out, after annex 2 of RFS I.2.d."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from ...inputs.declarations import Values
from ...messages.remarks import Assumption
from ...messages.text import Text
from ..model import READ, UNCHECKED, Method, Outcome, Step
from ..overpressure.tnt import RFS
from ..quantities import ATMOSPHERE_PA, ZERO_C_K
from ..source_terms import evaporation, nozzle, real_gas, rupture
from ..source_terms.liquid import Liquid, airborne_share, flashed_share
from ..source_terms.storage import raised_pressure_warning
from . import fuels, substances
from .dispersion import Weather
from .dispersion_cases import HOUR_S, MINUTE_S
from .release_inputs import kind_of
from .vapour import air_k

METHOD = Method(
    Text("Gas released"),
    Text(
        "A sudden rupture gives a puff: all of a compressed gas, or the vapour and spray of a gas liquefied under "
        "pressure, whose remaining liquid forms a pool. A breach gives a steady rate until the mass is out; a "
        "pipeline, that of its two ends. The plugin's own choice: where a pool's rate is neither given nor computed, "
        "all the liquid counts as gas; of a puff and its pool, the larger zone holds."
    ),
    RFS,
    READ,
)
FLOW = Method(
    Text("Flow through a hole"),
    Text(
        "A gas expands isentropically, at the critical rate where the flow is choked. A liquid leaves at "
        "Cd × area × √(2 × density × pressure). The flashed share is cp (T − boiling point) / latent heat."
    ),
    Text("Textbook fluid mechanics"),
    UNCHECKED,
)
METHODS = (METHOD, FLOW, real_gas.METHOD, rupture.METHOD, evaporation.METHOD)


@dataclass(frozen=True)
class Flow:
    """A steady rate of gas, endless if it has no duration. The same mass is also tried over times up to `latest_s`.

    A flow that `is_sudden` stands for the cloud of a rupture, and is no leak.
    """

    rate_kg_s: float
    duration_s: float | None = None
    latest_s: float = MINUTE_S
    is_sudden: bool = False

    @property
    def mass_kg(self) -> float:
        return self.rate_kg_s * self.duration_s if self.duration_s else math.inf


@dataclass
class Release:
    """A puff, a flow, or the one and then the other. The flow of a pool depends on the weather."""

    puff_kg: float = 0.0
    flow: Callable[[Weather], Flow] | None = None
    rate_kg_s: float = 0.0  # of a breach or a pipeline
    puff_includes_pool: bool = False  # the puff is an upper bound, which includes the pool's liquid
    steps: list[Step] = field(default_factory=list)
    methods: list[Method] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    remarks: list[Text] = field(default_factory=list)

    def phases(self) -> list[Release]:
        """The puff and the flow as separate releases, of which the larger zone is kept."""
        phases = Release(self.puff_kg), Release(0.0, self.flow, self.rate_kg_s)
        return [phase for phase in phases if phase.puff_kg or phase.flow]

    def explain(self, outcome: Outcome) -> None:
        """Put the source term's steps, methods and messages ahead of the outcome's own."""
        outcome.steps[:0] = self.steps
        outcome.also[:0] = [METHOD, *dict.fromkeys(self.methods)]
        outcome.warnings[:0] = self.warnings
        outcome.remarks[:0] = self.remarks


def source_term(values: Values) -> Release:
    """The source term of a row whose `state` is known."""
    kind = values.taken["release"] = kind_of(values)
    gas = Release()
    if kind == "sudden":
        _rupture(values, gas)
    else:
        _leak(values, gas, ends=2 if kind == "pipeline" else 1)
    return gas


def _flash(values: Values, gas: Release) -> float:
    if "flash" in values:
        return values["flash"]
    temperature_c, boiling_c = values["temp_c"], fuels.gas_property(values, "boiling_c")
    liquid = Liquid.named(values)
    if liquid and not liquid.has_cp and "cp" not in values:
        gas.warnings.append(
            Assumption(
                "the library has no cp for this liquid, so all of it is taken to flash: give cp",
                "all of this liquid is taken to flash, as its heat capacity is not known",
            )
        )
        return 1.0
    if liquid and not ("cp" in values and "latent" in values):
        mean_k = ZERO_C_K + (temperature_c + boiling_c) / 2
        cp = values.taken["cp"] = values.get("cp") or round(liquid.cp_j_kg_k(mean_k) / 1000, 4)
        latent_j_kg = liquid.latent_heat_j_kg(liquid.boiling_k)
        latent = values.taken["latent"] = values.get("latent") or round(latent_j_kg / 1000, 1)
    else:
        cp, latent = values["cp"], values["latent"]
    share = flashed_share(temperature_c, boiling_c, cp, latent)
    gas.steps.append(Step("flash", Text("Flashed share"), share))
    gas.methods.append(FLOW)
    return share


def until_empty(rate_kg_s: float, release_s: float | None, mass_kg: float | None) -> Flow:
    """The flow that ends at `release_s`, or earlier if the mass runs out. Without either, it is endless."""
    ends_s = [release_s] if release_s else []
    if mass_kg:
        ends_s.append(mass_kg / rate_kg_s)
    duration_s = min(ends_s, default=None)
    return Flow(rate_kg_s, duration_s, max(MINUTE_S, release_s or HOUR_S))


def _rupture(values: Values, gas: Release) -> None:
    state, mass_kg = values["state"], values["mass_kg"]
    share = 1.0
    if state == "liquefied" or (state == "refrigerated" and "bund_m2" in values and Liquid.named(values)):
        is_boiling = state == "refrigerated" and "temp_c" not in values and "flash" not in values
        share = 0.0 if is_boiling else airborne_share(_flash(values, gas))
        gas.steps.append(Step("airborne", Text("Share in the air, as vapour and spray"), share))
        gas.methods.append(rupture.METHOD)
    elif state == "refrigerated" and "pool_rate" in values:
        if "flash" in values:
            share = values["flash"]
        else:
            gas.steps.append(Step("flash", Text("Flashed share"), 1.0))
            gas.remarks.append(
                Assumption(
                    "flash is empty: the whole mass is taken for the first puff, whatever the pool's rate",
                    "the whole mass is taken for the first puff",
                )
            )
    gas.puff_kg = share * mass_kg
    gas.puff_includes_pool = state == "refrigerated" and share == 1
    pool_kg = mass_kg if gas.puff_includes_pool else mass_kg - gas.puff_kg
    if state != "gas" and pool_kg > 0:
        _pool(values, gas, pool_kg)
    gas.steps.append(Step("puff_kg", Text("Gas in the puff"), gas.puff_kg, "kg"))


def _pool(values: Values, gas: Release, pool_kg: float) -> None:
    liquid = Liquid.named(values)
    if "pool_rate" in values:
        given = until_empty(values["pool_rate"], values.get("release_s"), pool_kg)
        gas.flow = lambda _: given
    elif liquid and liquid.has_cp:
        _evaporate(values, gas, liquid, pool_kg)
    else:
        if gas.puff_kg < values["mass_kg"]:
            gas.warnings.append(
                Assumption(
                    "the pool of this product cannot be computed, so all its liquid is in the puff: give pool_rate",
                    "the pool of this product cannot be computed, so all its liquid is in the puff",
                )
            )
        gas.puff_kg = values["mass_kg"]
        return
    gas.steps.append(Step("pool_kg", Text("Liquid in the pool"), pool_kg, "kg"))


def _evaporate(values: Values, gas: Release, liquid: Liquid, pool_kg: float, fed_kg_s: float = math.inf) -> None:
    """Make the pool's vapour the release's flow. It is no faster than the leak that feeds the pool."""
    ambient_k = air_k(values)
    has_temperature = values["state"] == "liquefied" or ("bund_m2" in values and "temp_c" in values)
    liquid_k = values["temp_c"] + ZERO_C_K if has_temperature else ambient_k
    pool = evaporation.pool_of(liquid, liquid_k, pool_kg, values.get("bund_m2") or math.inf)

    @cache
    def vapour(weather: Weather) -> Flow:
        found = pool.vapour(weather, ambient_k)
        rate_kg_s = min(found.highest_minute_kg_s, fed_kg_s)
        return Flow(rate_kg_s, found.mass_kg / rate_kg_s)

    gas.flow = vapour
    gas.steps.append(Step("pool_m2", Text("Area of the pool"), pool.area_m2, "m²"))
    gas.methods.append(evaporation.METHOD)
    if "bund_m2" not in values:
        gas.remarks.append(
            Assumption(
                "pool_rate is empty: it is computed for a pool 5 mm deep, without a bund",
                "evaporation is computed for a pool 5 mm deep, without a bund",
            )
        )


def _spilled_liquid(values: Values, gas: Release) -> Liquid | None:
    """The liquid of a leak that forms a pool: the row shows that it is under its boiling point, or gives its bund."""
    liquid = Liquid.named(values)
    if values["state"] == "gas" or "pool_rate" in values:
        return None
    if liquid and liquid.has_cp and "flash" not in values:
        is_unflashed = values.peek("temp_c") <= fuels.gas_property(values, "boiling_c")
        if values["state"] == "refrigerated":
            if "bund_m2" in values and (is_unflashed or "temp_c" not in values):
                return liquid
        elif is_unflashed and ("temp_c" in values or "bund_m2" in values):
            return liquid
        elif is_unflashed:
            gas.remarks.append(
                Assumption(
                    "temp_c is empty, so all the liquid counts as gas: give it to compute its pool",
                    "all the liquid counts as gas",
                )
            )
    if "bund_m2" in values:
        gas.warnings.append(
            Assumption(
                "bund_m2 earns no credit: this leak flashes, or its pool cannot be computed",
                "the bund earns no credit: this leak flashes, or its pool cannot be computed",
            )
        )
    return None


def _leak(values: Values, gas: Release, ends: int) -> None:
    state = values["state"]
    rate_kg_s = outflow_kg_s(values, gas, ends)
    if state != "gas" and "pool_rate" in values:
        flash = _flash(values, gas) if state == "liquefied" or "flash" in values else 0.0
        rate_kg_s = min(rate_kg_s, rate_kg_s * flash + values["pool_rate"])
        gas.steps.append(Step("gas_rate", Text("Rate of gas given off"), rate_kg_s, "kg/s"))
    flow = until_empty(rate_kg_s, values.get("release_s"), values.get("mass_kg"))
    if flow.duration_s and flow.duration_s != values.given.get("release_s"):
        gas.steps.append(Step("empty_s", Text("Time until the mass is out"), flow.duration_s, "s"))
    liquid = _spilled_liquid(values, gas)
    if liquid:
        pool_kg = rate_kg_s * (flow.duration_s or HOUR_S)
        _evaporate(values, gas, liquid, pool_kg, rate_kg_s)
        gas.steps.append(Step("pool_kg", Text("Liquid in the pool"), pool_kg, "kg"))
    else:
        gas.rate_kg_s = rate_kg_s
        gas.flow = lambda _: flow


def outflow_kg_s(values: Values, gas: Release, ends: int) -> float:
    """The given `rate`, or that of `ends` holes. Its steps and warnings go to `gas`."""
    if "rate" in values:
        return values["rate"]
    area_m2 = ends * values["discharge"] * math.pi * (values["hole_mm"] / 2000) ** 2
    gauge_pa = values["pressure"] * 1e5
    if values["state"] == "gas":
        rate_kg_s = _gas_rate_kg_s(values, gas, area_m2, gauge_pa + ATMOSPHERE_PA)
    else:
        gauge_pa = _at_least_saturated_pa(values, gas, gauge_pa)
        rate_kg_s = nozzle.liquid_rate_kg_s(area_m2, gauge_pa, _density_kg_m3(values))
    gas.steps.append(Step("rate", Text("Rate of release"), rate_kg_s, "kg/s"))
    gas.methods.append(FLOW)
    return rate_kg_s


def _gas_rate_kg_s(values: Values, gas: Release, area_m2: float, pressure_pa: float) -> float:
    """The real rate of a named gas, where the tables hold it; else that of the perfect gas with the row's γ."""
    temperature_k, molar_mass = values["temp_c"] + ZERO_C_K, fuels.gas_property(values, "molar_mass")
    perfect_kg_s = nozzle.gas_rate_kg_s(area_m2, pressure_pa, temperature_k, molar_mass, values["gamma"])
    substance = substances.named_substance(values)
    if substance is None:
        return perfect_kg_s
    real = real_gas.real_gas(substance, pressure_pa, temperature_k)
    gas.warnings += real.warnings
    if not real.has_table:
        return perfect_kg_s
    real_kg_s = real.flow_factor * nozzle.gas_rate_kg_s(
        area_m2, pressure_pa, temperature_k, molar_mass, substance.gamma
    )
    gas.steps.append(Step("real_ratio", Text("Real rate over that of the perfect gas"), real_kg_s / perfect_kg_s))
    gas.methods.append(real_gas.METHOD)
    return real_kg_s


def _at_least_saturated_pa(values: Values, gas: Release, gauge_pa: float) -> float:
    liquid = Liquid.named(values)
    if not liquid or "temp_c" not in values:
        return gauge_pa
    temperature_k = values["temp_c"] + ZERO_C_K
    if temperature_k >= liquid.substance.critical_k:
        return gauge_pa
    saturated_pa = liquid.vapour_pressure_pa(temperature_k)
    gas.warnings += raised_pressure_warning(gauge_pa + ATMOSPHERE_PA, saturated_pa)
    return max(gauge_pa, saturated_pa - ATMOSPHERE_PA)


def _density_kg_m3(values: Values) -> float:
    liquid = Liquid.named(values)
    if "density" in values or not liquid:
        return values["density"]
    temperature_k = values["temp_c"] + ZERO_C_K
    is_cold = values["state"] == "refrigerated" and "temp_c" not in values
    if is_cold or temperature_k >= liquid.substance.critical_k:
        temperature_k = min(temperature_k, liquid.boiling_k)
    density = values.taken["density"] = round(liquid.density_kg_m3(temperature_k), 2)
    return density
