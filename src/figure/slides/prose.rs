//! Breaks words, and the formulas among them, into lines.

use crate::experiment::wording::Span;
use crate::figure::formula::{self, Measure, Setting};
use crate::figure::typeface::Face;

/// From one line to the next, in units of the type's size.
const LEADING: f32 = 1.36;

#[derive(Clone, Copy)]
pub struct Type<'a> {
    pub face: Face,
    pub size: f32,
    pub measure: Measure<'a>,
}

#[derive(Clone)]
enum Item {
    Words(String),
    Formula(String),
}

impl Type<'_> {
    /// With its first line at the top, so all of it is `below`.
    pub fn paragraph(self, spans: &[Span], width: f32) -> Setting {
        let mut lines: Vec<Vec<Item>> = Vec::new();
        for word in unbreakable(spans).into_iter().flat_map(|word| self.broken(word, width)) {
            let longer = lines.last().map(|line| [&line[..], &[Item::Words(" ".into())], &word[..]].concat());
            match longer.filter(|longer| self.line(longer).width <= width) {
                Some(longer) => *lines.last_mut().unwrap_or(&mut Vec::new()) = longer,
                None => lines.push(word),
            }
        }
        let mut paragraph = Setting::default();
        for line in lines.iter().map(|line| self.line(line)) {
            let [above, below] = [line.above, line.below].map(|half| half.max(0.5 * LEADING * self.size));
            let middle = paragraph.below + above;
            paragraph.spoken += if paragraph.spoken.is_empty() { "" } else { " " };
            paragraph.place(line, [0.0, middle]);
            paragraph.below = middle + below;
        }
        Setting { spoken: paragraph.spoken.replace('\u{a0}', " "), ..paragraph }
    }

    /// Words that follow one another are one piece, so that their font can kern them.
    fn line(self, items: &[Item]) -> Setting {
        let mut line = Setting::default();
        for alike in items.chunk_by(|a, b| matches!((a, b), (Item::Words(_), Item::Words(_)))) {
            let text: String = alike.iter().map(|(Item::Words(text) | Item::Formula(text))| text.as_str()).collect();
            line.append(match alike {
                [Item::Formula(_)] => {
                    // An italic letter leans into what follows.
                    let formula = formula::set(&text, self.size, self.measure);
                    Setting { width: formula.width + 0.16 * self.size, ..formula }
                }
                _ => Setting::of_text(&text, self.face, self.size, self.measure),
            });
        }
        line
    }

    /// A word that is wider than a line is cut, as a text with no spaces needs.
    fn broken(self, word: Vec<Item>, width: f32) -> Vec<Vec<Item>> {
        let [Item::Words(text)] = &word[..] else { return vec![word] };
        let fits = |text: &str| Setting::of_text(text, self.face, self.size, self.measure).width <= width;
        if fits(text) {
            return vec![word];
        }
        let mut parts: Vec<String> = Vec::new();
        for letter in text.chars() {
            match parts.last_mut().filter(|part| fits(&format!("{part}{letter}"))) {
                Some(part) => part.push(letter),
                None => parts.push(letter.into()),
            }
        }
        parts.into_iter().map(|part| vec![Item::Words(part)]).collect()
    }
}

/// What stands between two spaces. "α = 2" and "37 %" each stay on one line.
fn unbreakable(spans: &[Span]) -> Vec<Vec<Item>> {
    let mut words: Vec<Vec<Item>> = vec![Vec::new()];
    for span in spans {
        let (text, is_a_formula) = match span {
            Span::Formula(source) => (source.clone(), true),
            Span::Words(text) => {
                let tied = |text: String, sign: &str| text.replace(sign, &sign.replace(' ', "\u{a0}"));
                ([" = ", " < ", " > ", " %"].into_iter().fold(text.clone(), tied), false)
            }
        };
        for (index, part) in text.split(|c: char| !is_a_formula && c.is_ascii_whitespace()).enumerate() {
            words.extend((index > 0).then(Vec::new));
            if let Some(word) = words.last_mut().filter(|_| !part.is_empty()) {
                word.push(if is_a_formula { Item::Formula(part.into()) } else { Item::Words(part.into()) });
            }
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::experiment::wording::spans;

    proptest! {
        #![proptest_config(crate::testing::seeded(60))]

        #[test]
        fn no_line_is_too_wide_and_no_letter_is_lost(text in r"([a-z]{1,40}[ ,] ?| \$x_k\$ ){1,20}", width in 90f32..400.0) {
            let kind = Type { face: Face::Regular, size: 17.0, measure: &formula::width_in_its_font };
            let paragraph = kind.paragraph(&spans(&text), width);
            let letters = |text: &str| text.replace(|c: char| !c.is_alphabetic(), "");
            prop_assert!(paragraph.width <= width);
            prop_assert_eq!(letters(&paragraph.spoken), letters(&text));
        }
    }
}
