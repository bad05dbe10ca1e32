//! What a file's titles and comments say of its tables. That outranks their layout, and the size of their numbers.

use super::answers::Topic;
use super::block::Block;
use super::coding::{TYPE_NAMES, kind_of_word};

/// A title, a note or a comment, with the tables that it is about.
pub struct Remark {
    pub text: String,
    pub blocks: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Subject {
    Of(Topic),
    Voltages,
    /// Such as `all values`.
    Everything,
}

const OF_POWERS: &str =
    "power powers load loads generation generations demand demands injections p q pd qd pg qg pl ql";
const OF_IMPEDANCES: &str = "impedance impedances resistance resistances reactance reactances r x z";
const OF_VOLTAGES: &str = "v vm voltage voltages magnitude magnitudes angle angles b charging susceptance";
const OF_EVERYTHING: &str = "all everything values data quantities parameters";
/// These may stand between a subject and its unit.
const BETWEEN: &str = ", and are is in as the of both given expressed entered specified listed unit units below \
    active reactive real series bus line lines branch system";
/// These may stand in a list of the codes of bus types.
const IN_A_LEGEND: &str = ", and for is a the bus buses type types code codes note voltage";

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

fn is_number(word: &str) -> bool {
    word.starts_with(|letter: char| letter.is_ascii_digit())
}

/// In lower case and with one spelling of each unit. A comma is a word.
fn words_of(text: &str) -> Vec<String> {
    #[rustfmt::skip]
    const SPELLINGS: [(&str, &str); 15] = [
        ("per unit", "pu"), ("per-unit", "pu"), ("p.u.", "pu"), ("p.u", "pu"), ("ohms", "ohm"), ("ω", "ohm"),
        ("ohm per km", "ohmperkm"), ("ohm/km", "ohmperkm"), ("/2", " half "), ("½", " half "), ("p-v", "pv"), ("p-q", "pq"), (",", " , "), (";", " , "), (". ", " stop "),
    ];
    let text = SPELLINGS.iter().fold(text.to_lowercase(), |text, (from, to)| text.replace(from, to));
    text.split(|letter: char| !letter.is_alphanumeric() && letter != ',')
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

/// Each subject with the unit that follows it.
fn units(words: &[String]) -> Vec<(Subject, &'static str)> {
    let (mut found, mut subjects) = (Vec::new(), Vec::new());
    for (at, word) in words.iter().enumerate() {
        let before = at.checked_sub(1).map_or("", |before| &words[before]);
        let subject = match (before, &**word) {
            ("base", _) => None,
            ("bus", "data") => Some(Subject::Of(Topic::Power)),
            ("line" | "branch", "data" | "parameters") => Some(Subject::Of(Topic::Impedance)),
            _ if is_among(OF_POWERS, word) => Some(Subject::Of(Topic::Power)),
            _ if is_among(OF_IMPEDANCES, word) => Some(Subject::Of(Topic::Impedance)),
            _ if is_among(OF_VOLTAGES, word) => Some(Subject::Voltages),
            _ => is_among(OF_EVERYTHING, word).then_some(Subject::Everything),
        };
        let is_announced = matches!(before, "in" | "unit" | "units");
        match (subject, &**word) {
            (Some(Subject::Everything), _) if !subjects.is_empty() => {}
            (Some(subject), _) => {
                // Without a comma or `and`, the earlier words were headings of their own.
                subjects.retain(|&earlier| earlier != Subject::Everything && matches!(before, "," | "and"));
                subjects.push(subject);
            }
            (None, "pu") => found.extend(subjects.drain(..).map(|subject| (subject, "pu"))),
            (None, unit @ ("mw" | "kw")) if is_announced || subjects.contains(&Subject::Of(Topic::Power)) => {
                found.push((Subject::Of(Topic::Power), if unit == "mw" { "mw" } else { "kw" }));
                subjects.clear();
            }
            (None, unit @ ("ohm" | "ohmperkm"))
                if is_announced || subjects.contains(&Subject::Of(Topic::Impedance)) =>
            {
                found.push((Subject::Of(Topic::Impedance), if unit == "ohm" { "ohm" } else { "ohm/km" }));
                subjects.clear();
            }
            (None, word) if !is_among(BETWEEN, word) => subjects.clear(),
            (None, _) => {}
        }
    }
    found
}

/// Both, if the words could mean either.
fn charging(words: &[String]) -> Vec<&'static str> {
    let place = |among: &str| words.iter().position(|word| is_among(among, word));
    let Some(subject) = place("b bc charging susceptance") else { return Vec::new() };
    let is_near = |at: &usize| at.abs_diff(subject) <= 4;
    match [place("total whole full entire").filter(is_near), place("half").filter(is_near)] {
        [Some(total), Some(half)] if half < total && place("not").is_none() => vec!["half"],
        [Some(_), Some(_)] => vec!["half", "total"],
        [Some(_), None] => vec!["total"],
        [None, Some(_)] => vec!["half"],
        [None, None] => Vec::new(),
    }
}

/// The `slack:0` of `Type: 0 slack, 1 PV`, or of `slack = 0`. `may_skip` tells which other words may be there.
fn legend(words: &[String], may_skip: fn(&str) -> bool) -> Option<Vec<String>> {
    // A remark may begin by saying which column holds the codes.
    let words = match words {
        [column, _, rest @ ..] if column.starts_with("col") => rest,
        all => all,
    };
    let start = words.iter().position(|word| is_among("type types code codes", word)).unwrap_or(0);
    let is_first = words[..start].iter().all(|word| !is_number(word) && kind_of_word(word).is_none());
    let words = if is_first { &words[start..] } else { words };
    let mut entries: Vec<&str> = Vec::new();
    for (at, word) in words.iter().enumerate().filter(|(_, word)| !may_skip(word)) {
        // In `bus 1 is the slack`, the number is the bus's own.
        if is_number(word)
            && (word.len() > 1
                || at > 0
                    && words[at - 1] == "bus"
                    && entries.len().is_multiple_of(2)
                    && entries.first().is_none_or(|first| !is_number(first)))
        {
            return None;
        }
        let name = |kind| TYPE_NAMES.iter().find(|entry| entry.0 == kind).map(|entry| entry.1);
        entries.push(if is_number(word) { word } else { name(kind_of_word(word).filter(|_| word.len() > 1)?)? });
        entries.dedup_by(|next, last| next == last && !is_number(next));
    }
    let pair = |pair: &[&str]| match *pair {
        [code, kind] | [kind, code] if is_number(code) && !is_number(kind) => Some(format!("{kind}:{code}")),
        _ => None,
    };
    entries.chunks(2).map(pair).collect()
}

/// Every answer that the remarks give. A topic on which they disagree has several. Codes that stand in a sentence are
/// given under `Type1`: they are enough to doubt a layout, but not to replace it.
pub fn answers(remarks: &[Remark], blocks: &[Block]) -> Vec<(Topic, String)> {
    let (mut said, mut in_general, mut codes) = (Vec::new(), Vec::new(), Vec::new());
    let mut hints = Vec::new();
    for remark in remarks {
        let words = words_of(&remark.text);
        let plain = legend(&words, |word| is_among(IN_A_LEGEND, word));
        let in_prose = || {
            legend(&words, |word| !is_number(word) && (word.len() < 2 || kind_of_word(word).is_none()))
                .filter(|pairs| pairs.len() > 1)
        };
        hints.extend(plain.is_none().then(in_prose).flatten().map(|pairs| (Topic::Type1, pairs.join(","))));
        codes.extend(plain.into_iter().flatten());
        // A script may say what its later statements make of the values.
        for sentence in
            words.split(|word| word == "stop").filter(|words| !words.iter().any(|word| word.starts_with("conver")))
        {
            said.extend(charging(sentence).into_iter().map(|answer| (Topic::Charging, answer)));
            for (subject, unit) in units(sentence) {
                let kinds = remark.blocks.iter().filter_map(|&block| blocks[block].seems_of_branches());
                let topics = kinds.map(|of_branches| if of_branches { Topic::Impedance } else { Topic::Power });
                match subject {
                    Subject::Of(topic) => said.push((topic, unit)),
                    Subject::Everything => in_general.extend(topics.map(|topic| (topic, unit))),
                    Subject::Voltages => {}
                }
            }
        }
    }
    in_general.retain(|(topic, _)| said.iter().all(|own| own.0 != *topic));
    let mut answers: Vec<(Topic, String)> =
        said.into_iter().chain(in_general).map(|(topic, answer)| (topic, answer.into())).collect();
    codes.sort();
    codes.dedup();
    answers.extend((codes.len() > 1).then(|| (Topic::Types, codes.join(","))));
    answers.extend(hints);
    answers.sort();
    answers.dedup();
    answers
}

/// The tables that a remark on this line is about: the next one, or all if it stands before or after them all.
/// `nearby` has the tables of its own page, each with its line.
pub fn about(line: usize, nearby: &[(usize, usize)]) -> Vec<usize> {
    let next = nearby.iter().map(|&(_, own)| own).filter(|&own| own >= line).min();
    let is_between = next.is_some() && nearby.iter().any(|&(_, own)| own < line);
    nearby.iter().filter(|&&(_, own)| !is_between || Some(own) == next).map(|&(block, _)| block).collect()
}

#[test]
fn only_plain_statements_count() {
    for (text, expected) in [
        ("All powers and impedances are in p.u. on 100 MVA", "power=pu impedance=pu"),
        ("Loads in kW and kvar; R, X in ohms per km", "power=kw impedance=ohm/km"),
        ("Line data (all values in per unit)", "impedance=pu"),
        ("Loads in MW. Generation in kW", "power=kw power=mw"),
        ("B is half of the total line charging", "charging=half"),
        ("B is the whole charging", "charging=total"),
        ("Bus type: 0 = swing, 1 = PV (generator), 2 = load bus", "types=pq:2,pv:1,slack:0"),
        ("Slack bus = 3, PQ = 1", "types=pq:1,slack:3"),
        ("Bus 1 is the slack, bus 2 is PV", ""),
        ("6 buses: 1 slack, 2 PV, 3 PQ", ""),
        ("Here 0 is the slack, and 1 a P-V bus", "type-1=slack:0,pv:1"),
        ("code 0: reference, code 1: voltage-controlled", "types=pv:1,slack:0"),
        ("Bus Pd Qd V in pu", ""),
        ("All voltages are in pu, the total load is 259 MW", ""),
        ("Tolerance of the power mismatch in pu", ""),
        ("Convert the loads in MW to per unit", ""),
    ] {
        let found = answers(&[Remark { text: text.into(), blocks: Vec::new() }], &[]);
        assert_eq!(
            found.iter().map(|(topic, answer)| format!("{}={answer}", topic.key())).collect::<Vec<_>>().join(" "),
            expected,
            "{text}"
        );
    }
}
