//! Which built-in functions give a mask. `a([1 1])` is the first cell twice, and `a([true true])` is two cells,
//! so a wrong class changes the network in silence.
//!
//! A function of matrices cannot be called until it is listed here, and the tests fail until Octave's answers
//! for it are recorded.

use super::value::Matrix;

/// The class of a function's first result. Any further result is a position or a size.
#[derive(Clone, Copy)]
pub enum Class {
    Numbers,
    Mask,
    /// It moves the cells of its first argument.
    Moved,
    /// It picks cells from both of two arguments, and otherwise from the first.
    Picked,
}

/// `tests/record_octave.py` takes its names from these strings.
const FUNCTIONS: &[(Class, &str)] = &[
    (Class::Moved, "repmat sort"),
    (Class::Picked, "min max"),
    (Class::Mask, "true false logical any all isempty isequal ismember isinf isnan isfinite"),
    (Class::Numbers, "zeros ones Inf inf NaN nan pi eps double size numel length nnz find sum prod mean"),
    (Class::Numbers, "abs sign round floor ceil fix rem mod sqrt exp log log10 hypot power"),
    (Class::Numbers, "sin cos tan asin acos atan atan2 sind cosd tand asind acosd atand deg2rad rad2deg"),
];

pub fn functions() -> impl Iterator<Item = (&'static str, Class)> {
    FUNCTIONS.iter().flat_map(|&(class, names)| names.split(' ').map(move |name| (name, class)))
}

impl Class {
    pub fn of(function: &str) -> Option<Self> {
        functions().find(|(name, _)| *name == function).map(|(_, class)| class)
    }

    pub fn is_mask(self, arguments: &[&Matrix]) -> bool {
        match (self, arguments) {
            (Self::Mask, _) => true,
            (Self::Numbers, _) | (_, []) => false,
            (Self::Picked, [a, b]) => a.logical && b.logical,
            (Self::Moved | Self::Picked, [first, ..]) => first.logical,
        }
    }
}
