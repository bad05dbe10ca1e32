//! SVG as pixels, in the bundled font.

use resvg::{tiny_skia, usvg};

use crate::files::Fault;

pub fn rasterise(svg: &str, scale: f32) -> Result<tiny_skia::Pixmap, Fault> {
    let font = usvg::FontdbResolver::new(|| {
        let mut fonts = usvg::fontdb::Database::new();
        fonts.load_font_data(dejavu::sans::regular().to_vec());
        fonts
    });
    let resolvers = usvg::Resolvers { font: &font, ..Default::default() };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).map_err(Fault::new)?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * scale) as u32);
    let mut picture = tiny_skia::Pixmap::new(width, height).ok_or_else(|| Fault::new("the picture has no size"))?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut picture.as_mut());
    Ok(picture)
}
