//! An edit as it is typed, shown and saved: `[add] bus N | gen N[#K] | branch N-M[#K]`, then `field=value`s.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::field::Field;
use crate::limits;

/// Buses go by their numbers. The last part picks one of several, counted from 1 in the file's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Bus(u32),
    Generator(u32, Option<usize>),
    Branch([u32; 2], Option<usize>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Edit {
    pub adds: bool,
    pub target: Target,
    pub values: Vec<(Field, f64)>,
}

/// They apply in order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Edits(pub Vec<Edit>);

impl Target {
    fn fields(self) -> &'static [Field] {
        match self {
            Self::Bus(_) => Field::OF_BUS,
            Self::Generator(..) => Field::OF_GENERATOR,
            Self::Branch(..) => Field::OF_BRANCH,
        }
    }

    fn parse(kind: &str, place: &str) -> Option<Self> {
        let (place, which) = match place.split_once('#') {
            Some((place, which)) => (place, Some(which.parse().ok().filter(|&which| which > 0)?)),
            None => (place, None),
        };
        match (kind, place.split_once('-')) {
            ("bus", None) if which.is_none() => Some(Self::Bus(place.parse().ok()?)),
            ("gen" | "generator", None) => Some(Self::Generator(place.parse().ok()?, which)),
            ("branch" | "line", Some((from, to))) => Some(Self::Branch([from.parse().ok()?, to.parse().ok()?], which)),
            _ => None,
        }
    }

    /// Whether it is at this bus, or ends there.
    pub fn touches(self, number: u32) -> bool {
        match self {
            Self::Bus(bus) | Self::Generator(bus, _) => bus == number,
            Self::Branch(ends, _) => ends.contains(&number),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let suffix = |which: Option<usize>| which.map_or(String::new(), |which| format!("#{which}"));
        match *self {
            Self::Bus(bus) => write!(out, "bus {bus}"),
            Self::Generator(bus, which) => write!(out, "gen {bus}{}", suffix(which)),
            Self::Branch([from, to], which) => write!(out, "branch {from}-{to}{}", suffix(which)),
        }
    }
}

impl FromStr for Edit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const FORM: &str =
            "an edit looks like `bus 14 load_mw=60`, `gen 8 setpoint_pu=1.04`, `branch 2-6 status=0` or `add bus 15`";
        let plain =
            text.to_lowercase().replace(['−', '–'], "-").split('=').map(str::trim).collect::<Vec<_>>().join("=");
        let mut words = plain.split_whitespace().peekable();
        let adds = words.next_if_eq(&"add").is_some();
        let target = words.next().zip(words.next()).and_then(|(kind, place)| Target::parse(kind, place)).ok_or(FORM)?;
        let names = || target.fields().iter().map(|field| field.name).collect::<Vec<_>>().join(", ");
        let value = |word: &str| {
            let (name, number) = word.split_once('=').ok_or(FORM)?;
            let field = *target
                .fields()
                .iter()
                .find(|field| field.name == name)
                .ok_or_else(|| format!("{target} has no `{name}`; the choices are {}", names()))?;
            Ok((field, field.check(number.parse().map_err(|_| format!("`{number}` is not a number"))?)?))
        };
        let values = words.map(value).collect::<Result<Vec<_>, String>>()?;
        if values.is_empty() && !adds {
            return Err(format!("it sets nothing; the choices are {}", names()));
        }
        Ok(Self { adds, target, values })
    }
}

impl fmt::Display for Edit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}", if self.adds { "add " } else { "" }, self.target)?;
        self.values.iter().try_for_each(|(field, value)| write!(out, " {}={value}", field.name))
    }
}

impl TryFrom<String> for Edit {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Edit> for String {
    fn from(edit: Edit) -> Self {
        edit.to_string()
    }
}

impl Edits {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Sets one value: in the edit that last set it or that added its target, or else in a new one.
    pub fn set(&mut self, target: Target, field: Field, value: f64) {
        let overlaps = |edit: &&mut Edit| match (edit.target, target) {
            (Target::Generator(a, _), Target::Generator(b, _)) => a == b,
            (Target::Branch([from, to], _), Target::Branch(..)) => target.touches(from) && target.touches(to),
            // A new generator changes its bus's type.
            (Target::Generator(a, _), Target::Bus(b)) => a == b && edit.adds && field.name == "type",
            _ => edit.target == target,
        };
        let decides = |edit: &&mut Edit| edit.adds || edit.values.iter().any(|(old, _)| *old == field);
        match self.0.iter_mut().filter(decides).rfind(overlaps).filter(|edit| edit.target == target) {
            Some(edit) => match edit.values.iter_mut().rfind(|(old, _)| *old == field) {
                Some(entry) => entry.1 = value,
                None => edit.values.push((field, value)),
            },
            None => self.0.push(Edit { adds: false, target, values: vec![(field, value)] }),
        }
    }

    /// Removes an edit and, if it added something, the later ones that need that.
    pub fn remove(&mut self, index: usize) {
        let Edit { adds, target, .. } = self.0.remove(index);
        let needs = |edit: &mut Edit| match (target, edit.target) {
            (Target::Bus(bus), later) => later.touches(bus),
            (Target::Generator(bus, _), Target::Generator(later, _)) => !edit.adds && bus == later,
            (Target::Branch([from, to], _), later @ Target::Branch(..)) => {
                !edit.adds && later.touches(from) && later.touches(to)
            }
            _ => false,
        };
        if adds {
            let _: Vec<Edit> = self.0.extract_if(index.., needs).collect();
        }
    }

    pub(super) fn check_count(&self) -> Result<(), String> {
        if self.0.len() > limits::EDITS { Err(format!("there are more than {} edits", limits::EDITS)) } else { Ok(()) }
    }
}
