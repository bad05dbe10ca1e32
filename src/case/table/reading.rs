//! One reading of the blocks: the guesses, with the user's answers laid over them.

use std::collections::HashMap;

use super::answers::{AND, Answers, NONE, Topic};
use super::assignment::Roles;
use super::block::{Block, Origin, ends_in, has, identity};
use super::column::{self, Column, Meaning, Unit};
use super::draft::{Draft, File};
use super::matrices::VECTORS;
use super::role::Role;
use crate::files::Fault;
use crate::formatting::count;

#[derive(Clone)]
pub struct Table<'a> {
    pub block: &'a Block,
    pub role: Role,
    pub columns: Vec<Column>,
    /// Whether the user has said what its columns are.
    pub is_stated: bool,
}

#[derive(Clone)]
pub struct Reading<'a> {
    pub draft: &'a Draft,
    pub answers: &'a Answers,
    /// The buses first.
    pub tables: Vec<Table<'a>>,
    pub(super) rivals: Vec<(Role, &'a Block)>,
    /// Of the columns that name no unit. Every cell asks for these, so they are looked up once.
    pub(super) power: Option<Unit>,
    pub(super) in_ohms: bool,
    pub(super) per_km: bool,
}

impl<'a> Table<'a> {
    fn proposed(block: &'a Block, role: Role) -> Self {
        let mut columns = block.columns(role == Role::Branches);
        if block.is_headed_as_branches() != Some(role == Role::Branches) {
            // Nearly every table starts so. The user is asked all the same.
            let usual: &[Meaning] =
                if role == Role::Branches { &[Meaning::From, Meaning::To] } else { &[Meaning::Bus] };
            if block.page != VECTORS
                && block.seems_of_branches() == Some(role == Role::Branches)
                && !usual.iter().any(|&meaning| has(&columns, meaning))
            {
                let skipped = usize::from(role == Role::Branches && block.has_numbered_branches());
                if skipped > 0 {
                    columns[0].meaning = Some(Meaning::Other);
                }
                let columns = &mut columns[skipped..];
                for (column, &meaning) in columns.iter_mut().zip(usual) {
                    column.meaning = column.meaning.filter(|&known| known != Meaning::Other).or(Some(meaning));
                }
                let is_bare_real = |column: &Column| {
                    column.heading.is_empty() && block.rows().all(|row| row.cell(column.index).parse::<f64>().is_ok())
                };
                if let (Role::Branches, [_, _, r, x, ..]) = (role, columns)
                    && is_bare_real(r)
                    && is_bare_real(x)
                {
                    r.meaning = Some(Meaning::R);
                    x.meaning = Some(Meaning::X);
                }
            }
        }
        Self { block, role, columns, is_stated: false }
    }

    fn state(&mut self, list: &str) -> Result<(), Fault> {
        let words = list.split(',');
        let key = Topic::Columns(self.role).key();
        if words.clone().count() != self.columns.len() {
            let named = count(words.count(), "column");
            let there = self.columns.len();
            return Err(Fault::new(format!(
                "{key} names {named}, and `{}` has {there}; write `-` for one to leave out",
                self.block.label
            )));
        }
        for (column, word) in self.columns.iter_mut().zip(words) {
            let (meaning, unit, per) = column::parse(word, self.role == Role::Branches).map_err(Fault::new)?;
            column.per = per.or(column.per.filter(|_| unit.is_none() && meaning.is_none_or(Meaning::is_of_a_line)));
            column.meaning = meaning;
            column.unit =
                unit.or(column.unit.filter(|unit| meaning.is_none_or(|meaning| meaning.units().contains(unit))));
        }
        self.is_stated = true;
        Ok(())
    }

    pub fn of_branches(&self) -> bool {
        self.role == Role::Branches
    }

    pub fn column(&self, meaning: Meaning) -> Option<&Column> {
        self.columns.iter().find(|column| column.meaning == Some(meaning))
    }

    pub fn has_any(&self, meanings: &[Meaning]) -> bool {
        meanings.iter().any(|&meaning| has(&self.columns, meaning))
    }

    /// The rows that repeat an earlier one from its other end.
    pub fn mirrored_rows(&self) -> Vec<usize> {
        use Meaning::{Ends, From, R, SeriesB, To, X, Z};
        let (mut unmatched, mut mirrored) = (HashMap::<_, usize>::new(), Vec::new());
        for (at, row) in self.block.rows().enumerate().filter(|_| self.of_branches()) {
            let text = |meaning| self.column(meaning).map_or("", |column| row.cell(column.index));
            let [from, to] = ends_in(text(Ends)).unwrap_or([text(From), text(To)]).map(identity);
            let values = [R, X, Z, SeriesB].map(|meaning| identity(text(meaning)));
            match unmatched.get_mut(&(to.clone(), from.clone(), values.clone())).filter(|count| **count > 0) {
                Some(count) if from != to => {
                    *count -= 1;
                    mirrored.push(at);
                }
                _ => *unmatched.entry((from, to, values)).or_default() += 1,
            }
        }
        mirrored
    }

    /// Adds where it is, if the opened file alone would not say.
    pub(super) fn locate(&self, draft: &Draft, fault: Fault) -> Fault {
        match self.block.page.is_empty() && self.block.file == draft.files[0].name {
            true => fault,
            false => Fault { cause: format!("{} (in {})", fault.cause, self.block.label), ..fault },
        }
    }
}

