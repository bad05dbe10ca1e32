//! What a column can be, and its unit.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Bus,
    Name,
    Kind,
    Magnitude,
    Angle,
    BaseKv,
    LoadP,
    LoadQ,
    LoadS,
    /// Loads or injections: the heading does not say.
    PlainP,
    PlainQ,
    GenerationP,
    GenerationQ,
    GenerationS,
    /// Constant, whatever the voltage.
    InjectedQ,
    QMin,
    QMax,
    ShuntG,
    ShuntB,
    From,
    To,
    Ends,
    R,
    X,
    Z,
    SeriesG,
    SeriesB,
    SeriesY,
    /// The whole or half: the heading does not say.
    Charging,
    TotalCharging,
    HalfCharging,
    Tap,
    InverseTap,
    Shift,
    Rating,
    /// The MVA that its values in per unit are on, in place of the system's.
    OwnBase,
    Length,
    /// How many equal branches the row stands for.
    Circuits,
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
    MilliSiemens,
    MicroSiemens,
    MicroFarad,
    NanoFarad,
    MilliHenry,
    Km,
    Mile,
    Metre,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// In its sheet.
    pub index: usize,
    pub heading: String,
    /// `None` if it is not understood.
    pub meaning: Option<Meaning>,
    pub unit: Option<Unit>,
    /// The length that its values are for, as in Ω/km.
    pub per: Option<Unit>,
}

use Meaning::*;

/// Each with its name in a flag, and its label.
type Names = [(Meaning, &'static str, &'static str)];

#[rustfmt::skip]
const OF_BUSES: &Names = &[
    (Bus, "bus", "Bus"), (Kind, "type", "Type"), (Magnitude, "v", "V"), (Angle, "angle", "Angle"),
    (LoadP, "pd", "Load P"), (LoadQ, "qd", "Load Q"), (GenerationP, "pg", "Generated P"), (GenerationQ, "qg", "Generated Q"),
    (PlainP, "p", "Net P"), (PlainQ, "q", "Net Q"), (QMin, "qmin", "Q min"), (QMax, "qmax", "Q max"),
    (ShuntB, "bs", "Shunt B"), (ShuntG, "gs", "Shunt G"), (InjectedQ, "qinj", "Injected Q"),
    (LoadS, "sd", "Load P + jQ"), (GenerationS, "sg", "Generated P + jQ"), (BaseKv, "kv", "Base kV"),
    (Name, "name", "Name"), (Status, "status", "Status"), (Other, "-", "Leave out"),
];

#[rustfmt::skip]
const OF_BRANCHES: &Names = &[
    (From, "from", "From"), (To, "to", "To"), (R, "r", "R"), (X, "x", "X"),
    (TotalCharging, "b-total", "B total"), (HalfCharging, "b-half", "B/2"), (Tap, "tap", "Tap"), (Shift, "shift", "Shift"),
    (Ends, "ends", "From-To"), (Z, "z", "R + jX"), (SeriesG, "g-series", "Series G"), (SeriesB, "b-series", "Series B"),
    (SeriesY, "y-series", "Series G + jB"), (InverseTap, "tap-inverse", "1 / tap"), (Charging, "b", "B or B/2"),
    (Rating, "rating", "Rating"),
    (OwnBase, "own-mva", "Own base MVA"), (Length, "length", "Length"), (Circuits, "circuits", "Parallel circuits"),
    (Status, "status", "Status"), (Other, "-", "Leave out"),
];

#[rustfmt::skip]
const UNITS: [(Unit, &str, &str); 17] = [
    (Unit::Pu, "pu", "p.u."), (Unit::PerCent, "percent", "%"), (Unit::Mega, "mw", "MW, Mvar"), (Unit::Kilo, "kw", "kW, kvar"),
    (Unit::Ohm, "ohm", "Ω"), (Unit::Siemens, "siemens", "S"), (Unit::Degree, "deg", "deg"), (Unit::Radian, "rad", "rad"),
    (Unit::Kv, "kv", "kV"),
    (Unit::MilliSiemens, "ms", "mS"), (Unit::MicroSiemens, "us", "µS"), (Unit::MicroFarad, "uf", "µF"),
    (Unit::NanoFarad, "nf", "nF"), (Unit::MilliHenry, "mh", "mH"),
    (Unit::Km, "km", "km"), (Unit::Mile, "mile", "miles"), (Unit::Metre, "m", "m"),
];

fn names(of_branches: bool) -> &'static Names {
    if of_branches { OF_BRANCHES } else { OF_BUSES }
}

impl Meaning {
    pub fn all(of_branches: bool) -> impl Iterator<Item = Self> {
        names(of_branches).iter().map(|entry| entry.0)
    }

    fn entry(self) -> (&'static str, &'static str) {
        OF_BUSES.iter().chain(OF_BRANCHES).find(|entry| entry.0 == self).map_or(("", ""), |entry| (entry.1, entry.2))
    }

