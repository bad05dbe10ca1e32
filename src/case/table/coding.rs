//! A coding of bus types, as `--table types` writes it.

use std::fmt;
use std::str::FromStr;

use super::block::identity;
use crate::case::BusKind;

/// Each with its name in a flag, and its label.
pub const TYPE_NAMES: [(BusKind, &str, &str); 4] = [
    (BusKind::Slack, "slack", "Slack"),
    (BusKind::Pv, "pv", "PV"),
    (BusKind::Pq, "pq", "PQ"),
    (BusKind::Isolated, "isolated", "Isolated"),
];
pub fn kind_of_word(word: &str) -> Option<BusKind> {
    match word.strip_suffix("bus").unwrap_or(word) {
        "slack" | "swing" | "ref" | "sl" | "sw" | "s" | "vθ" | "vδ" => Some(BusKind::Slack),
        "pv" | "gen" | "generator" | "voltagecontrolled" | "controlled" | "regulated" | "generation" | "g" => {
            Some(BusKind::Pv)
        }
        "pq" | "load" | "l" | "d" => Some(BusKind::Pq),
        "isolated" => Some(BusKind::Isolated),
        other => other.starts_with("refer").then_some(BusKind::Slack),
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Coding {
    /// The first bus is the slack, and one that generates is PV.
    Infer,
    Codes(Vec<(String, BusKind)>),
}

impl FromStr for Coding {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let pair = |pair: &str| {
            let (name, code) = pair.split_once(':')?;
            Some((identity(code.trim()), TYPE_NAMES.iter().find(|entry| entry.1 == name.trim())?.0))
        };
        if text == "infer" {
            return Ok(Self::Infer);
        }
        let codes: Vec<_> = text
            .split(',')
            .map(pair)
            .collect::<Option<_>>()
            .ok_or("it must be `infer`, or a list such as slack:1,pv:2,pq:3")?;
        match codes.iter().find(|(code, kind)| codes.iter().any(|other| other.0 == *code && other.1 != *kind)) {
            Some((code, _)) => Err(format!("the code {code} has two meanings")),
            None => Ok(Self::Codes(codes)),
        }
    }
}

impl fmt::Display for Coding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self::Codes(codes) = self else { return write!(out, "infer") };
        let pairs = TYPE_NAMES.iter().flat_map(|entry| {
            codes.iter().filter(|code| code.1 == entry.0).map(|code| format!("{}:{}", entry.1, code.0))
        });
        write!(out, "{}", pairs.collect::<Vec<_>>().join(","))
    }
}
