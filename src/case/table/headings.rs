//! What a heading says of its column.

use super::column::Meaning::{self, *};
use super::column::Unit;
use crate::sheet::key;

#[rustfmt::skip]
const UNITS: [(&str, Unit); 20] = [
    ("perunit", Unit::Pu), ("pu", Unit::Pu), ("percent", Unit::PerCent), ("mw", Unit::Mega), ("mvars", Unit::Mega),
    ("mvar", Unit::Mega), ("mva", Unit::Mega), ("kw", Unit::Kilo), ("kvar", Unit::Kilo), ("kva", Unit::Kilo), ("ohms", Unit::Ohm),
    ("ohm", Unit::Ohm), ("ω", Unit::Ohm), ("siemens", Unit::Siemens), ("degrees", Unit::Degree), ("degree", Unit::Degree),
    ("deg", Unit::Degree), ("radians", Unit::Radian), ("rad", Unit::Radian), ("kv", Unit::Kv),
];

#[rustfmt::skip]
const OF_BUSES: &[(Meaning, &str)] = &[
    (Bus, "bus busi busid busno busnum busnumber node nodeno no number id barra nudo"),
    (Name, "name busname"),
    (Kind, "type bustype code buscode kind tipo tipodebarra"),
    (Magnitude, "v vm vmag voltage voltagemag voltagemagnitude magnitude mag vg vset vsp vspec setpoint voltagesetpoint busvoltage u"),
    (Angle, "angle va ang vang theta delta θ δ voltageangle phase phaseangle"),
    (BaseKv, "basekv kv vbase basevoltage nominalvoltage vnom vn base"),
    (LoadP, "pd pl pli pdi pload loadp pdemand loadmw mwload loadkw demandmw activeload realload loadpd"),
    (LoadQ, "qd ql qli qdi qload loadq qdemand loadmvar mvarload loadkvar demandmvar reactiveload loadqd"),
    (GenerationP, "pg pgi pgen genp generationp generatorp genmw mwgen generationmw generatormw generationkw generationpg"),
    (GenerationQ, "qg qgi qgen genq generationq generatorq genmvar mvargen generationmvar generatormvar generationkvar generationqg"),
    (PlainP, "p activepower realpower"),
    (PlainQ, "q reactivepower"),
    (InjectedQ, "qinj qinjected injectedq injectedmvar mvarinjected"),
    (QMin, "qmin qgmin minq minmvar generatorqmin generationqmin"),
    (QMax, "qmax qgmax maxq maxmvar generatorqmax generationqmax"),
    (ShuntG, "gs gsh g shuntg gshunt shuntmw"),
    (ShuntB, "bs bsh b shuntb bshunt shuntmvar qsh qshunt shunt capacitor"),
    (Status, "status inservice"),
    (Other, "area zone vmax vmin pmax pmin mbase gen generator genno unit x y lat lon latitude longitude cost remark remarks note notes"),
];

#[rustfmt::skip]
const OF_BRANCHES: &[(Meaning, &str)] = &[
    (From, "from frombus busfrom fbus fb fromnode sendingbus sendingend startbus nl busnl de"),
    (To, "to tobus busto tbus tb tonode receivingbus receivingend endbus nr busnr para"),
    (Ends, "bustobus fromto frombustobus buscode"),
    (Z, "z impedance rjx seriesimpedance lineimpedance"),
    (R, "r resistance resistancer rline rtotal totalresistance brr seriesr"),
    (X, "x reactance reactancex xline xtotal totalreactance xl brx seriesx"),
    (Charging, "b bc bsh bshunt brb y ysh susceptance susceptanceb charging linecharging chargingb linechargingb shuntsusceptance"),
    (TotalCharging, "btotal totalb totalcharging totallinecharging totalsusceptance chargingtotal"),
    (HalfCharging, "b2 bc2 bsh2 y2 ysh2 12b ½b halfb bhalf halfcharging halflinecharging halflinechargingb2 linechargingb2 susceptanceb2 halfsusceptance"),
    (Tap, "tap ratio tapratio tapsetting turnsratio a transformertap"),
    (Shift, "shift angle phaseshift shiftangle"),
    (Rating, "rating ratea rate limit fmax maxmva mvarating linelimit capacity smax mva"),
    (Status, "status inservice brstatus"),
    (OwnBase, "sn sr snom srated ratedmva ratedpower nominalpower ownbase mvabase basemva sbase base"),
    (Length, "length linelength len distance dist km"),
    (Circuits, "circuits noofcircuits numberofcircuits ncircuits parallel parallelcircuits parallellines nooflines numberoflines"),
    (SeriesB, "bseries seriesb seriessusceptance"),
    (Other, "line lineno branch branchno no id name circuit ckt rateb ratec angmin angmax area zone owner cost remark remarks note notes"),
];

