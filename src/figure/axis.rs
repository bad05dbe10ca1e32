//! An axis with its range and ticks. A *position* is a value, or its log₁₀ on a log axis.

use crate::formatting;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axis {
    pub label: String,
    pub log: bool,
    /// Whether only whole numbers make sense.
    pub whole: bool,
    /// In positions.
    pub range: [f64; 2],
    /// What stands at 0, 1, 2 and so on, for an axis that is a list.
    pub names: Vec<String>,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: false, whole: false, range: [0.0, 1.0], names: Vec::new() }
    }

    pub fn log(label: impl Into<String>) -> Self {
        Self { log: true, ..Self::linear(label) }
    }

    pub fn counting(label: impl Into<String>) -> Self {
        Self { whole: true, ..Self::linear(label) }
    }

    pub fn between(self, from: f64, to: f64) -> Self {
        let [from, to] = [from, to].map(|value| self.position(value));
        Self { range: usable([from.min(to), from.max(to)]), ..self }
    }

    pub fn position(&self, value: f64) -> f64 {
        if self.log { if value <= 0.0 { f64::NEG_INFINITY } else { value.log10() } } else { value }
    }

    pub fn value(&self, position: f64) -> f64 {
        if self.log { 10f64.powf(position) } else { position }
    }

    /// Holds the finite values, with a margin.
    pub fn fit(&mut self, values: impl IntoIterator<Item = f64>) {
        let positions = values.into_iter().map(|value| self.position(value)).filter(|position| position.is_finite());
        let extremes =
            positions.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], at| [low.min(at), high.max(at)]);
        let [low, high] = usable(extremes);
        let margin = (0.08 * (high - low)).max(if self.log { 0.15 } else { 0.0 });
        self.range = [low - margin, high + margin];
    }

    /// Adds this part of the range at each end.
    pub fn widen(&mut self, part: f64) {
        let [low, high] = self.range;
        self.range = [low - part * (high - low), high + part * (high - low)];
    }

    /// Round positions within `range`, no more than about `most` of them.
    pub fn ticks(&self, [low, high]: [f64; 2], most: f64) -> Vec<f64> {
        let multiples = |low: f64, high: f64, least: f64| {
            let wanted = ((high - low) / most.max(2.5)).max(least);
            let decade = 10f64.powf(wanted.log10().floor());
            let step = decade * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= wanted).unwrap_or(10.0);
            (0..200)
                .map(move |index| ((low / step).ceil() + f64::from(index)) * step)
                .take_while(move |&tick| tick <= high)
        };
        match high - low {
            _ if !self.log => multiples(low, high, f64::from(u8::from(self.whole))).collect(),
            ..0.8 => multiples(self.value(low), self.value(high), 0.0).map(f64::log10).collect(),
            decades if decades < 2.0 || 3.0 * decades < most.min(9.0) => {
                let within = |decade: f64| [1.0, 2.0, 5.0].map(|factor: f64| decade + factor.log10());
                multiples(low.floor(), high, 1.0).flat_map(within).filter(|tick| (low..=high).contains(tick)).collect()
            }
            _ => multiples(low, high, 1.0).collect(),
        }
    }

    pub fn tick_label(&self, position: f64) -> String {
        if !self.names.is_empty() {
            let name = if position < 0.0 { None } else { self.names.get(position as usize) };
            return name.cloned().unwrap_or_default();
        }
        match self.log && position.fract() == 0.0 && !(-2.0..=3.0).contains(&position) {
            true => formatting::power_of_ten(position as i32),
            false => formatting::typeset_to(self.value(position), 7),
        }
    }
}

/// A range that has some width, and that single precision can draw.
pub fn usable([low, high]: [f64; 2]) -> [f64; 2] {
    if low.partial_cmp(&high).is_none_or(|order| order.is_gt()) {
        return [0.0, 1.0];
    }
    let [low, high] = [low, high].map(|end| end.clamp(-1e30, 1e30));
    let least = if low == high { 0.02 } else { 1e-5 } * low.abs().max(high.abs()).max(1.0);
    if high - low >= least { [low, high] } else { [-0.5, 0.5].map(|part| low.midpoint(high) + part * least) }
}
