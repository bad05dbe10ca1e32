//! The order of the evidence for a reading: the user's answers, the file's words, its layout, and its numbers' size.

use super::answers::{Answers, Topic};
use super::block::Block;
use super::column::{Column, Meaning, Unit};
use super::draft::Draft;
use super::reading::Reading;
use super::role::Role;
use super::sense;
use crate::case::Case;

/// What the layout of Saadat's *Power System Analysis* implies, and for which table.
const SAADATS: [(Topic, &str, Role); 4] = [
    (Topic::Power, "mw", Role::Buses),
    (Topic::Type1, "slack", Role::Buses),
    (Topic::Impedance, "pu", Role::Branches),
    (Topic::Charging, "half", Role::Branches),
];

/// The file's words are doubted only if its numbers are this much further from fitting than would doubt a layout.
const TRUST_IN_WORDS: f64 = 10.0;

impl Reading<'_> {
    /// By the file's titles and comments. There are several where those disagree.
    pub(super) fn said(&self, topic: Topic) -> Vec<&str> {
        let mut said: Vec<&str> =
            self.files().flat_map(|file| &file.said).filter(|said| said.0 == topic).map(|said| &*said.1).collect();
        said.sort_unstable();
        said.dedup();
        said
    }

    fn implied(&self, topic: Topic) -> Option<&'static str> {
        let is_per_length = |column: &Column| column.meaning == Some(Meaning::Charging) && column.per.is_some();
        if topic == Topic::Charging && self.tables.iter().flat_map(|table| &table.columns).any(is_per_length) {
            return Some("total");
        }
        let (_, answer, role) = SAADATS.into_iter().find(|entry| entry.0 == topic)?;
        self.first(role)?.block.is_saadats.then_some(answer)
    }

    /// By the user. A proposal that is still to be filled in is none.
    pub(super) fn given(&self, topic: Topic) -> Option<&str> {
        self.answers.to(topic).filter(|&answer| answer != "?")
    }

    /// `None` if nothing gives one, or if the file gives two.
    pub fn answer(&self, topic: Topic) -> Option<&str> {
        let said = if topic == Topic::Type1 { Vec::new() } else { self.said(topic) };
        match (self.given(topic), &said[..]) {
            (Some(answer), _) | (None, &[answer]) => Some(answer),
            (None, []) => self.implied(topic),
            (None, _) => None,
        }
    }

    /// The heading's, or else the one for all of its kind.
    pub fn unit_of(&self, column: &Column) -> Option<Unit> {
        column.unit.or(match (column.meaning?, self.power, self.in_ohms) {
            (Meaning::R | Meaning::X | Meaning::Z, _, true) => Some(Unit::Ohm),
            (meaning, _, true) if meaning.is_charging() => Some(Unit::Siemens),
            (meaning, power, _) => power.filter(|_| meaning.is_power()),
        })
    }

    /// The length that its values are for, if they are not for the whole line.
    pub fn per_length(&self, column: &Column) -> Option<Unit> {
        let follows_the_rest = self.per_km
            && column.unit.is_none()
            && self.unit_of(column).is_some_and(|unit| matches!(unit, Unit::Ohm | Unit::Siemens));
        column.per.or(follows_the_rest.then_some(Unit::Km))
    }

    /// Whether the loads fit the reactances only in another unit than the file's words or its layout give.
    pub(super) fn numbers_deny_the_power(&self, case: &Case) -> bool {
        let units = [(Unit::Pu, case.base_mva), (Unit::Mega, 1.0), (Unit::Kilo, 1e-3)];
        let Some((_, own)) = units.into_iter().find(|unit| Some(unit.0) == self.power) else { return false };
        let leeway = if self.said(Topic::Power).is_empty() { 1.0 } else { TRUST_IN_WORDS };
        !sense::loads_fit(case, 1.0, leeway) && units.iter().any(|(_, size)| sense::loads_fit(case, size / own, 1.0))
    }

    /// Whether a heading or a remark says that this table of Saadat's is not in his units.
    fn has_other_units(&self, role: Role) -> bool {
        let Some(table) = self.first(role).filter(|table| table.block.is_saadats) else { return false };
        let is_other = |column: &Column| match column.meaning {
            Some(Meaning::TotalCharging) => true,
            Some(meaning) if meaning.is_power() => column.unit.is_some_and(|unit| unit != Unit::Mega),
            Some(Meaning::R | Meaning::X) => column.unit.is_some_and(|unit| unit != Unit::Pu),
            _ => column.unit == Some(Unit::Radian),
        };
        table.columns.iter().any(|column| is_other(column) && table.block.has_values(column.index))
            || SAADATS.iter().any(|&(topic, his, own)| own == role && self.answer(topic) != Some(his))
    }
}

impl Draft {
    /// For a script that has Saadat's names, and gives this case when it is run as his: whether anything speaks
    /// against that.
    pub fn departs_from_saadat(&self, answers: &Answers, case: &Case) -> bool {
        let Ok(reading) = Reading::new(self, answers) else { return true };
        let has_other_columns = |block: &Block| match (&*block.page, block.headings.len()) {
            ("busdata", 11) => !block.is_saadats && block.values(1).any(|code| code == 1.0),
            ("linedata", 6) => !block.fits_saadat(),
            _ => false,
        };
        let is_overruled = answers.describe_tables()
            || SAADATS.iter().any(|&(topic, his, _)| answers.to(topic).is_some_and(|answer| answer != his))
            || answers.number(Topic::BaseMva).is_some_and(|base| base != case.base_mva)
            || answers.to(Topic::SlackBus).or(answers.to(Topic::PvBuses)).is_some();
        // Where a statement changes a matrix, the words are about it as it was typed.
        let is_as_typed = |name: &str| !self.files[0].changed.iter().any(|changed| changed == name);
        is_overruled
            || self.blocks.iter().any(has_other_columns)
            || !reading.legend_agrees_with(Some("slack"))
            || is_as_typed("busdata") && reading.has_other_units(Role::Buses)
            || is_as_typed("linedata") && reading.has_other_units(Role::Branches)
            || answers.to(Topic::Power).is_none()
                && !sense::loads_fit(case, 1.0, 1.0)
                && sense::loads_fit(case, case.base_mva, 1.0)
                && reading.said(Topic::Power) != ["mw"]
    }

    /// For each column of this matrix, the sum of the sizes of its values as they were typed.
    pub fn typed_sizes(&self, matrix: &str) -> Vec<f64> {
        let Some(block) = self.blocks.iter().rfind(|block| block.page == matrix) else { return Vec::new() };
        block.headings.iter().map(|heading| block.values(heading.index).map(f64::abs).sum()).collect()
    }
}
