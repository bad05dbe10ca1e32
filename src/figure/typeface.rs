//! The bundled fonts.

use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};

/// For an SVG file. The fonts that may stand in for Inter are no wider.
pub const FAMILIES: &str = "Inter, Helvetica, Arial, sans-serif";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    Regular,
    Bold,
    /// Formulas are set in this and the next.
    Serif,
    Italic,
    /// Draws the signs and scripts that Inter lacks.
    Spare,
}

impl Face {
    pub const ALL: [Self; 5] = [Self::Regular, Self::Bold, Self::Spare, Self::Serif, Self::Italic];

    // Each place where it was inlined would get its own copy of the DejaVu files.
    #[inline(never)]
    pub fn file(self) -> &'static [u8] {
        static REGULAR: &[u8] = include_bytes!("../../assets/fonts/Inter-Regular.otf");
        static BOLD: &[u8] = include_bytes!("../../assets/fonts/Inter-SemiBold.otf");
        match self {
            Self::Regular => REGULAR,
            Self::Bold => BOLD,
            Self::Serif => dejavu::serif::regular(),
            Self::Italic => dejavu::serif::italic(),
            Self::Spare => dejavu::sans::regular(),
        }
    }

    pub fn has(self, letter: char) -> bool {
        skrifa::FontRef::new(self.file()).is_ok_and(|font| font.charmap().map(letter).is_some())
    }

    /// Lines no wider than `room`. A word that is wider still is broken.
    pub fn wrapped(self, text: &str, size: f64, room: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            if let Some(line) = lines.last_mut().filter(|line| self.width(&format!("{line} {word}"), size) <= room) {
                *line += &format!(" {word}");
                continue;
            }
            let mut line = String::new();
            for letter in word.chars() {
                if !line.is_empty() && self.width(&format!("{line}{letter}"), size) > room {
                    lines.push(std::mem::take(&mut line));
                }
                line.push(letter);
            }
            lines.push(line);
        }
        lines
    }

    /// Of the longest line. A character that this face lacks counts as a square.
    pub fn width(self, text: &str, size: f64) -> f64 {
        let Ok(font) = skrifa::FontRef::new(self.file()) else { return 0.0 };
        let (letters, metrics) = (font.charmap(), font.glyph_metrics(Size::new(size as f32), LocationRef::default()));
        let advance =
            |letter| letters.map(letter).and_then(|glyph| metrics.advance_width(glyph)).map_or(size, f64::from);
        text.lines().map(|line| line.chars().map(advance).sum()).fold(0.0, f64::max)
    }
}
