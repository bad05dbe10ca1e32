//! Maps as textures, kept while they are on show.

use std::sync::Arc;

use eframe::egui::{self, Color32, ColorImage, TextureHandle, TextureId, TextureOptions};

use crate::app::style;
use crate::experiment::Theme;
use crate::figure::Raster;

/// Every graphics device takes a texture this large.
const LONGEST_SIDE: usize = 2048;

struct Entry {
    raster: Arc<Raster>,
    theme: Theme,
    handle: TextureHandle,
    used: bool,
}

#[derive(Default)]
pub struct Textures(Vec<Entry>);

impl Textures {
    pub fn drop_unused(&mut self) {
        self.0.retain_mut(|entry| std::mem::take(&mut entry.used));
    }

    pub fn get(&mut self, ctx: &egui::Context, raster: &Arc<Raster>) -> TextureId {
        let theme = style::theme(ctx);
        if let Some(entry) = self.0.iter_mut().find(|entry| Arc::ptr_eq(&entry.raster, raster) && entry.theme == theme)
        {
            entry.used = true;
            return entry.handle.id();
        }
        let handle = ctx.load_texture("map", image(raster, theme), TextureOptions::NEAREST);
        let id = handle.id();
        self.0.push(Entry { raster: raster.clone(), theme, handle, used: true });
        id
    }
}

fn image(raster: &Raster, theme: Theme) -> ColorImage {
    let (size, colours) = raster.picture();
    let [width, height] = size.map(|side| side.min(LONGEST_SIDE));
    let mut last = (None, Color32::TRANSPARENT);
    let pixel = |index: usize| {
        let x = index % width * size[0] / width;
        let y = index / width * size[1] / height;
        let colour = colours[y * size[0] + x];
        if colour != last.0 {
            last = (colour, colour.map_or(Color32::TRANSPARENT, |colour| style::themed(colour, theme)));
        }
        last.1
    };
    ColorImage::new([width, height], (0..width * height).map(pixel).collect())
}
