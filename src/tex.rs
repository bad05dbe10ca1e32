//! Reads a formula in TeX's notation, and says what in it cannot be drawn.

use std::iter::Peekable;

use pulldown_latex::event::{
    Content, DelimiterType, DimensionUnit, EnvironmentFlow, Event, Font, Grouping, ScriptPosition, ScriptType,
    StateChange, Visual,
};
use pulldown_latex::{Parser, Storage};

use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Text(String, Kind),
    /// In units of the type's size.
    Space(f32),
    Row(Vec<Node>),
    Fraction(Box<[Node; 2]>),
    Root(Box<Node>),
    /// The base, the subscript and the superscript. A missing one is an empty row.
    Scripts(Box<[Node; 3]>),
    /// With a sign above it, such as a dot.
    Accented(Box<Node>, String),
    /// Between brackets that grow with it.
    Bracketed([Option<char>; 2], Box<Node>),
    /// Row by row.
    Matrix(Vec<Vec<Node>>),
}

/// It decides the face of a text, and the space round it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Bold,
    Sign,
    Word,
    Operator,
    Relation,
    Opening,
    Closing,
    Punctuation,
}

const NOTHING: Node = Node::Row(Vec::new());

/// The formula, and a phrase for each fault. One that cannot be read is shown as it was typed.
pub fn read(source: &str) -> (Node, Vec<String>) {
    let as_typed = |fault: String| (Node::Text(source.into(), Kind::Word), vec![format!("`{source}` {fault}")]);
    let (prepared, mut faults) = prepared(source);
    let storage = Storage::new();
    let events = match Parser::new(&prepared, &storage).collect::<Result<Vec<_>, _>>() {
        Ok(events) => events,
        Err(error) => {
            let error = error.to_string();
            let cause = error.lines().next().unwrap_or_default().trim_start_matches("parsing error: ");
            return as_typed(format!("is not a formula that can be read: {cause}"));
        }
    };
    let mut reader = Reader { events: events.into_iter().peekable(), font: None, depth: 0, lacks: None };
    let formula = Node::Row(reader.row());
    if reader.depth >= limits::NESTING {
        return as_typed("is nested too deeply".into());
    }
    faults.extend(reader.lacks.map(|what| format!("`{source}` has {what}, which cannot be drawn")));
    (formula, faults)
}

pub fn is_a_command(name: &str) -> bool {
    let (command, storage) = (format!(r"\{name}"), Storage::new());
    let error = Parser::new(&command, &storage).find_map(Result::err);
    error.is_none_or(|error| !error.to_string().contains("unknown primitive"))
}

/// Unlike in TeX, `%` is a sign, `h^12` has the whole number as its script, and an unknown command spoils only itself.
fn prepared(source: &str) -> (String, Vec<String>) {
    let (mut text, mut faults, mut rest) = (String::new(), Vec::new(), source);
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        let leading = |is_wanted: fn(&char) -> bool| &rest[..rest.chars().take_while(is_wanted).count()];
        let (name, digits) = (leading(char::is_ascii_alphabetic), leading(char::is_ascii_digit));
        match first {
            '\\' if rest.starts_with("text{") => {
                let (words, after) = rest.split_at(rest.find('}').unwrap_or(rest.len()));
                (text, rest) = (text + "\\" + &words.replace(r"\%", "%").replace('%', r"\%"), after);
            }
            '\\' if !name.is_empty() && !is_a_command(name) => {
                faults.push(format!(r"the command `\{name}` is not known, and is shown as letters"));
                (text, rest) = (text + &format!(r"\text{{{name}}}"), &rest[name.len()..]);
            }
            '\\' if rest.starts_with(['\\', '%']) => (text, rest) = (text + "\\" + &rest[..1], &rest[1..]),
            '_' | '^' if digits.len() > 1 => {
                (text, rest) = (text + &format!("{first}{{{digits}}}"), &rest[digits.len()..]);
            }
            '%' => text += r"\%",
            _ => text.push(first),
        }
    }
    (text, faults)
}

