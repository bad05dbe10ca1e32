//! What a reading leaves open that could change the answer.

use super::answers::{AND, Answers, Topic};
use super::block::{Block, Origin};
use super::coding::Coding;
use super::column::Meaning::{self, *};
use super::column::{Column, Unit};
use super::reading::{Reading, Table};
use super::role::Role;
use super::{neighbours, sense};
use crate::formatting::{self, typeset};

#[derive(Clone, Debug)]
pub struct Question {
    pub topic: Topic,
    pub asks: String,
    /// What the file supports, for the user to correct. It has `?` where the file shows nothing.
    pub proposal: String,
    pub is_open: bool,
    /// What earlier releases took, where they did not ask.
    pub former: Option<String>,
}

fn quoted(table: &Table, column: &Column) -> String {
    let position = table.columns.iter().position(|other| other.index == column.index).unwrap_or(0) + 1;
    if column.heading.is_empty() { format!("{position}") } else { format!("`{}`", column.heading) }
}

impl Reading<'_> {
    fn lacks(&self, meanings: &[Meaning]) -> bool {
        !self.tables.iter().any(|table| table.has_any(meanings))
    }

    /// Whether leaving out a column that is not understood could change the answer.
    pub fn is_in_doubt(&self, table: &Table, column: &Column) -> bool {
        let values = table.block.values(column.index);
        // A count or a rating may only describe a branch whose values already take it in.
        let remarks = &table.block.remarks;
        match column.meaning.filter(|_| !table.is_stated) {
            Some(Circuits) => {
                return !["per circuit", "each circuit", "one circuit"].iter().any(|words| remarks.contains(words))
                    && values.clone().any(|count| count != 1.0);
            }
            Some(OwnBase) => {
                return !table.block.speaks_of_own_ratings()
                    && values.clone().any(|mva| mva != 0.0 && Some(mva) != self.base_mva());
            }
            _ => {}
        }
        if column.meaning.is_some() || !table.block.has_values(column.index) {
            return false;
        }
        if table.is_stated || column.heading.is_empty() || table.block.is_headed_as_branches().is_none() {
            return true;
        }
        let is_near_one = values.clone().all(|value| value == 0.0 || (0.8..=1.2).contains(&value))
            && values.clone().any(|value| value != 1.0);
        if table.of_branches() {
            let could_be_missing = !table.has_any(&[R, Z]) || !table.has_any(&[Charging, TotalCharging, HalfCharging]);
            let is_small = values.clone().all(|value| value.abs() < 1.0);
            let may_be_a_count = values.clone().all(|value| [1.0, 2.0, 3.0, 4.0].contains(&value))
                && values.clone().any(|value| value == 1.0)
                && values.clone().filter(|&value| value > 1.0).count() > 0
                && !table.block.counts_its_rows(column.index);
            let may_be_a_base = matches!(column.unit, Some(Unit::Mega | Unit::Kilo))
                && neighbours::looks_like_transformers(table.block)
                || table.block.speaks_of_own_ratings();
            may_be_a_count
                || may_be_a_base && !table.has_any(&[OwnBase])
                || is_near_one && !table.has_any(&[Tap, Status])
                || !table.has_any(&[X, Z])
                || could_be_missing
                    && (is_small
                        || column.heading.to_lowercase().contains("var")
                        || column.unit.is_some_and(|unit| unit != Unit::Mega))
                || matches!(column.unit, Some(Unit::Degree | Unit::Radian)) && !table.has_any(&[Shift])
        } else {
            let has_fractions = values.clone().any(|value| value.fract() != 0.0);
            let heading = column.heading.to_lowercase();
            // Equipment stands at some of the buses, while an area or a coordinate belongs to each.
            let is_at_some_buses = values.clone().filter(|&value| value != 0.0).count() < table.block.rows().count()
                && values.clone().any(|value| value != 0.0 && value != 1.0);
            is_at_some_buses
                || ["var", "react", "cap", "shunt", "compens", "inject", "power"]
                    .iter()
                    .any(|word| heading.contains(word))
                || matches!(column.unit, Some(Unit::Mega | Unit::Kilo))
                || column.unit == Some(Unit::Pu) && !is_near_one
                || is_near_one && has_fractions && self.lacks(&[Magnitude])
                || [[LoadP, PlainP], [LoadQ, PlainQ], [GenerationP, PlainP]].iter().any(|needed| self.lacks(needed))
        }
    }

    fn about_tables(&self, role: Role) -> Option<Question> {
        let name = role.keys()[0];
        let proposal = self.names_of(role);
        let others = self.rivals.iter().filter(|rival| rival.0 == role && self.table_of(rival.1).is_none());
        let others: Vec<String> = others.map(|rival| format!("`{}`", rival.1.label)).collect();
        let asks = match self.first(role) {
            None => format!("Which table holds the {name}? It may be in another file."),
            Some(_) if !others.is_empty() => {
                format!("Which table holds the {name}: `{proposal}` alone, or {} too or instead?", others.join(", "))
            }
            Some(_) if self.rivals.iter().any(|rival| rival.0 == role) => format!("Does `{proposal}` hold the {name}?"),
            Some(_) if role == Role::Branches && self.answers.to(Topic::Tables(role)).is_none() => {
                let cut_off = Some(sense::cut_off(&self.sketch().ok()?)).filter(|buses| !buses.is_empty())?;
                let asks = format!(
                    "With `{proposal}` alone, no branch joins {} to the rest. Does another table hold more branches?",
                    formatting::buses(&cut_off)
                );
                return Some(Question {
                    topic: Topic::Tables(role),
                    asks,
                    proposal: format!("{proposal}{AND}?"),
                    is_open: true,
                    former: Some(proposal),
                });
            }
            Some(_) => return None,
        };
        let proposal =
            self.first(role).map_or("NAME".into(), |first| self.with_the_neighbours(role, first.block, proposal));
        Some(Question { topic: Topic::Tables(role), asks, proposal, is_open: true, former: None })
    }

    /// `proposal` names the tables that are chosen so far. Nothing shows which of several neighbours is meant, unless one
    /// holds the transformers that another lacks.
    fn with_the_neighbours(&self, role: Role, chosen: &Block, mut proposal: String) -> String {
        let others = self
            .rivals
            .iter()
            .filter(|(own, block)| *own == role && block.origin == Origin::Beside && self.table_of(block).is_none());
        for (_, other) in others {
            let are_apart = neighbours::pairs(chosen)
                .zip(neighbours::pairs(other))
                .is_some_and(|(one, other)| one.is_disjoint(&other));
            if !(role == Role::Branches
                && are_apart
                && neighbours::looks_like_transformers(chosen) != neighbours::looks_like_transformers(other))
            {
                return "?".into();
            }
            proposal = format!("{proposal}{AND}{}", other.label);
        }
        proposal
    }

    fn about_columns(&self, table: &Table) -> Option<Question> {
        let doubted = table.columns.iter().filter(|column| self.is_in_doubt(table, column));
        let doubted: Vec<String> = doubted.map(|column| quoted(table, column)).collect();
        let is_twice = |column: &&Column| {
            column
                .meaning
                .filter(|&meaning| meaning != Other)
                .and_then(|meaning| table.column(meaning))
                .is_some_and(|first| first.index != column.index)
        };
        let needed: &[&[Meaning]] = match table.role {
            Role::Branches => &[&[From, Ends], &[To, Ends], &[X, Z, SeriesB, SeriesY]],
            Role::Buses => &[],
            _ => &[&[Bus]],
        };
        let label = &table.block.label;
        let asks = match (
            &doubted[..],
            table.columns.iter().find(is_twice),
            needed.iter().find(|needed| !table.has_any(needed)),
        ) {
            ([one], ..) if table.column(Circuits).is_some_and(|column| self.is_in_doubt(table, column)) => {
                format!("Does the column {one} of `{label}` count parallel circuits, each with the values of its row?")
            }
            ([one], ..) if table.column(OwnBase).is_some_and(|column| self.is_in_doubt(table, column)) => {
                format!("Are the impedances of `{label}` in per unit of the rating in its column {one}?")
            }
            ([one], ..) => format!("What is the column {one} of `{label}`?"),
            ([_, _, ..], ..) => format!("What are the columns {} of `{label}`?", doubted.join(", ")),
            (_, Some(twice), _) => format!(
                "The column {} of `{label}` means the same as an earlier one. What is each?",
                quoted(table, twice)
            ),
            (_, _, Some(needed)) => format!("Which column of `{label}` is {}?", needed[0].label()),
            _ if !table.is_stated && table.block.is_headed_as_branches() != Some(table.of_branches()) => {
                format!("Are these the columns of `{label}`?")
            }
            _ => return None,
        };
        let (proposal, former) = (self.columns_of(table.role), Some(self.columns_with(table.role, |_| "-".into())));
        Some(Question { topic: Topic::Columns(table.role), asks, proposal, is_open: true, former })
    }

    fn about_types(&self) -> Option<Question> {
        let (codes, known) = (self.codes(), self.known_codes());
        let is_inferred = self.coding() == Some(Coding::Infer);
        let (asks, is_open) = match codes.is_empty() || is_inferred {
            true => (
                "No column gives the bus types. Is the first bus the slack, and each that generates PV?".into(),
                !is_inferred,
            ),
            false => (format!("What do the bus types {} mean?", codes.join(", ")), known.len() < codes.len()),
        };
        self.first(Role::Buses).map(|_| Question {
            topic: Topic::Types,
            asks,
            proposal: self.proposed_coding().to_string(),
            is_open,
            former: Some("slack:1,pv:2,pq:0".into())
                .filter(|_| self.first(Role::Buses).is_some_and(|table| table.block.is_saadats)),
        })
    }

    /// Those that the tables raise, answered or not.
    pub fn questions(&self) -> Vec<Question> {
        let mut questions: Vec<Question> =
            [Role::Buses, Role::Branches].into_iter().filter_map(|role| self.about_tables(role)).collect();
        questions.extend(self.tables.iter().filter_map(|table| self.about_columns(table)));
        questions.extend(self.about_types());
        let columns =
            self.tables.iter().flat_map(|table| table.columns.iter().map(move |column| (table.block, column)));
        let filled: Vec<_> = columns
            .filter(|(block, column)| block.has_values(column.index))
            .filter_map(|(block, column)| Some((block, column, column.meaning?)))
            .collect();
        let any = |holds: &dyn Fn(Meaning, Option<Unit>) -> bool| {
            filled.iter().any(|&(_, column, meaning)| holds(meaning, self.unit_of(column)))
        };
        let largest = |wanted: &dyn Fn(Meaning) -> bool| {
            let bare = filled.iter().filter(|(_, column, meaning)| wanted(*meaning) && column.unit.is_none());
            bare.flat_map(|(block, column, _)| block.values(column.index)).map(f64::abs).reduce(f64::max)
        };
        let mut ask = |topic: Topic, asks: &str, proposal: &str, is_known: bool| {
            let is_open = !is_known && self.given(topic).is_none();
            let former = [
                (Topic::Power, "mw"),
                (Topic::Impedance, "pu"),
                (Topic::Charging, "half"),
                (Topic::BothEnds, "parallel"),
            ];
            let former = former.into_iter().find(|entry| entry.0 == topic).map(|entry| entry.1.into());
            questions.push(Question { topic, asks: asks.into(), proposal: proposal.into(), is_open, former });
        };
        if let Some(most) = largest(&Meaning::is_power) {
            let is_small = largest(&|meaning| matches!(meaning, LoadP | LoadS | PlainP)).unwrap_or(most) < 10.0
                && !any(&|meaning, unit| meaning.is_power() && unit == Some(Unit::Mega));
            let is_denied = || {
                self.given(Topic::Power).is_none() && self.sketch().is_ok_and(|case| self.numbers_deny_the_power(&case))
            };
            match self.power {
                Some(unit) if is_denied() => {
                    let asks = format!(
                        "What unit are the powers in? The file suggests {}, but then they do not fit the reactances.",
                        unit.label()
                    );
                    ask(Topic::Power, &asks, "?", false);
                }
                known => ask(
                    Topic::Power,
                    "What unit are the powers in?",
                    if is_small { "pu" } else { "mw" },
                    known.is_some(),
                ),
            }
        }
        if any(&|meaning, _| matches!(meaning, PlainP | PlainQ)) {
            let values =
                filled.iter().filter(|column| column.2 == PlainP).flat_map(|column| column.0.values(column.1.index));
            let (negative, positive) =
                (values.clone().filter(|&p| p < 0.0).count(), values.clone().filter(|&p| p > 0.0).count());
            let total = values.sum::<f64>();
            let asks = format!(
                "What are P and Q? In all, the buses draw {} if they are loads, and {} if they are injections.",
                typeset(total),
                typeset(-total)
            );
            // Most buses draw power, so mostly negative values can only be injections.
            ask(Topic::Sign, &asks, if negative > 0 && negative >= positive { "injection" } else { "?" }, false);
        }
        let has_kv = any(&|meaning, _| meaning == BaseKv);
        if let Some(most) = largest(&|meaning| matches!(meaning, R | X | Z)) {
            // So large a per-unit impedance is rare.
            let is_plain =
                !has_kv && self.answers.to(Topic::BaseKv).is_none() && (most < 5.0 || self.base_kv().is_none());
            let is_known =
                self.answer(Topic::Impedance).is_some() || is_plain && self.said(Topic::Impedance).is_empty();
            ask(Topic::Impedance, "What unit are R and X in?", if most < 1.0 { "pu" } else { "ohm" }, is_known);
        }
        if self.tables.iter().any(|table| {
            !table.has_any(&[TotalCharging, HalfCharging])
                && table.column(Charging).is_some_and(|column| table.block.has_values(column.index))
        }) {
            let total: f64 = filled
                .iter()
                .filter(|column| column.2 == Charging)
                .flat_map(|column| column.0.values(column.1.index))
                .sum();
            let asks = format!(
                "Is B the whole line's charging, or half of it? The lines then have {} or {} in all.",
                typeset(total),
                typeset(2.0 * total)
            );
            ask(Topic::Charging, &asks, "?", self.answer(Topic::Charging).is_some());
        }
        if self.tables.iter().any(|table| {
            Some(table.mirrored_rows().len()).is_some_and(|pairs| pairs > 1 && 4 * pairs >= table.block.rows().count())
        }) {
            ask(
                Topic::BothEnds,
                "Many lines are listed from both ends. Is each pair one line, or two in parallel?",
                "once",
                false,
            );
        }
        if any(&|_, unit| unit.is_some_and(Unit::needs_a_frequency)) {
            ask(Topic::Frequency, "What is the frequency in Hz?", "NUMBER", self.frequency_hz().is_some());
        }
        let has_ohms = any(&|_, unit| unit.is_some_and(|unit| unit.in_si(1.0).is_some()));
        let needs_base = has_ohms
            || any(&|meaning, unit| {
                meaning.is_power() && unit != Some(Unit::Pu)
                    || meaning.is_charging() && unit == Some(Unit::Mega)
                    || meaning == OwnBase
            });
        ask(Topic::BaseMva, "What is the system base in MVA?", "100", !needs_base || self.base_mva().is_some());
        if !has_kv && (has_ohms || any(&|meaning, unit| meaning == Magnitude && unit == Some(Unit::Kv))) {
            ask(Topic::BaseKv, "What is the base voltage in kV?", "NUMBER", self.base_kv().is_some());
        }
        questions
    }

    /// The answers, with the proposal for each open question and for those that these raise in turn.
    pub fn proposals(&self) -> Answers {
        let mut answers = self.answers.clone();
        for _ in 0..3 {
            let Ok(questions) = Reading::new(self.draft, &answers).map(|reading| reading.questions()) else { break };
            let is_unclear = questions.iter().any(|question| matches!(question.topic, Topic::Columns(_)));
            for question in questions.into_iter().filter(|question| question.is_open) {
                // Until the columns are known, it cannot be said that none holds the types.
                if !(is_unclear && question.proposal == "infer") {
                    answers.set(question.topic, question.proposal);
                }
            }
        }
        answers
    }
}