/// These are too short to be told from the end of a name, so they count only as words.
#[rustfmt::skip]
const SHORT_UNITS: [(&str, Unit); 13] = [
    ("ms", Unit::MilliSiemens), ("us", Unit::MicroSiemens), ("uf", Unit::MicroFarad), ("nf", Unit::NanoFarad),
    ("mh", Unit::MilliHenry), ("mho", Unit::Siemens), ("s", Unit::Siemens), ("km", Unit::Km), ("mi", Unit::Mile),
    ("mile", Unit::Mile), ("miles", Unit::Mile), ("m", Unit::Metre), ("metres", Unit::Metre),
];

/// For a heading such as `R (Ω/km)`, `c_nf_per_km` or `Length (km)`: its meaning, its unit, and the length that it is per.
pub fn of_a_line(heading: &str) -> Option<(Meaning, Option<Unit>, Option<Unit>)> {
    let spelt = heading
        .to_lowercase()
        .replace(['µ', 'μ'], "u")
        .replace('/', " per ")
        .replace('%', " percent ")
        .replace("p.u", "pu");
    let mut words: Vec<&str> =
        spelt.split(|c: char| !c.is_alphanumeric()).filter(|word| !matches!(*word, "" | "in")).collect();
    words.truncate(words.len() - if words.ends_with(&["per", "phase"]) { 2 } else { 0 });
    let short = |word: &str| SHORT_UNITS.iter().find(|unit| unit.0 == word).map(|unit| unit.1);
    let mut per = None;
    if let [.., "per", length] = words[..]
        && let Some(unit) = short(length).filter(|unit| unit.in_km().is_some())
    {
        per = Some(unit);
        words.truncate(words.len() - 2);
    }
    let unit = words.last().and_then(|word| short(word)).filter(|_| words.len() > 1);
    words.truncate(words.len() - usize::from(unit.is_some()));
    words.retain(|word| *word != "per");
    let (meaning, named) = match (&*words.concat(), unit) {
        ("c" | "capacitance" | "ctotal" | "linecapacitance", Some(Unit::NanoFarad | Unit::MicroFarad)) => {
            (TotalCharging, None)
        }
        ("c2", Some(Unit::NanoFarad | Unit::MicroFarad)) => (HalfCharging, None),
        ("l" | "inductance", Some(Unit::MilliHenry)) => (X, None),
        ("l", Some(Unit::Km | Unit::Mile | Unit::Metre)) => (Length, None),
        (name, _) => read(name, true)?,
    };
    let fits = unit.is_none_or(|unit| meaning.units().contains(&unit)) && (per.is_none() || meaning.is_of_a_line());
    (fits && (per.is_some() || unit.is_some())).then_some((meaning, unit.or(named), per))
}

/// In a table of branches or one of buses. The unit may be part of the name, as in `Load MW`.
pub fn read(heading: &str, of_branches: bool) -> Option<(Meaning, Option<Unit>)> {
    let whole = key(&heading.replace('%', "percent").replace('°', "deg").replace("(S)", "siemens"));
    let vocabulary = if of_branches { OF_BRANCHES } else { OF_BUSES };
    let meaning = |name: &str| Some(vocabulary.iter().find(|entry| entry.1.split(' ').any(|known| known == name))?.0);
    let with_unit = |&(suffix, unit): &(&str, Unit)| {
        let name = whole.strip_suffix(suffix)?;
        let named = |name: &str| meaning(name).or_else(|| meaning(&format!("{name}{suffix}")));
        Some((meaning(&whole).or_else(|| named(name)).or_else(|| named(name.strip_suffix("in")?))?, Some(unit)))
    };
    let leading = UNITS.iter().find(|(prefix, _)| whole.starts_with(prefix)).map(|unit| unit.1);
    match UNITS.iter().find_map(with_unit).or_else(|| Some((meaning(&whole)?, leading)))? {
        // As in `∠V (deg)`.
        (Magnitude, unit @ Some(Unit::Degree | Unit::Radian)) => Some((Angle, unit)),
        known => Some(known),
    }
}

/// The unit of a heading that may not be understood otherwise.
pub fn unit_in(heading: &str) -> Option<Unit> {
    let spelt = heading.to_lowercase().replace('%', " percent ").replace('°', " deg ").replace("p.u", "pu");
    let mut words = spelt.rsplit(|c: char| !c.is_alphanumeric());
    words.find_map(|word| UNITS.iter().find(|unit| unit.0 == word)).map(|unit| unit.1)
}

/// Such as `Bus i` and `Bus j`, which name a branch's ends only where they stand side by side.
pub fn names_an_end(heading: &str) -> bool {
    let whole = key(heading);
    let rest = ["bus", "node", "barra"].into_iter().find_map(|word| whole.strip_prefix(word)).unwrap_or(&whole);
    matches!(rest, "i" | "j" | "k" | "m" | "p" | "q")
        || rest != whole && matches!(rest, "" | "1" | "2" | "a" | "b" | "no")
}
