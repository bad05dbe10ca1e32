//! Tells the words of a slide from its formulas.

use crate::tex;

#[derive(Debug, PartialEq)]
pub enum Paragraph {
    Text(Vec<Span>),
    Formula(String),
}

#[derive(Debug, PartialEq)]
pub enum Span {
    Words(String),
    Formula(String),
}

/// Blank lines set them apart.
pub fn blocks(text: &str) -> Vec<String> {
    let text = with_its_backslashes(text);
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty()).map(|lines| lines.join(" ")).collect()
}

pub fn paragraphs(text: &str) -> Vec<Paragraph> {
    let mut paragraphs = Vec::new();
    for block in blocks(text) {
        let block = block.replace(r"\[", "$$").replace(r"\]", "$$");
        for (index, part) in block.split("$$").map(str::trim).enumerate().filter(|(_, part)| !part.is_empty()) {
            let alone =
                part.strip_prefix('$').map(|rest| rest.trim_end_matches('$')).filter(|rest| !rest.contains('$'));
            paragraphs.push(match alone.or((index % 2 == 1).then_some(part)) {
                Some(formula) => Paragraph::Formula(formula.trim().into()),
                None => Paragraph::Text(spans(part)),
            });
        }
    }
    paragraphs
}

/// A `$` before a digit closes no formula, so prices stay as they are.
pub fn spans(text: &str) -> Vec<Span> {
    let text = with_its_backslashes(text).replace(r"\(", "$").replace(r"\)", "$");
    let (mut spans, mut words, mut rest) = (Vec::new(), String::new(), text.as_str());
    while let Some((before, after)) = rest.split_once('$') {
        let formula = after.split_once('$').filter(|(_, next)| !next.starts_with(|c: char| c.is_ascii_digit()));
        words += before.strip_suffix('\\').unwrap_or(before);
        match formula.filter(|_| !before.ends_with('\\')) {
            Some((formula, next)) => {
                spans.extend([Span::Words(std::mem::take(&mut words)), Span::Formula(formula.trim().into())]);
                rest = next;
            }
            None => (words, rest) = (words + "$", after),
        }
    }
    spans.push(Span::Words(words + rest));
    spans
}

/// Between `"""`, TOML reads the start of `\frac` as a form feed, and that of `\theta` as a tab.
fn with_its_backslashes(text: &str) -> String {
    const ESCAPES: [(char, char); 6] =
        [('\u{8}', 'b'), ('\u{1b}', 'e'), ('\u{c}', 'f'), ('\n', 'n'), ('\r', 'r'), ('\t', 't')];
    let mut mended = String::new();
    for (place, character) in text.char_indices() {
        let is_a_command = |&&(escape, first): &&(char, char)| {
            if escape != character {
                return false;
            }
            let rest: String = text[place + 1..].chars().take_while(char::is_ascii_alphabetic).collect();
            // A real line may well begin with the "u" of `\nu`, and a real tab with the "o" of `\to`.
            let is_in_a_formula = mended.rsplit("\n\n").next().is_some_and(|block| block.contains('$'));
            let is_plausible = match escape {
                '\n' => is_in_a_formula && (rest.len() > 3 || mended.ends_with([' ', '$', '{', '('])),
                '\t' => is_in_a_formula || !mended.is_empty() && !mended.ends_with('\n'),
                _ => true,
            };
            is_plausible && !rest.is_empty() && tex::is_a_command(&format!("{first}{rest}"))
        };
        match ESCAPES.iter().find(is_a_command) {
            Some(&(_, first)) => mended.extend(['\\', first]),
            None => mended.push(character),
        }
    }
    mended
}

/// A phrase for each thing that would not look as it was meant to.
pub fn faults(text: &str) -> Vec<String> {
    let is_followed =
        |words: &str, sign: char, by: fn(char) -> bool| words.split(sign).skip(1).any(|rest| rest.starts_with(by));
    let of_span = |span: Span| match span {
        Span::Formula(formula) => tex::read(&formula).1,
        Span::Words(words) if is_followed(&words, '\\', |c| c.is_ascii_alphabetic()) => {
            vec!["a command stands outside a formula; put it between two `$`".into()]
        }
        Span::Words(words) if is_followed(&words, '$', |c| c.is_alphabetic()) => {
            vec!["a `$` opens a formula, and none closes it".into()]
        }
        Span::Words(_) => Vec::new(),
    };
    let spans = paragraphs(text).into_iter().flat_map(|paragraph| match paragraph {
        Paragraph::Text(spans) => spans,
        Paragraph::Formula(formula) => vec![Span::Formula(formula)],
    });
    let mut faults: Vec<String> = spans.flat_map(of_span).collect();
    if with_its_backslashes(text).contains(|c: char| c.is_control() && !"\n\r\t".contains(c)) {
        faults.push(r#"a backslash has become a control character; write the text between ''' and not """"#.into());
    }
    faults
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_found_however_they_are_marked() {
        let (words, formula) = (|text: &str| Span::Words(text.into()), || Paragraph::Formula("x = 1".into()));
        for marked in ["$ x = 1", "$x = 1$", "$$ x = 1 $$", "$$\nx = 1\n$$", r"\[ x = 1 \]"] {
            assert_eq!(paragraphs(marked), [formula()], "{marked}");
        }
        let sentence = [words(""), Span::Formula("x".into()), words(" costs $5 or $6.")];
        assert_eq!(paragraphs("$x$ costs $5 or $6."), [Paragraph::Text(sentence.into())]);
        let [before, after] = ["So", "holds."].map(|text| Paragraph::Text(vec![words(text)]));
        assert_eq!(paragraphs("So $$x = 1$$ holds."), [before, formula(), after]);
    }

    #[test]
    fn commands_survive_the_escapes_of_toml() {
        let source = r"\theta = \frac{\beta}{\rho} \times \nabla g \ne \nu";
        let file: toml::Table = format!("say = \"\"\"\nSee\nu and\n\n$ {source}\"\"\"").parse().unwrap();
        let said = paragraphs(file["say"].as_str().unwrap());
        assert_eq!(said, [Paragraph::Text(vec![Span::Words("See u and".into())]), Paragraph::Formula(source.into())]);
    }

    #[test]
    fn what_would_spoil_a_slide_is_named() {
        for (text, words) in [
            ("Let $x be small.", "none closes it"),
            (r"The angle \alpha grows.", "outside a formula"),
            ("So $x}$ is.", "is not a formula"),
            ("$ \u{c}oo", "control character"),
        ] {
            assert!(faults(text).concat().contains(words), "{text}: {:?}", faults(text));
        }
        assert_eq!(faults("It costs $5, and $h_k$ is small."), Vec::<String>::new());
    }
}