    pub fn label(self) -> &'static str {
        self.entry().1
    }

    pub fn is_power(self) -> bool {
        matches!(self, LoadP | LoadQ | LoadS | PlainP | PlainQ | GenerationP | GenerationQ | GenerationS)
            || matches!(self, InjectedQ | QMin | QMax | ShuntG | ShuntB)
    }

    pub fn is_charging(self) -> bool {
        matches!(self, Charging | TotalCharging | HalfCharging)
    }

    /// Whether it may be given for a unit of length.
    pub fn is_of_a_line(self) -> bool {
        self.is_charging() || matches!(self, R | X | Z)
    }

    /// The units that it can be in.
    pub fn units(self) -> &'static [Unit] {
        match self {
            _ if self.is_power() || matches!(self, Rating | OwnBase) => &[Unit::Mega, Unit::Kilo, Unit::Pu],
            _ if self.is_charging() => &[
                Unit::Pu,
                Unit::PerCent,
                Unit::Mega,
                Unit::Siemens,
                Unit::MilliSiemens,
                Unit::MicroSiemens,
                Unit::MicroFarad,
                Unit::NanoFarad,
            ],
            X => &[Unit::Pu, Unit::PerCent, Unit::Ohm, Unit::MilliHenry],
            Length => &[Unit::Km, Unit::Mile, Unit::Metre],
            R | Z => &[Unit::Pu, Unit::PerCent, Unit::Ohm],
            SeriesG | SeriesB | SeriesY => &[Unit::Pu, Unit::Siemens],
            Magnitude => &[Unit::Pu, Unit::PerCent, Unit::Kv],
            Angle | Shift => &[Unit::Degree, Unit::Radian],
            Tap | InverseTap => &[Unit::Pu, Unit::PerCent],
            _ => &[],
        }
    }
}

impl Unit {
    pub fn label(self) -> &'static str {
        UNITS[self as usize].2
    }

    pub fn needs_a_frequency(self) -> bool {
        matches!(self, Self::MicroFarad | Self::NanoFarad | Self::MilliHenry)
    }

    /// For a unit of a line's electrical values: its size in Ω or in S.
    pub fn in_si(self, frequency_hz: f64) -> Option<f64> {
        let size = match self {
            Self::Ohm | Self::Siemens => 1.0,
            Self::MilliSiemens | Self::MilliHenry => 1e-3,
            Self::MicroSiemens | Self::MicroFarad => 1e-6,
            Self::NanoFarad => 1e-9,
            _ => return None,
        };
        Some(if self.needs_a_frequency() { std::f64::consts::TAU * frequency_hz * size } else { size })
    }

    pub fn in_km(self) -> Option<f64> {
        [(Self::Km, 1.0), (Self::Mile, 1.609_344), (Self::Metre, 1e-3)]
            .into_iter()
            .find(|entry| entry.0 == self)
            .map(|entry| entry.1)
    }
}

impl Column {
    /// As in `pd:kw` or `r:ohm/km`. One that is not understood is `?`.
    pub fn word(&self) -> String {
        match (self.meaning, self.unit) {
            (None, _) => "?".into(),
            (Some(meaning), Some(unit)) if !meaning.units().is_empty() => {
                let per = self
                    .per
                    .filter(|_| meaning.is_of_a_line())
                    .map_or(String::new(), |per| format!("/{}", UNITS[per as usize].1));
                format!("{}:{}{per}", meaning.entry().0, UNITS[unit as usize].1)
            }
            (Some(meaning), _) => meaning.entry().0.into(),
        }
    }
}

pub fn words(of_branches: bool) -> String {
    names(of_branches).iter().map(|entry| entry.1).collect::<Vec<_>>().join(" ")
}

pub fn unit_named(name: &str) -> Option<Unit> {
    UNITS.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
}

/// A column's meaning, its unit, and the length that its values are for.
type Parsed = (Option<Meaning>, Option<Unit>, Option<Unit>);

/// The reverse of [`Column::word`].
pub fn parse(word: &str, of_branches: bool) -> Result<Parsed, String> {
    let word = word.trim().to_lowercase();
    let (name, unit) = word.split_once(':').unwrap_or((&word, ""));
    let meaning = names(of_branches).iter().find(|entry| entry.1 == name).map(|entry| entry.0);
    if meaning.is_none() && name != "?" {
        return Err(format!("`{name}` is no column; use {}", words(of_branches)));
    }
    let (unit, length) = unit.split_once('/').unwrap_or((unit, ""));
    let per = unit_named(length).filter(|per| per.in_km().is_some() && meaning.is_some_and(Meaning::is_of_a_line));
    if per.is_none() && !length.is_empty() {
        return Err(format!("`{name}` cannot be per `{length}`; R, X and B can be per km, mile or m"));
    }
    let fitting = || UNITS.iter().filter(|entry| meaning.is_some_and(|meaning| meaning.units().contains(&entry.0)));
    match fitting().find(|entry| entry.1 == unit.replace("var", "w")) {
        None if !unit.is_empty() => {
            let known: Vec<&str> = fitting().map(|entry| entry.1).collect();
            Err(format!("`{unit}` is no unit of `{name}`, which takes: {}", known.join(" ")))
        }
        found => Ok((meaning, found.map(|entry| entry.0), per)),
    }
}
