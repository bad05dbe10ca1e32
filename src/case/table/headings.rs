//! What a heading says of its column.

use crate::sheet::key;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Bus,
    Name,
    Kind,
    Magnitude,
    Angle,
    BaseKv,
    LoadP,
    LoadQ,
    /// Loads or injections: the heading does not say.
    PlainP,
    PlainQ,
    GenerationP,
    GenerationQ,
    QMin,
    QMax,
    ShuntG,
    ShuntB,
    From,
    To,
    R,
    X,
    /// The whole or half: the heading does not say.
    Charging,
    TotalCharging,
    HalfCharging,
    Tap,
    Shift,
    Rating,
    Status,
    /// Known to play no part.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Pu,
    PerCent,
    Mega,
    Kilo,
    Ohm,
    Siemens,
    Degree,
    Radian,
    Kv,
}

use Meaning::*;

#[rustfmt::skip]
const UNITS: [(&str, Unit); 20] = [
    ("perunit", Unit::Pu), ("pu", Unit::Pu), ("percent", Unit::PerCent), ("mw", Unit::Mega), ("mvars", Unit::Mega),
    ("mvar", Unit::Mega), ("mva", Unit::Mega), ("kw", Unit::Kilo), ("kvar", Unit::Kilo), ("kva", Unit::Kilo), ("ohms", Unit::Ohm),
    ("ohm", Unit::Ohm), ("ω", Unit::Ohm), ("siemens", Unit::Siemens), ("degrees", Unit::Degree), ("degree", Unit::Degree),
    ("deg", Unit::Degree), ("radians", Unit::Radian), ("rad", Unit::Radian), ("kv", Unit::Kv),
];

#[rustfmt::skip]
const OF_BUSES: [(Meaning, &str, &str); 18] = [
    (Bus, "bus", "bus busi busid busno busnum busnumber node nodeno no number id barra nudo"),
    (Name, "name", "name busname"),
    (Kind, "type", "type bustype code buscode kind tipo"),
    (Magnitude, "V", "v vm vmag voltage voltagemag voltagemagnitude magnitude mag vg vset vsp vspec setpoint voltagesetpoint busvoltage u"),
    (Angle, "angle", "angle va ang vang theta delta θ δ voltageangle phase phaseangle"),
    (BaseKv, "base kV", "basekv kv vbase basevoltage nominalvoltage vnom vn base"),
    (LoadP, "load P", "pd pl pli pdi pload loadp pdemand loadmw mwload loadkw demandmw activeload realload loadpd"),
    (LoadQ, "load Q", "qd ql qli qdi qload loadq qdemand loadmvar mvarload loadkvar demandmvar reactiveload loadqd"),
    (GenerationP, "generated P", "pg pgi pgen genp generationp generatorp genmw mwgen generationmw generatormw generationkw generationpg"),
    (GenerationQ, "generated Q", "qg qgi qgen genq generationq generatorq genmvar mvargen generationmvar generatormvar generationkvar generationqg"),
    (PlainP, "P", "p activepower realpower"),
    (PlainQ, "Q", "q reactivepower"),
    (QMin, "Q min", "qmin qgmin minq minmvar generatorqmin generationqmin"),
    (QMax, "Q max", "qmax qgmax maxq maxmvar generatorqmax generationqmax"),
    (ShuntG, "shunt G", "gs gsh g shuntg gshunt shuntmw"),
    (ShuntB, "shunt B", "bs bsh b shuntb bshunt shuntmvar qsh qshunt shunt capacitor"),
    (Status, "status", "status inservice"),
    (Other, "not used", "area zone vmax vmin pmax pmin mbase gen generator genno unit"),
];

#[rustfmt::skip]
const OF_BRANCHES: [(Meaning, &str, &str); 12] = [
    (From, "from", "from frombus busfrom fbus fb fromnode sendingbus sendingend startbus nl busnl de"),
    (To, "to", "to tobus busto tbus tb tonode receivingbus receivingend endbus nr busnr para"),
    (R, "R", "r resistance resistancer rline brr seriesr"),
    (X, "X", "x reactance reactancex xline xl brx seriesx"),
    (Charging, "B or B/2", "b bc bsh brb y ysh susceptance susceptanceb charging linecharging chargingb linechargingb shuntsusceptance"),
    (TotalCharging, "B", "btotal totalb totalcharging totallinecharging totalsusceptance chargingtotal"),
    (HalfCharging, "B/2", "b2 bc2 bsh2 y2 ysh2 12b ½b halfb bhalf halfcharging halflinecharging halflinechargingb2 linechargingb2 susceptanceb2 halfsusceptance"),
    (Tap, "tap", "tap ratio tapratio tapsetting turnsratio a transformertap"),
    (Shift, "shift", "shift angle phaseshift shiftangle"),
    (Rating, "rating", "rating ratea rate limit mvarating linelimit capacity smax mva"),
    (Status, "status", "status inservice brstatus"),
    (Other, "not used", "line lineno branch branchno no id name circuit ckt rateb ratec angmin angmax"),
];

impl Meaning {
    pub fn label(self) -> &'static str {
        OF_BUSES.iter().chain(&OF_BRANCHES).find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    pub fn is_power(self) -> bool {
        matches!(self, LoadP | LoadQ | PlainP | PlainQ | GenerationP | GenerationQ | QMin | QMax | ShuntG | ShuntB)
    }
}

impl Unit {
    pub fn label(self) -> &'static str {
        ["p.u.", "%", "MW or Mvar", "kW or kvar", "Ω", "S", "deg", "rad", "kV"][self as usize]
    }
}

/// In a table of branches or one of buses. The unit may be part of the name, as in `Load MW`.
pub fn read(heading: &str, of_branches: bool) -> Option<(Meaning, Option<Unit>)> {
    let whole = key(&heading.replace('%', "percent").replace('°', "deg").replace("(S)", "siemens"));
    let vocabulary = if of_branches { &OF_BRANCHES[..] } else { &OF_BUSES[..] };
    let meaning = |name: &str| Some(vocabulary.iter().find(|entry| entry.2.split(' ').any(|known| known == name))?.0);
    let with_unit = |&(suffix, unit): &(&str, Unit)| {
        let name = whole.strip_suffix(suffix)?;
        let named = |name: &str| meaning(name).or_else(|| meaning(&format!("{name}{suffix}")));
        Some((meaning(&whole).or_else(|| named(name)).or_else(|| named(name.strip_suffix("in")?))?, Some(unit)))
    };
    let leading = UNITS.iter().find(|(prefix, _)| whole.starts_with(prefix)).map(|unit| unit.1);
    UNITS.iter().find_map(with_unit).or_else(|| Some((meaning(&whole)?, leading)))
}