impl<'a> Reading<'a> {
    pub fn new(draft: &'a Draft, answers: &'a Answers) -> Result<Self, Fault> {
        let roles = Roles::of(draft, answers)?;
        let mut tables = Vec::new();
        for role in Role::ALL {
            let mut lists = answers.to(Topic::Columns(role)).unwrap_or_default().split(AND);
            for &(_, block) in roles.chosen.iter().filter(|chosen| chosen.0 == role) {
                let mut table = Table::proposed(&draft.blocks[block], role);
                if let Some(list) = lists.next().filter(|list| !list.is_empty()) {
                    table.state(list)?;
                }
                tables.push(table);
            }
        }
        let rivals = roles.rivals.iter().map(|&(role, block)| (role, &draft.blocks[block])).collect();
        let mut reading = Self { draft, answers, tables, rivals, power: None, in_ohms: false, per_km: false };
        reading.power = reading.answer(Topic::Power).and_then(column::unit_named);
        (reading.in_ohms, reading.per_km) =
            reading.answer(Topic::Impedance).map_or((false, false), |unit| (unit.starts_with("ohm"), unit == "ohm/km"));
        Ok(reading)
    }

    pub fn table_of(&self, block: &Block) -> Option<&Table<'a>> {
        self.tables.iter().find(|table| std::ptr::eq(table.block, block))
    }

    pub fn first(&self, role: Role) -> Option<&Table<'a>> {
        self.tables.iter().find(|table| table.role == role)
    }

    /// Those that a table is taken from.
    pub(super) fn files(&self) -> impl Iterator<Item = &File> {
        self.draft.files.iter().filter(|file| self.tables.iter().any(|table| table.block.file == file.name))
    }

    pub fn base_mva(&self) -> Option<f64> {
        self.answers.number(Topic::BaseMva).or_else(|| self.files().find_map(|file| file.base_mva))
    }

    pub fn frequency_hz(&self) -> Option<f64> {
        self.answers.number(Topic::Frequency).or_else(|| self.files().find_map(|file| file.frequency_hz))
    }

    /// For the buses that have none of their own.
    pub fn base_kv(&self) -> Option<f64> {
        self.answers.number(Topic::BaseKv).or_else(|| self.files().find_map(|file| file.base_kv))
    }

    /// What was read with the opened file, and what was not.
    pub(super) fn remarks(&self) -> Vec<String> {
        let others =
            self.files().filter(|file| file.name != self.draft.files[0].name && !file.name.starts_with("Paste "));
        let mut remarks: Vec<String> =
            others.map(|file| format!("{}, beside this file, is read with it.", file.name)).collect();
        remarks.extend(self.files().flat_map(|file| file.warnings.clone()));
        remarks.extend(self.what_is_left_out());
        let unused =
            self.draft.blocks.iter().filter(|block| block.origin == Origin::Given && self.table_of(block).is_none());
        let unused: Vec<String> = unused
            .map(|block| format!("`{}`{}", block.label, if block.is_hidden { " (hidden)" } else { "" }))
            .collect();
        if !unused.is_empty() {
            remarks.push(format!("Left out: {}.", unused.join(", ")));
        }
        remarks
    }

    pub fn names_of(&self, role: Role) -> String {
        let labels: Vec<&str> =
            self.tables.iter().filter(|table| table.role == role).map(|table| &*table.block.label).collect();
        if labels.is_empty() { NONE.into() } else { labels.join(AND) }
    }

    /// With `?` for each column that is still to be chosen.
    pub(super) fn columns_of(&self, role: Role) -> String {
        self.columns_with(role, Column::word)
    }

    pub(super) fn columns_with(&self, role: Role, in_doubt: fn(&Column) -> String) -> String {
        let list = |table: &Table| {
            let word = |column: &Column| match (self.is_in_doubt(table, column), column.meaning) {
                (true, _) => in_doubt(column),
                (false, None) => "-".into(),
                (false, Some(_)) => column.word(),
            };
            table.columns.iter().map(word).collect::<Vec<String>>().join(",")
        };
        self.tables.iter().filter(|table| table.role == role).map(list).collect::<Vec<_>>().join(AND)
    }

    /// The answers that also say what these columns of one table are.
    pub fn with_columns(&self, block: &Block, columns: Vec<Column>) -> Answers {
        let (mut changed, mut answers) = (self.clone(), self.answers.clone());
        if let Some(at) = changed.tables.iter().position(|table| std::ptr::eq(table.block, block)) {
            changed.tables[at].columns = columns;
            let role = changed.tables[at].role;
            answers.set(Topic::Columns(role), changed.columns_of(role));
        }
        answers
    }

    /// The answers that give a block this role, or none, and keep all others as they are.
    pub fn with_role(&self, block: &'a Block, role: Option<Role>) -> Answers {
        let (mut changed, mut answers) = (self.clone(), self.answers.clone());
        changed.tables.retain(|table| {
            !std::ptr::eq(table.block, block) && (role != Some(Role::Buses) || table.role != Role::Buses)
        });
        changed.tables.extend(role.map(|role| Table::proposed(block, role)));
        for role in Role::ALL {
            answers.set(Topic::Tables(role), changed.names_of(role));
            answers.forget(Topic::Columns(role));
            if changed.tables.iter().any(|table| table.role == role && table.is_stated) {
                answers.set(Topic::Columns(role), changed.columns_of(role));
            }
        }
        answers
    }
}
