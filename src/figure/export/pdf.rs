//! SVG pages as one PDF, with vectors for the plots and real text in the bundled fonts.

use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref};
use svg2pdf::usvg;

use super::fonts;
use super::svg::Drawing;
use crate::files::Fault;
use crate::system_fonts;

/// Every page is `width` points wide.
pub fn pdf(pages: &[Drawing], width: f64) -> Result<Vec<u8>, Fault> {
    let options = fonts::options(system_fonts::covering);
    let mut next = Ref::new(1);
    let (catalogue, tree) = (next.bump(), next.bump());
    let mut document = Pdf::new();
    let mut written = Vec::new();
    for drawing in pages {
        let picture = usvg::Tree::from_str(&drawing.svg, &options).map_err(Fault::new)?;
        let (chunk, own) = svg2pdf::to_chunk(&picture, Default::default()).map_err(Fault::new)?;
        let mut numbers = std::collections::HashMap::new();
        document.extend(&chunk.renumber(|old| *numbers.entry(old).or_insert_with(|| next.bump())));
        let [wide, high] = [width, width * drawing.size[1] / drawing.size[0]].map(|side| side as f32);
        let (id, contents, name) = (next.bump(), next.bump(), Name(b"P"));
        let mut content = Content::new();
        content.transform([wide, 0.0, 0.0, high, 0.0, 0.0]).x_object(name);
        document.stream(contents, &content.finish());
        let mut page = document.page(id);
        page.media_box(Rect::new(0.0, 0.0, wide, high)).parent(tree).contents(contents);
        page.resources().x_objects().pair(name, numbers[&own]);
        page.finish();
        written.push(id);
    }
    document.catalog(catalogue).pages(tree);
    document.pages(tree).count(written.len() as i32).kids(written);
    Ok(document.finish())
}
