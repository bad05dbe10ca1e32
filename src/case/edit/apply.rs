//! Finds what an edit names, and changes it.

use super::field::{Field, Item};
use super::text::{Edit, Edits, Target};
use crate::case::builder::{check_branch, check_generator};
use crate::case::{Branch, Bus, BusKind, Case, Generator};
use crate::formatting;

impl Edits {
    /// Drops the edits that the case refuses, and returns why for each.
    pub fn keep_those_that_fit(&mut self, case: &Case) -> Vec<String> {
        let mut refusals = Vec::new();
        let mut edited = case.clone();
        let mut kept = Vec::new();
        for edit in std::mem::take(&mut self.0) {
            match edited.apply(&edit) {
                Ok(()) => kept.push(edit),
                Err(cause) => {
                    refusals.push(format!("The edit `{edit}` does not fit the case, and is left out: {cause}."));
                    // A refused edit may have been made in part.
                    edited = Self(kept.clone()).applied_to(case).unwrap_or_else(|_| case.clone());
                }
            }
        }
        self.0 = kept;
        refusals
    }

    /// A copy of `case` with every edit made, or why one is refused.
    pub fn applied_to(&self, case: &Case) -> Result<Case, String> {
        self.check_count()?;
        let mut case = case.clone();
        for edit in &self.0 {
            case.apply(edit).map_err(|cause| format!("the edit `{edit}` is refused: {cause}"))?;
        }
        Ok(case)
    }
}

impl Case {
    fn apply(&mut self, edit: &Edit) -> Result<(), String> {
        let items = if edit.adds { vec![self.add(edit.target)?] } else { self.find(edit.target)? };
        let load = |case: &Self, bus: usize| [case.buses[bus].load_mw, case.buses[bus].load_mvar];
        let loads_before: Vec<_> = self.dependent_loads.iter().map(|part| load(self, part.bus)).collect();
        let was_isolated = matches!(items[0], Item::Bus(row) if self.buses[row].kind == BusKind::Isolated);
        // A value that is typed has the last word over one that follows from another.
        let mut values = edit.values.clone();
        values.sort_by_key(|(field, _)| !field.leads());
        for (field, value) in values {
            let is_running = |item: &&Item| match **item {
                Item::Generator(row) => self.generators[row].running && !self.is_on_dead_link(row),
                _ => false,
            };
            let running: Vec<Item> = items.iter().filter(is_running).copied().collect();
            if field.is_power() && !running.is_empty() {
                // The value is the bus's total, and the generators keep their shares of it.
                let total = running.iter().map(|&item| field.get(self, item)).sum::<f64>();
                let even = 1.0 / running.len() as f64;
                for &item in &running {
                    let share = Some(field.get(self, item) / total)
                        .filter(|share| total.is_finite() && share.is_finite() && value.is_finite());
                    field.set(self, item, value * share.unwrap_or(even));
                }
            } else {
                for &item in &items {
                    field.set(self, item, value);
                }
            }
            for &item in if running.is_empty() { &items } else { &running } {
                if let Item::Generator(row) = item {
                    self.follow(row, field.name)?;
                }
            }
        }
        if was_isolated {
            self.let_converters_regulate(|bus| bus == items[0].row());
        }
        // A load keeps its proportions of constant power, current and admittance.
        for (row, before) in loads_before.into_iter().enumerate() {
            let now = load(self, self.dependent_loads[row].bus);
            for side in (0..2).filter(|&side| now[side] != before[side] && before[side] != 0.0) {
                self.dependent_loads[row].current[side] *= now[side] / before[side];
                self.dependent_loads[row].admittance[side] *= now[side] / before[side];
            }
        }
        items.into_iter().try_for_each(|item| self.check(item)).map_err(|fault| fault.cause)
    }

    /// Changes what depends on this field of a generator.
    fn follow(&mut self, row: usize, field: &str) -> Result<(), String> {
        match field {
            "p_mw" => {
                self.generators[row].follow_power();
                self.reschedule(row)?;
            }
            "q_min_mvar" | "q_max_mvar" => self.generators[row].follow_limits(),
            _ => {}
        }
        Ok(())
    }

    /// What was out of service when the file was read has not been checked yet.
    fn check(&self, item: Item) -> Result<(), crate::files::Fault> {
        match item {
            Item::Bus(row) => {
                crate::case::builder::check_bus(0, &self.buses[row])?;
                self.generators
                    .iter()
                    .filter(|generator| generator.bus == row)
                    .try_for_each(|generator| check_generator(0, self, generator))?;
                self.branches
                    .iter()
                    .filter(|branch| [branch.from, branch.to].contains(&row))
                    .try_for_each(|branch| check_branch(0, self, branch))
            }
            Item::Generator(row) => check_generator(0, self, &self.generators[row]),
            Item::Branch(row) => check_branch(0, self, &self.branches[row]),
        }
    }

    fn bus_named(&self, number: u32) -> Result<usize, String> {
        self.position_of(number).ok_or_else(|| {
            let mut numbers: Vec<u32> = self.buses.iter().map(|bus| bus.number).collect();
            numbers.sort_unstable_by_key(|other| (other.abs_diff(number), *other));
            numbers.truncate(3);
            format!("there is no bus {number}; the nearest numbers are {}", formatting::buses(&numbers))
        })
    }

