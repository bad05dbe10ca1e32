//! What a setting is declared with, and the macro that derives the rest from that.

use std::path::PathBuf;

use super::hand_steps::{HandStep, HandSteps};
use super::named::Choice;
use crate::case::edit::{Edit, Edits};
use crate::solver::rule::formula::Formula;

/// What a number may be.
#[derive(Clone, Copy, Debug)]
pub enum Allowed {
    Any,
    Above(f64),
    AtLeast(f64),
    /// Both ends are left out.
    Between(f64, f64),
    Whole(u64, u64),
}

impl Allowed {
    pub fn holds(self, value: f64) -> bool {
        value.is_finite()
            && match self {
                Self::Any => true,
                Self::Above(least) => value > least,
                Self::AtLeast(least) => value >= least,
                Self::Between(least, most) => least < value && value < most,
                Self::Whole(least, most) => value.fract() == 0.0 && (least as f64..=most as f64).contains(&value),
            }
    }

    /// Completes "it must be".
    pub fn describe(self) -> String {
        match self {
            Self::Any => "a finite number".into(),
            Self::Above(least) => format!("a finite number greater than {least}"),
            Self::AtLeast(least) => format!("a finite number, {least} or more"),
            Self::Between(least, most) => format!("greater than {least} and less than {most}"),
            Self::Whole(least, most) => format!("a whole number from {least} to {most}"),
        }
    }
}

/// The ends of a slider or a sweep, and whether it goes by equal ratios.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub ends: [f64; 2],
    pub log: bool,
}

impl Span {
    pub const fn linear(from: f64, to: f64) -> Self {
        Self { ends: [from, to], log: false }
    }

    pub const fn log(from: f64, to: f64) -> Self {
        Self { ends: [from, to], log: true }
    }

    /// How far along it a value lies, from 0 to 1.
    pub fn part(self, value: f64) -> f64 {
        let [from, to, value] =
            [self.ends[0], self.ends[1], value].map(|value| if self.log { value.ln() } else { value });
        (value - from) / (to - from)
    }
}

/// `S` is the struct of all the settings.
pub struct Declaration<S> {
    pub label: &'static str,
    /// What a symbol stands for, in a few plain words.
    pub meaning: &'static str,
    pub unit: &'static str,
    pub help: &'static str,
    /// The default in words, where that depends on the other settings.
    pub usually: &'static str,
    pub allowed: Allowed,
    /// A number without one is typed.
    pub slider: Option<Span>,
    /// The usual sweep over it, and its count. Counts of 2ⁿ + 1 keep both ends in every coarser level.
    pub sweep: Option<(Span, usize)>,
    /// Whether the window always shows it. The others are folded away.
    pub prominent: bool,
    /// The first experiment format that has it.
    pub format: u32,
    /// How a legend says it, if not as `label = value`.
    pub phrase: Option<fn(&S) -> String>,
}

impl<S> Declaration<S> {
    pub const fn new(label: &'static str, help: &'static str) -> Self {
        Self {
            label,
            meaning: "",
            unit: "",
            help,
            usually: "",
            allowed: Allowed::Any,
            slider: None,
            sweep: None,
            prominent: false,
            format: 1,
            phrase: None,
        }
    }
}

/// The name, label and help of a choice.
pub type Entry = [&'static str; 3];

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number,
    /// On if its flag is given.
    Switch,
    Choice(Vec<Entry>),
    /// A formula or a path.
    Text,
    /// Its flag is repeated, and its text has a line for each entry.
    List,
}

/// The type of a setting. Flags, controls and commands all handle it as text, and `None` is "not set".
pub trait Value: Sized {
    const OPTIONAL: bool = false;

    fn kind() -> Kind {
        Kind::Number
    }

    fn text(&self) -> Option<String>;
    fn from_text(text: Option<&str>) -> Option<Self>;
}

impl Value for f64 {
    fn text(&self) -> Option<String> {
        Some(if *self == 0.0 || (1e-4..1e15).contains(&self.abs()) { self.to_string() } else { format!("{self:e}") })
    }

    fn from_text(text: Option<&str>) -> Option<Self> {
        text?.parse().ok()
    }
}

macro_rules! whole_numbers {
    ($($kind:ty)+) => {$(
        impl Value for $kind {
            fn text(&self) -> Option<String> {
                Some(self.to_string())
            }

            fn from_text(text: Option<&str>) -> Option<Self> {
                text?.parse().ok()
            }
        }
    )+};
}
whole_numbers!(usize u64);

impl Value for bool {
    fn kind() -> Kind {
        Kind::Switch
    }

    fn text(&self) -> Option<String> {
        self.then(String::new)
    }

    fn from_text(text: Option<&str>) -> Option<Self> {
        Some(text.is_some())
    }
}

impl Value for Edits {
    fn kind() -> Kind {
        Kind::List
    }

    fn text(&self) -> Option<String> {
        (!self.is_empty()).then(|| self.0.iter().map(Edit::to_string).collect::<Vec<_>>().join("\n"))
    }

