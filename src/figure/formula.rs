//! Sets a formula as a textbook would, from a small part of TeX's notation:
//! `\frac{a}{b}`, `x_k`, `x^{-1}`, `\text{words}` and the signs of [`tex`]. Single letters are italic.

use std::iter::Peekable;
use std::str::Chars;

use crate::{limits, tex};

const SCRIPT: f32 = 0.72;
const SMALLEST: f32 = 6.0;

#[derive(Clone, Debug)]
pub struct Piece {
    pub text: String,
    pub is_italic: bool,
    pub size: f32,
    /// Of the middle of its left edge.
    pub at: [f32; 2],
}

/// The width and the height of a piece.
pub type Measure<'a> = &'a dyn Fn(&Piece) -> [f32; 2];

/// Pieces of text and fraction bars, about a line through the middle of the formula.
#[derive(Default)]
pub struct Setting {
    pub width: f32,
    pub above: f32,
    pub below: f32,
    pub pieces: Vec<Piece>,
    /// Each by its left end and its length.
    pub bars: Vec<([f32; 2], f32)>,
    /// For screen readers.
    pub spoken: String,
}

impl Setting {
    fn place(&mut self, part: Self, [x, y]: [f32; 2]) {
        self.width = self.width.max(x + part.width);
        self.above = self.above.max(part.above - y);
        self.below = self.below.max(part.below + y);
        let moved = |at: [f32; 2]| [at[0] + x, at[1] + y];
        self.pieces.extend(part.pieces.into_iter().map(|piece| Piece { at: moved(piece.at), ..piece }));
        self.bars.extend(part.bars.into_iter().map(|(at, length)| (moved(at), length)));
        self.spoken += &part.spoken;
    }
}

struct Compositor<'a> {
    measure: Measure<'a>,
    source: Peekable<Chars<'a>>,
    depth: usize,
}

impl Compositor<'_> {
    fn text(&self, text: String, is_italic: bool, size: f32) -> Setting {
        let piece = Piece { text: text.clone(), is_italic, size, at: [0.0; 2] };
        let [width, height] = (self.measure)(&piece);
        Setting { width, above: height / 2.0, below: height / 2.0, pieces: vec![piece], bars: Vec::new(), spoken: text }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        std::iter::from_fn(|| self.source.next_if(|&next| wanted(next))).collect()
    }

    /// Up to the closing brace, or the end.
    fn row(&mut self, size: f32) -> Setting {
        let mut row = Setting::default();
        while self.source.next_if_eq(&'}').is_none() && self.source.peek().is_some() {
            let (part, shift) = match self.source.next_if(|next| matches!(next, '_' | '^')) {
                Some(sign) => (self.argument(SCRIPT * size), if sign == '_' { 0.28 } else { -0.34 } * size),
                None => (self.atom(size), 0.0),
            };
            row.place(part, [row.width, shift]);
        }
        row
    }

    /// Without braces, a script or half of a fraction is one number or one sign.
    fn argument(&mut self, size: f32) -> Setting {
        let text = match self.source.peek() {
            Some(next) if next.is_ascii_digit() => self.take_while(|next| next.is_ascii_digit()),
            _ => self.source.next_if(|&next| is_sign(next)).map(String::from).unwrap_or_default(),
        };
        if text.is_empty() { self.atom(size) } else { self.text(text, false, size.max(SMALLEST)) }
    }

    fn atom(&mut self, size: f32) -> Setting {
        let size = size.max(SMALLEST);
        self.depth += 1;
        let atom = match self.source.next() {
            None => Setting::default(),
            Some('{') if self.depth < limits::NESTING => self.row(size),
            Some('\\') if self.depth < limits::NESTING => match &*self.take_while(|next| next.is_ascii_alphabetic()) {
                "frac" => self.fraction(0.92 * size),
                "text" if self.source.next_if_eq(&'{').is_some() => {
                    let words = self.take_while(|next| next != '}');
                    self.source.next();
                    self.text(words, false, size)
                }
                name => self.text(name.into(), false, size),
            },
            Some('-') => self.text("−".into(), false, size),
            Some(letter) if letter.is_alphabetic() && letter != 'Δ' => self.text(letter.into(), true, size),
            Some(first) => {
                let rest = self.take_while(is_sign);
                self.text(format!("{first}{rest}"), false, size)
            }
        };
        self.depth -= 1;
        atom
    }

    fn fraction(&mut self, size: f32) -> Setting {
        let (top, bottom) = (self.argument(size), self.argument(size));
        let width = top.width.max(bottom.width) + 6.0;
        let spoken = format!("({}) / ({})", top.spoken, bottom.spoken);
        let bar = ([1.0, 0.0], width - 2.0);
        let mut fraction = Setting { width, bars: vec![bar], ..Setting::default() };
        for (rise, part) in [(-top.below - 1.0, top), (bottom.above + 1.0, bottom)] {
            let at = [(width - part.width) / 2.0, rise];
            fraction.place(part, at);
        }
        Setting { spoken, ..fraction }
    }
}

/// Digits and spaces too: all that is set upright as it is typed.
fn is_sign(character: char) -> bool {
    !character.is_alphabetic() && !"{}\\_^-".contains(character)
}

pub fn set(source: &str, size: f32, measure: Measure) -> Setting {
    Compositor { measure, source: tex::expand(source).0.chars().peekable(), depth: 0 }.row(size)
}