    fn add(&mut self, target: Target) -> Result<Item, String> {
        Ok(match target {
            Target::Bus(number) if self.position_of(number).is_some() => {
                return Err(format!("there is a bus {number} already"));
            }
            Target::Bus(number) => {
                // A flat start for it is at the slack's angle.
                let va_deg = self.buses.iter().find(|bus| bus.kind == BusKind::Slack).map_or(0.0, |slack| slack.va_deg);
                self.buses.push(Bus { va_deg, ..Bus::numbered(number) });
                Item::Bus(self.buses.len() - 1)
            }
            Target::Generator(number, _) => {
                let bus = self.bus_named(number)?;
                if self.buses[bus].kind == BusKind::Pq {
                    self.buses[bus].kind = BusKind::Pv;
                }
                self.generators.push(Generator::unlimited(bus, self.base_mva));
                Item::Generator(self.generators.len() - 1)
            }
            Target::Branch([from, to], _) if from == to => return Err("a branch needs two different buses".into()),
            Target::Branch([from, to], _) => {
                let (from, to) = (self.bus_named(from)?, self.bus_named(to)?);
                let tie_reactance = self.tie_reactance;
                self.branches.push(Branch { from, to, in_service: true, tie_reactance, ..Branch::default() });
                Item::Branch(self.branches.len() - 1)
            }
        })
    }

    fn generators_at(&self, bus: usize) -> Vec<Item> {
        (0..self.generators.len()).filter(|&row| self.generators[row].bus == bus).map(Item::Generator).collect()
    }

    fn branches_between(&self, [a, b]: [usize; 2]) -> Vec<Item> {
        let joins = |branch: &Branch| [[a, b], [b, a]].contains(&[branch.from, branch.to]);
        (0..self.branches.len()).filter(|&row| joins(&self.branches[row])).map(Item::Branch).collect()
    }

    fn find(&self, target: Target) -> Result<Vec<Item>, String> {
        let (all, which) = match target {
            Target::Bus(number) => return Ok(vec![Item::Bus(self.bus_named(number)?)]),
            Target::Generator(number, which) => (self.generators_at(self.bus_named(number)?), which),
            Target::Branch([from, to], which) => {
                (self.branches_between([self.bus_named(from)?, self.bus_named(to)?]), which)
            }
        };
        let choices = |items: &mut dyn Iterator<Item = Item>| {
            let names: Vec<String> = items.take(12).map(|item| format!("`{}`", self.target_of(item))).collect();
            if names.is_empty() { "there are none".into() } else { format!("the choices are {}", names.join(", ")) }
        };
        match (target, which) {
            (Target::Generator(number, _), _) if all.is_empty() => {
                let mut rows: Vec<usize> = (0..self.generators.len()).collect();
                rows.sort_by_key(|&row| self.buses[self.generators[row].bus].number.abs_diff(number));
                Err(format!(
                    "bus {number} has no generator; nearby, {}",
                    choices(&mut rows.into_iter().take(5).map(Item::Generator))
                ))
            }
            (Target::Branch([from, to], _), _) if all.is_empty() => {
                let rows = (0..self.branches.len()).filter(|&row| self.ends(&self.branches[row]).contains(&from));
                Err(format!(
                    "no branch joins buses {from} and {to}; at bus {from}, {}",
                    choices(&mut rows.map(Item::Branch))
                ))
            }
            (_, Some(which)) => all
                .get(which - 1)
                .map(|&item| vec![item])
                .ok_or_else(|| format!("there is no #{which}; {}", choices(&mut all.iter().copied()))),
            (Target::Branch(..), None) if all.len() > 1 => {
                Err(format!("{} branches run in parallel there; {}", all.len(), choices(&mut all.iter().copied())))
            }
            _ => Ok(all),
        }
    }

    /// The values that an edit would replace. `None` unless it could as well go only a part of the way.
    pub(crate) fn values_before(&self, edit: &Edit) -> Option<Vec<f64>> {
        let items = self.find(edit.target).ok()?;
        let value = |&(field, new): &(Field, f64)| {
            let is_running = |item: &&Item| !matches!(**item, Item::Generator(row) if !self.generators[row].running);
            let old = match field.is_power() {
                true => items.iter().filter(is_running).map(|&item| field.get(self, item)).sum(),
                false => field.get(self, items[0]),
            };
            // A tap of 0 stands for 1.
            let old = if field.name == "tap" && old == 0.0 { 1.0 } else { old };
            (!["status", "type"].contains(&field.name) && old.is_finite() && new.is_finite()).then_some(old)
        };
        edit.values.iter().map(value).collect()
    }

    /// How an edit names this item, and no other.
    pub(crate) fn target_of(&self, item: Item) -> Target {
        let which = |all: Vec<Item>| {
            let index = all.iter().position(|&other| other == item)?;
            (all.len() > 1).then_some(index + 1)
        };
        match item {
            Item::Bus(row) => Target::Bus(self.buses[row].number),
            Item::Generator(row) => {
                let bus = self.generators[row].bus;
                Target::Generator(self.buses[bus].number, which(self.generators_at(bus)))
            }
            Item::Branch(row) => {
                let branch = &self.branches[row];
                Target::Branch(self.ends(branch), which(self.branches_between([branch.from, branch.to])))
            }
        }
    }
}

/// All that a run may change of its case.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Changes {
    pub edits: Edits,
    pub dc_lines: bool,
}