    fn from_text(text: Option<&str>) -> Option<Self> {
        text.unwrap_or_default().lines().map(|line| line.parse().ok()).collect::<Option<_>>().map(Self)
    }
}

impl Value for HandSteps {
    fn kind() -> Kind {
        Kind::List
    }

    fn text(&self) -> Option<String> {
        (!self.all().is_empty()).then(|| self.all().iter().map(HandStep::to_string).collect::<Vec<_>>().join("\n"))
    }

    fn from_text(text: Option<&str>) -> Option<Self> {
        text.unwrap_or_default().lines().map(|line| line.parse().ok()).collect::<Option<Vec<_>>>().map(Self::from)
    }
}

impl Value for Formula {
    fn kind() -> Kind {
        Kind::Text
    }

    fn text(&self) -> Option<String> {
        Some(self.to_string())
    }

    fn from_text(text: Option<&str>) -> Option<Self> {
        text?.parse().ok()
    }
}

impl Value for PathBuf {
    fn kind() -> Kind {
        Kind::Text
    }

    fn text(&self) -> Option<String> {
        Some(self.display().to_string())
    }

    fn from_text(text: Option<&str>) -> Option<Self> {
        text.map(Self::from)
    }
}

impl<C: Choice> Value for C {
    fn kind() -> Kind {
        Kind::Choice(C::ALL.iter().map(|choice| [choice.name(), choice.label(), choice.help()]).collect())
    }

    fn text(&self) -> Option<String> {
        Some(self.name().into())
    }

    fn from_text(text: Option<&str>) -> Option<Self> {
        super::named::parse_choice("", text?).ok()
    }
}

impl<V: Value> Value for Option<V> {
    const OPTIONAL: bool = true;

    fn kind() -> Kind {
        V::kind()
    }

    fn text(&self) -> Option<String> {
        self.as_ref()?.text()
    }

    fn from_text(text: Option<&str>) -> Option<Self> {
        text.map_or(Some(None), |_| V::from_text(text).map(Some))
    }
}

/// Defines `Settings`, a `Key` for each field, and `Given`, which holds the keys that a file gives.
macro_rules! settings {
    ($($(#[$doc:meta])+ $visibility:vis $field:ident: $kind:ty = $default:expr, $key:ident $flag:literal $declaration:expr;)+) => {
        /// The method, its parameters and the start. The defaults are the paper's.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Settings {
            $($(#[$doc])+ $visibility $field: $kind,)+
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        /// A key that format 1 lacks is written only when it is needed.
        impl serde::Serialize for Settings {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeStruct;
                let written = |key: Key| key.declaration().format == 1 || !key.is_default(self);
                let count = Key::ALL.iter().filter(|&&key| written(key)).count();
                let mut out = serializer.serialize_struct("Settings", count)?;
                $(if written(Key::$key) {
                    out.serialize_field(stringify!($field), &self.$field)?;
                })+
                out.end()
            }
        }

        #[derive(Default, serde::Deserialize)]
        #[serde(default, rename = "Settings")]
        pub struct Given {
            $(#[serde(deserialize_with = "crate::solver::settings::declaration::present")] pub $field: Option<$kind>,)+
        }

        impl Given {
            pub fn over(self, base: Settings) -> Settings {
                Settings { $($field: self.$field.unwrap_or(base.$field),)+ }
            }
        }

        /// Names a setting.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
        pub enum Key {
            $(#[serde(rename = $flag)] $key,)+
        }

        /// Its name is its flag.
        impl Choice for Key {
            const ALL: &'static [Self] = &[$(Self::$key),+];

            fn name(self) -> &'static str {
                match self { $(Self::$key => $flag,)+ }
            }

            fn label(self) -> &'static str {
                self.declaration().label
            }

            fn help(self) -> &'static str {
                self.declaration().help
            }
        }

        impl Key {
            pub fn declaration(self) -> Declaration<Settings> {
                match self { $(Self::$key => $declaration,)+ }
            }

            /// Its key in a file.
            pub fn field(self) -> &'static str {
                match self { $(Self::$key => stringify!($field),)+ }
            }

            pub fn kind(self) -> Kind {
                match self { $(Self::$key => <$kind>::kind(),)+ }
            }

            pub fn is_optional(self) -> bool {
                match self { $(Self::$key => <$kind>::OPTIONAL,)+ }
            }

            pub fn text(self, settings: &Settings) -> Option<String> {
                match self { $(Self::$key => settings.$field.text(),)+ }
            }

            /// Sets this field alone. `None` if the text is not of its type.
            pub fn assign(self, settings: &mut Settings, text: Option<&str>) -> Option<()> {
                match self { $(Self::$key => settings.$field = Value::from_text(text)?,)+ }
                Some(())
            }
        }
    };
}
pub(crate) use settings;

/// Unlike serde's own way with an `Option`, this leaves the handling of "none" to the field's type.
pub fn present<'a, D: serde::Deserializer<'a>, T: serde::Deserialize<'a>>(from: D) -> Result<Option<T>, D::Error> {
    T::deserialize(from).map(Some)
}
