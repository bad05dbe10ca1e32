//! Colours by meaning. The methods' are Okabe and Ito's, which stay apart under colour blindness.

use super::look::palette;
use crate::experiment::Theme;
use crate::solver::Method;
use crate::study::run::summary::{Outcome, Verdict};

pub type Rgb = [u8; 3];

/// Further solutions repeat the colours of the first.
pub const BASIN_HUES: u8 = 5;

/// On a light page and on a dark one. The first are the furthest from one another, and from the default method's blue.
const PINS: [[u32; 2]; 12] = [
    [0xaa3399, 0xe070d0],
    [0x228833, 0x5fcf70],
    [0xb8860b, 0xe8c040],
    [0x555555, 0xbbbbbb],
    [0x1fa8a0, 0x50e0d8],
    [0x7a3b10, 0xc08850],
    [0xee6677, 0xff9aa8],
    [0x5a3fc0, 0xa898ff],
    [0x88a020, 0xb8d050],
    [0x801040, 0xd05080],
    [0x104848, 0x58a0a0],
    [0xa090b0, 0x887898],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Paper,
    Panel,
    Text,
    Muted,
    Axis,
    Rule,
    Accent,
    /// The number picks a tone, for further runs of one method.
    Method(Method, u8),
    /// A pinned run's own, by its number from 1.
    Pin(u8),
    Good,
    Warning,
    Bad,
    /// From cheap to dear.
    Cost(u8),
    /// From cool to hot.
    Heat(u8),
    Level(Ramp, u8),
    Outcome(Outcome),
    Verdict(Verdict),
    /// The same, pale enough for a large area.
    VerdictArea(Verdict),

    /// A solution's number, and a shade from cheap to dear. Pale, so that paths show over it.
    Basin(u8, u8),
}

/// Each is plain grey where nothing is the matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ramp {
    Size,
    /// Grey in the middle.
    Signed,
    Strain,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ColourBar {
    pub title: String,
    pub ramp: Ramp,
    /// At even steps, from one end to the other.
    pub ticks: Vec<String>,
}

fn rgb(hex: u32) -> Rgb {
    let [_, red, green, blue] = hex.to_be_bytes();
    [red, green, blue]
}

fn mix(from: Rgb, to: Rgb, part: f32) -> Rgb {
    [0, 1, 2].map(|i| (f32::from(from[i]) * (1.0 - part) + f32::from(to[i]) * part).round() as u8)
}

fn ramp(stops: &[u32], level: u8) -> Rgb {
    let place = f32::from(level) / 256.0 * (stops.len() - 1) as f32;
    mix(rgb(stops[place as usize]), rgb(stops[place as usize + 1]), place.fract())
}

impl Colour {
    pub fn of(method: Method) -> Self {
        Self::Method(method, 0)
    }

    /// `number` is from [`Experiment::pin_colour`](crate::experiment::Experiment::pin_colour).
    pub fn of_pin(method: Method, number: u8) -> Self {
        if number == 0 { Self::of(method) } else { Self::Pin(number) }
    }

    pub fn rgb(self, theme: Theme) -> Rgb {
        let themed = |light, dark| rgb(if theme == Theme::Light { light } else { dark });
        let of = |[light, dark]: [u32; 2]| themed(light, dark);
        match self {
            Self::Paper => of(palette::PAPER),
            Self::Panel => of(palette::PANEL),
            Self::Text => of(palette::TEXT),
            Self::Muted => of(palette::MUTED),
            Self::Axis => of(palette::AXIS),
            Self::Rule => of(palette::RULE),
            Self::Accent => of(palette::ACCENT),
            Self::Good => of(palette::GOOD),
            Self::Warning => of(palette::WARNING),
            Self::Bad => of(palette::BAD),
            Self::Method(method, tone) => {
                let pure = of(method.definition().colours());
                let (towards, part) = [(Self::Text, 0.0), (Self::Text, 0.5), (Self::Paper, 0.42), (Self::Text, 0.82)]
                    [usize::from(tone % 4)];
                mix(pure, towards.rgb(theme), part)
            }
            Self::Pin(number) => of(PINS[(usize::from(number) + PINS.len() - 1) % PINS.len()]),
            Self::Verdict(Verdict::Converged) => Self::Good.rgb(theme),
            Self::Verdict(Verdict::TooSlow) => themed(0xd9940a, 0xf0b53c),
            Self::Verdict(Verdict::Lost) => themed(0xb02a14, 0xf0604a),
            Self::Verdict(Verdict::OtherSolution) => themed(0xb04fa8, 0xd58ac0),
            Self::Verdict(Verdict::Unfinished) => themed(0xb4b8bf, 0x5c616a),
            Self::VerdictArea(Verdict::Unfinished) => Self::Verdict(Verdict::Unfinished).rgb(theme),
            Self::VerdictArea(verdict) => mix(Self::Verdict(verdict).rgb(theme), Self::Paper.rgb(theme), 0.35),
            Self::Cost(level) => ramp(&[0xe8f6c0, 0x8fd3b8, 0x35a6c2, 0x2460a8, 0x1b2a78], level),
            Self::Heat(level) => ramp(&[0x4f8fd0, 0x8a76c4, 0xc45f9b, 0xe8603c, 0xf5b400], level),
            Self::Level(kind, level) => {
                let stops: &[u32] = match (kind, theme) {
                    (Ramp::Size, Theme::Light) => &[0xb9bdc4, 0xe6c36a, 0xee8a2c, 0xc92f26, 0x5c0a2a],
                    (Ramp::Size, Theme::Dark) => &[0x50555e, 0x7d4f9a, 0xd2506a, 0xf79a3c, 0xfdf0a0],
                    (Ramp::Signed, Theme::Light) => &[0x0a2f6b, 0x2f7fc4, 0xb9bdc4, 0xdf6b3c, 0x7a0c1e],
                    (Ramp::Signed, Theme::Dark) => &[0xb4e6ff, 0x3a8fdc, 0x5a5f68, 0xe2683c, 0xffd9a0],
                    (Ramp::Strain, Theme::Light) => &[0xb9bdc4, 0x3fae95, 0x5a4fb0, 0xc0148c],
                    (Ramp::Strain, Theme::Dark) => &[0x50555e, 0x2fae95, 0x9a8cff, 0xff6ad0],
                };
                ramp(stops, level)
            }
            Self::Outcome(outcome) => match outcome {
                Outcome::Converged => Self::Good.rgb(theme),
                Outcome::OtherSolution => rgb(0xd58ac0),
                Outcome::Diverged => rgb(0xa82a14),
                Outcome::Singular => rgb(0x4a2c1a),
                Outcome::Stalled => rgb(0xf0a030),
                Outcome::MaxIterations | Outcome::Cancelled => themed(0x9a9a9a, 0x707070),
            },
            Self::Basin(solution, shade) => {
                const OTHERS: [u32; BASIN_HUES as usize] = [0xe8a030, 0xc870b0, 0x70b050, 0xd86050, 0x9080d8];
                let hue = solution.checked_sub(1).map_or(0x4c9cc8, |other| OTHERS[usize::from(other) % OTHERS.len()]);
                let (least, range) = if theme == Theme::Light { (0.18, 0.55) } else { (0.25, 0.3) };
                mix(Self::Paper.rgb(theme), rgb(hue), least + range * f32::from(shade) / 255.0)
            }
        }
    }
}

/// Where `value` lies between two costs, on a log scale from 0 to 255.
pub fn level(value: f64, [low, high]: [f64; 2]) -> u8 {
    (255.0 * (value / low).ln() / (high / low).ln()) as u8
}
