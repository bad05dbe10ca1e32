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

    /// Of the longest line. A character that this face lacks counts as a square.
    pub fn width(self, text: &str, size: f64) -> f64 {
        let Ok(font) = skrifa::FontRef::new(self.file()) else { return 0.0 };
        let (letters, metrics) = (font.charmap(), font.glyph_metrics(Size::new(size as f32), LocationRef::default()));
        let advance =
            |letter| letters.map(letter).and_then(|glyph| metrics.advance_width(glyph)).map_or(size, f64::from);
        text.lines().map(|line| line.chars().map(advance).sum()).fold(0.0, f64::max)
    }
}
