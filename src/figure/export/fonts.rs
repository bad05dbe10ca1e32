//! The fonts of a PNG, a GIF or a PDF: the bundled ones, and the system's for the characters that those lack.

use std::sync::Arc;

use resvg::usvg::{self, fontdb};
use skrifa::MetadataProvider;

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
        if skrifa::FontRef::new(Face::Spare.file()).is_ok_and(|font| font.charmap().map(character).is_some()) {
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
