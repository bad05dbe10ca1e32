//! How a table says which bus is the slack, PV or PQ.

use std::collections::HashSet;

use super::answers::Topic;
use super::block::{as_number, identity};
use super::coding::{Coding, kind_of_word};
use super::column::Meaning;
use super::reading::Reading;
use super::role::Role;
use crate::case::BusKind;
use crate::sheet::Row;

/// More codes than this are no column of types.
const MOST_CODES: usize = 12;

/// In one of the two usual codings, which are told apart by what 1 means.
fn usual_kind(type_1: Option<&str>, code: &str) -> Option<BusKind> {
    match (type_1?, code) {
        ("slack", "1") | ("pq", "3") => Some(BusKind::Slack),
        (_, "0" | "1" | "3") => Some(BusKind::Pq),
        (_, "2") => Some(BusKind::Pv),
        (_, "4") => Some(BusKind::Isolated),
        _ => None,
    }
}

impl Reading<'_> {
    /// The codes that the file itself explains. `None` if it gives one of them two meanings.
    fn legend(&self, topic: Topic) -> Option<Vec<(String, BusKind)>> {
        match self.said(topic).join(",").parse() {
            Ok(Coding::Codes(codes)) => Some(codes),
            _ => self.said(topic).is_empty().then(Vec::new),
        }
    }

    pub(super) fn legend_agrees_with(&self, type_1: Option<&str>) -> bool {
        let agrees =
            |legend: Vec<(String, BusKind)>| legend.iter().all(|(code, kind)| usual_kind(type_1, code) == Some(*kind));
        [Topic::Types, Topic::Type1].into_iter().all(|topic| self.legend(topic).is_some_and(agrees))
    }

    pub fn coding(&self) -> Option<Coding> {
        self.answers.to(Topic::Types)?.parse().ok()
    }

    /// Those in the tables, in their order.
    pub fn codes(&self) -> Vec<String> {
        let mut codes = Vec::new();
        for (table, column) in self.tables.iter().filter_map(|table| Some((table, table.column(Meaning::Kind)?))) {
            for code in table.block.rows().map(|row| identity(row.cell(column.index))) {
                if !code.is_empty() && !codes.contains(&code) && codes.len() < MOST_CODES {
                    codes.push(code);
                }
            }
        }
        codes
    }

    /// What each code is known to mean.
    pub fn known_codes(&self) -> Vec<(String, BusKind)> {
        let (codes, said) = (self.codes(), self.coding());
        let is_saadats = self.first(Role::Buses).is_some_and(|table| table.block.is_saadats && !table.is_stated);
        // Books agree on 2, and on 0 and 3 only where there is no 1.
        let is_cdf = codes.contains(&"3".into()) && !codes.contains(&"1".into());
        let by_layout =
            is_saadats.then_some("slack").or(is_cdf.then_some("pq")).filter(|&own| self.legend_agrees_with(Some(own)));
        let legend = self.legend(Topic::Types).unwrap_or_default();
        let among = |codes: &[(String, BusKind)], code: &str| codes.iter().find(|own| own.0 == code).map(|own| own.1);
        let kind = |code: &str| match (&said, self.answers.to(Topic::Type1)) {
            (Some(Coding::Codes(said)), _) => among(said, code),
            (_, type_1 @ Some(_)) => usual_kind(type_1, code),
            _ => among(&legend, code).or(usual_kind(by_layout, code)),
        };
        codes.into_iter().filter_map(|code| Some((code.clone(), kind(&code).or(kind_of_word(&code))?))).collect()
    }

    /// A code that one bus has is the slack's, and one whose buses mostly generate or hold a voltage is PV.
    pub fn proposed_coding(&self) -> Coding {
        let Some((table, types)) =
            self.first(Role::Buses).and_then(|table| Some((table, table.column(Meaning::Kind)?)))
        else {
            return Coding::Infer;
        };
        let rows =
            |code: &str| table.block.rows().filter(|row| identity(row.cell(types.index)) == code).collect::<Vec<_>>();
        let share = |code: &str, meaning: Meaning, holds: fn(f64) -> bool| {
            let values = rows(code).into_iter().filter_map(|row| as_number(row.cell(table.column(meaning)?.index)));
            values.filter(|&value| holds(value)).count() as f64 / rows(code).len().max(1) as f64
        };
        let machines = self
            .first(Role::Generators)
            .and_then(|machines| Some((machines.block, machines.column(Meaning::Bus)?.index)));
        let listed: HashSet<String> =
            machines.iter().flat_map(|(block, at)| block.rows().map(|row| identity(row.cell(*at)))).collect();
        let has_machine =
            |row: &&Row| table.column(Meaning::Bus).is_some_and(|bus| listed.contains(&identity(row.cell(bus.index))));
        let generates = |code: &str| {
            share(code, Meaning::GenerationP, |p| p > 0.0)
                + rows(code).into_iter().filter(has_machine).count() as f64 / rows(code).len().max(1) as f64
        };
        let regulates = |code: &str| generates(code) + share(code, Meaning::Magnitude, |v| v != 1.0 && v != 0.0);
        let (mut coded, mut open) = (self.known_codes(), self.codes());
        open.retain(|code| coded.iter().all(|known| known.0 != *code));
        let lacks = |coded: &[(String, BusKind)], kind| coded.iter().all(|known| known.1 != kind);
        if let Some(at) = open.iter().position(|code| rows(code).len() == 1)
            && lacks(&coded, BusKind::Slack)
        {
            coded.push((open.remove(at), BusKind::Slack));
        }
        open.sort_by(|a, b| regulates(a).total_cmp(&regulates(b)).then(rows(b).len().cmp(&rows(a).len())));
        if lacks(&coded, BusKind::Pv) && (open.len() > 1 || open.iter().any(|code| generates(code) > 0.5)) {
            coded.extend(open.pop().map(|code| (code, BusKind::Pv)));
        }
        coded.extend(open.into_iter().map(|code| (code, BusKind::Pq)));
        if coded.is_empty() { Coding::Infer } else { Coding::Codes(coded) }
    }
}
