//! The fonts of a PNG, a GIF or a PDF: the bundled ones, and the system's for the characters that those lack.

use std::collections::BTreeSet;
use std::sync::Arc;

use resvg::usvg::{self, fontdb};

use crate::figure::typeface::Face;
use crate::system_fonts::Finder;

pub fn options(finder: Finder) -> usvg::Options<'static> {
    let mut options = usvg::Options::default();
    let [regular, bold, spare, serif, italic] = Face::ALL.map(|face| {
        options.fontdb_mut().load_font_source(fontdb::Source::Binary(Arc::new(face.file()))).first().copied()
    });
    options.font_resolver.select_font = Box::new(move |font, _| match font.families() {
        _ if font.style() == usvg::FontStyle::Italic => italic,
        [.., usvg::FontFamily::Serif] => serif,
        _ if font.weight() > 400 => bold,
        _ => regular,
    });
    options.font_resolver.select_fallback = Box::new(move |character, tried, database| {
        if Face::Spare.has(character) {
            return spare.filter(|id| !tried.contains(id));
        }
        let font = finder(character)?;
        let is_this_font = |face: &&fontdb::FaceInfo| {
            face.index == font.index
                && matches!(&face.source, fontdb::Source::Binary(file) if Arc::ptr_eq(file, &font.file))
        };
        if !database.faces().any(|face| is_this_font(&face)) {
            Arc::make_mut(database).load_font_source(fontdb::Source::Binary(font.file.clone()));
        }
        database.faces().find(is_this_font).map(|face| face.id).filter(|id| !tried.contains(id))
    });
    options
}

/// A warning, if no font draws some of the letters of these pictures.
pub fn lacking<'a>(pictures: impl IntoIterator<Item = &'a str>, finder: Finder) -> Option<String> {
    const NAMED: usize = 8;
    let letters: BTreeSet<char> =
        pictures.into_iter().flat_map(str::chars).filter(|letter| !letter.is_ascii()).collect();
    let is_drawn = |&letter: &char| Face::ALL.iter().any(|face| face.has(letter)) || finder(letter).is_some();
    let lacking: Vec<char> = letters.into_iter().filter(|letter| !is_drawn(letter)).collect();
    let name = |&letter: &char| format!("{letter} (U+{:04X})", u32::from(letter));
    let names = lacking.iter().take(NAMED).map(name).collect::<Vec<_>>().join(", ");
    let more = if lacking.len() > NAMED { " and others" } else { "" };
    (!lacking.is_empty()).then(|| {
        format!("No font on this computer has the letters {names}{more}, so they are drawn as boxes. Install a font for them.")
    })
}

#[test]
fn letters_that_no_font_has_are_named() {
    assert!(lacking(["θ in \u{5317}"], |_| None).unwrap().contains("letters \u{5317} (U+5317), so"));
    assert_eq!(lacking(["θ ≤ 3°, Жук"], |_| None), None);
}