struct Reader<'a> {
    events: Peekable<std::vec::IntoIter<Event<'a>>>,
    font: Option<Font>,
    /// It stays at the limit once it has reached it.
    depth: usize,
    lacks: Option<&'static str>,
}

impl Reader<'_> {
    /// Up to the end of its group, or of its cell.
    fn row(&mut self) -> Vec<Node> {
        let (mut row, outer_font) = (Vec::new(), self.font);
        while !matches!(self.events.peek(), None | Some(Event::End | Event::EnvironmentFlow(_))) {
            match self.element() {
                Node::Row(nodes) if nodes.is_empty() => {}
                node => row.push(node),
            }
        }
        self.font = outer_font;
        row
    }

    fn element(&mut self) -> Node {
        if self.depth + 1 >= limits::NESTING {
            self.depth = limits::NESTING;
            self.events = Vec::new().into_iter().peekable();
            return NOTHING;
        }
        self.depth += 1;
        let node = self.events.next().map_or(NOTHING, |event| self.begun_by(event));
        self.depth -= usize::from(self.depth < limits::NESTING);
        node
    }

    fn begun_by(&mut self, event: Event) -> Node {
        match event {
            Event::Content(content) => self.text(content),
            Event::Begin(grouping) => self.group(grouping),
            Event::Visual(Visual::Fraction(_)) => Node::Fraction(Box::new([self.element(), self.element()])),
            Event::Visual(Visual::SquareRoot) => Node::Root(Box::new(self.element())),
            Event::Visual(Visual::Root) => {
                let root = Node::Root(Box::new(self.element()));
                Node::Row(vec![Node::Scripts(Box::new([NOTHING, NOTHING, self.element()])), root])
            }
            Event::Visual(Visual::Negation) => self.without("a negation"),
            Event::Script { ty, position } => self.scripts(ty, position),
            Event::Space { width, .. } => Node::Space(width.map_or(0.0, |width| match width.unit {
                DimensionUnit::Em => width.value.clamp(-1.0, 4.0),
                _ => 0.2,
            })),
            Event::StateChange(StateChange::Font(font)) => {
                self.font = font;
                NOTHING
            }
            Event::StateChange(StateChange::Color(_)) => self.without("a colour"),
            Event::StateChange(StateChange::Style(_)) | Event::End | Event::EnvironmentFlow(_) => NOTHING,
        }
    }

    fn without(&mut self, what: &'static str) -> Node {
        self.lacks = Some(what);
        NOTHING
    }

    fn text(&mut self, content: Content) -> Node {
        let (text, kind): (String, _) = match content {
            Content::Text(" " | "\u{a0}" | "&nbsp;") => return Node::Space(0.3),
            Content::Text(words) | Content::Function(words) => (words.replace(r"\%", "%"), Kind::Word),
            Content::Number(digits) => (digits.into(), Kind::Sign),
            Content::Ordinary { content, .. } if content.is_alphabetic() && !('Α'..='Ω').contains(&content) => {
                (content.into(), Kind::Variable)
            }
            Content::Ordinary { content, .. } => (content.into(), Kind::Sign),
            Content::LargeOp { content, .. } => (content.into(), Kind::Word),
            Content::BinaryOp { content, .. } => (content.into(), Kind::Operator),
            Content::Relation { content, .. } => {
                (String::from_utf8_lossy(content.encode_utf8_to_buf(&mut [0; 8])).into(), Kind::Relation)
            }
            Content::Delimiter { content, ty: DelimiterType::Open, .. } => (content.into(), Kind::Opening),
            Content::Delimiter { content, .. } => (content.into(), Kind::Closing),
            Content::Punctuation(sign) => (sign.into(), Kind::Punctuation),
        };
        match (kind, self.font) {
            (Kind::Variable, Some(Font::UpRight)) => Node::Text(text, Kind::Sign),
            (Kind::Variable, Some(Font::Bold | Font::BoldItalic | Font::BoldSymbol)) => Node::Text(text, Kind::Bold),
            (Kind::Variable, Some(font)) if font != Font::Italic => {
                self.lacks = Some("a special alphabet");
                Node::Text(text, kind)
            }
            _ => Node::Text(text, kind),
        }
    }

    fn group(&mut self, grouping: Grouping) -> Node {
        let mut rows = vec![vec![Node::Row(self.row())]];
        while let Some(Event::EnvironmentFlow(flow)) = self.events.next() {
            let cell = Node::Row(self.row());
            match (flow, rows.last_mut()) {
                (EnvironmentFlow::Alignment, Some(row)) => row.push(cell),
                _ => rows.push(vec![cell]),
            }
        }
        rows.retain(|row| row[..] != [NOTHING]);
        let inside = match &mut rows[..] {
            [] => NOTHING,
            [row] if row.len() == 1 => row.remove(0),
            _ => Node::Matrix(rows),
        };
        match grouping {
            Grouping::LeftRight(left, right) => Node::Bracketed([left, right], Box::new(inside)),
            Grouping::Cases { .. } => Node::Bracketed([Some('{'), None], Box::new(inside)),
            _ => inside,
        }
    }

    fn scripts(&mut self, kind: ScriptType, position: ScriptPosition) -> Node {
        let base = self.element();
        let below = if kind == ScriptType::Superscript { NOTHING } else { self.element() };
        let above = if kind == ScriptType::Subscript { NOTHING } else { self.element() };
        match (position, kind, above) {
            (ScriptPosition::AboveBelow, ScriptType::Superscript, Node::Text(sign, Kind::Sign)) => {
                Node::Accented(Box::new(base), sign)
            }
            (_, _, above) => {
                let is_an_operator = matches!(base, Node::Text(_, Kind::Word));
                if position == ScriptPosition::AboveBelow && !is_an_operator {
                    self.lacks = Some("something stacked above or below it");
                }
                Node::Scripts(Box::new([base, below, above]))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_ways_to_write_one_formula_are_read_alike() {
        fn bare(node: &Node) -> String {
            let all = |nodes: &[Node]| nodes.iter().map(bare).collect::<Vec<_>>();
            match node {
                Node::Text(text, _) => text.clone(),
                Node::Row(nodes) => all(nodes).concat(),
                Node::Fraction(parts) => format!("fraction{:?}", all(&parts[..])),
                Node::Scripts(parts) => format!("scripts{:?}", all(&parts[..])),
                other => format!("{other:?}"),
            }
        }
        for ways in [
            [r"\frac{1}{2}", r"\frac12", r"\frac{1} {2}"],
            ["h^{12} + 1", "h^12 + 1", "h^{ 12 }+1"],
            ["θ ≤ 5 %", r"\theta \le 5 \%", r"\theta\leq5%"],
        ] {
            let read = ways.map(read);
            assert!(read.iter().all(|(node, faults)| faults.is_empty() && bare(node) == bare(&read[0].0)), "{read:?}");
        }
    }

    #[test]
    fn what_cannot_be_drawn_is_named() {
        let deep = format!("{}x{}", "{".repeat(500), "}".repeat(500));
        for (source, words) in [
            ("x = 1}", "`x = 1}` is not a formula"),
            (r"\frac{1}{2", "is not a formula"),
            (r"\thta + 1", r"`\thta` is not known"),
            (r"\mathbb{R}", "special alphabet"),
            (r"\underbrace{x}", "stacked"),
            (&deep, "nested too deeply"),
        ] {
            assert!(read(source).1.concat().contains(words), "{source}: {:?}", read(source).1);
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn any_text_is_drawn_or_gets_a_warning(
            source in r"(\\frac|\\sqrt|\\left\(|\\right\)|\\text|\\dot|\\begin\{matrix\}|\\end\{matrix\}|[{}^_&\\% é1]){0,9}x",
        ) {
            let (node, faults) = read(&source);
            prop_assert!(node != NOTHING || !faults.is_empty());
        }
    }
}
