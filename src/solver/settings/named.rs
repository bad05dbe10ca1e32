//! Values that are chosen by name.

/// Defines an enum with one name for files and flags, one label for people, and one line of help.
macro_rules! choice {
    ($(#[$meta:meta])* $kind:ident, $what:literal { $($variant:ident = $name:literal, $label:literal, $help:literal;)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
        #[non_exhaustive]
        pub enum $kind {
            $(#[doc = $help] #[serde(rename = $name)] $variant,)+
        }

        impl $crate::solver::Choice for $kind {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            fn label(self) -> &'static str {
                match self { $(Self::$variant => $label,)+ }
            }

            fn help(self) -> &'static str {
                match self { $(Self::$variant => $help,)+ }
            }
        }

        impl std::str::FromStr for $kind {
            type Err = $crate::solver::InvalidSetting;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::solver::parse_choice($what, text)
            }
        }

        impl<'de> serde::Deserialize<'de> for $kind {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                out.pad($crate::solver::Choice::name(*self))
            }
        }
    };
}
pub(crate) use choice;

/// Each other name, with the one that it stands for.
pub const ALIASES: [[&str; 2]; 3] = [["newton", "fem"], ["contraction", "z-plane"], ["lambda-plane", "z-plane"]];

pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [Self];
    fn name(self) -> &'static str;
    fn label(self) -> &'static str;
    fn help(self) -> &'static str;
}

/// A setting with a value that it cannot take. The message says what is allowed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name} is {value}; it must be {allowed}")]
pub struct InvalidSetting {
    pub(crate) name: &'static str,
    pub(crate) value: String,
    pub(crate) allowed: String,
}

pub fn parse_choice<C: Choice>(name: &'static str, text: &str) -> Result<C, InvalidSetting> {
    parse_among(C::ALL, name, text)
}

pub fn parse_among<C: Choice>(all: &[C], name: &'static str, text: &str) -> Result<C, InvalidSetting> {
    let wanted =
        ALIASES.iter().find(|alias| alias[0].eq_ignore_ascii_case(text.trim())).map_or(text.trim(), |alias| alias[1]);
    all.iter().copied().find(|choice| choice.name().eq_ignore_ascii_case(wanted)).ok_or_else(|| {
        let names: Vec<_> = all.iter().map(|choice| choice.name()).collect();
        InvalidSetting { name, value: format!("`{text}`"), allowed: format!("one of {}", names.join(", ")) }
    })
}
