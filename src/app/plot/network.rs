//! Draws a network: as shapes where few buses are in view, and otherwise into a texture, pixel by pixel.

use std::sync::Arc;

use eframe::egui::{self, Color32, ColorImage, Pos2, Rect, Shape, Stroke, TextureHandle, TextureOptions, pos2};

use super::paint::Brush;
use crate::app::style::themed;
use crate::experiment::Theme;
use crate::figure::Colour;
use crate::figure::geometry::{Pixel, Viewport};
use crate::figure::network::{Network, branch_colour};
use crate::figure::projection::Projection;
use crate::study::plane::streamlines::Bounds;

const MOST_SHAPES: usize = 2500;
/// In pixels.
const LONGEST_SIDE: usize = 4096;

/// A pixel keeps the highest code that is drawn on it. These are the first of each kind.
const PLAIN_BRANCH: u16 = 1;
const BRANCHES: u16 = 2;
const PLAIN_BUS: u16 = BRANCHES + 256;
const BUSES: u16 = PLAIN_BUS + 1;
/// The upper half of the branches' levels goes over the buses, which would hide it.
const STRAINED: u16 = BUSES + 256;

/// The bounds, the size, the theme, and the pixels in a point.
type Look = (Bounds, Pixel, Theme, f64);

/// One plot's texture, and what it shows.
#[derive(Default)]
pub struct Canvas {
    shown: Option<(Arc<Network>, Look)>,
    texture: Option<TextureHandle>,
    /// The branches, and the buses.
    layers: [Layer; 2],
}

impl Canvas {
    pub fn draw(&mut self, brush: &Brush, network: &Arc<Network>, view: &Viewport) {
        let ctx = brush.painter.ctx();
        let longest = LONGEST_SIDE.min(ctx.input(|input| input.max_texture_side)) as f64;
        let pixels_per_point = f64::from(ctx.pixels_per_point()).min(longest / view.size[0].max(view.size[1]));
        let key = (view.bounds, view.size, brush.theme, pixels_per_point);
        if !self.shown.as_ref().is_some_and(|(old, old_key)| Arc::ptr_eq(old, network) && *old_key == key) {
            let in_pixels =
                Viewport { size: view.size.map(|side| (side * pixels_per_point).floor().max(1.0)), ..*view };
            let projection = network.project(&in_pixels);
            if projection.count <= MOST_SHAPES {
                return shapes(brush, &network.project(view), view);
            }
            let radius = projection.radius_at(pixels_per_point as f32);
            let image = self.rasterise(network, &projection, radius, &in_pixels, brush.theme);
            self.upload(ctx, image);
            self.shown = Some((network.clone(), key));
        }
        let area = Rect::from_min_max(brush.origin, brush.at(view.size));
        let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
        if let Some(texture) = &self.texture {
            brush.painter.image(texture.id(), area, whole, Color32::WHITE);
        }
    }

    fn upload(&mut self, ctx: &egui::Context, image: ColorImage) {
        match &mut self.texture {
            Some(texture) => texture.set(image, TextureOptions::LINEAR),
            none => *none = Some(ctx.load_texture("network", image, TextureOptions::LINEAR)),
        }
    }

    fn rasterise(
        &mut self,
        network: &Network,
        projection: &Projection,
        radius: f32,
        view: &Viewport,
        theme: Theme,
    ) -> ColorImage {
        let size = view.size.map(|side| side as usize);
        let [branches, buses] = &mut self.layers;
        network.wiring.do_both(
            || branches.draw_branches(size, projection, view),
            || buses.draw_buses(size, network, projection, radius),
        );
        let palette = palette(network, theme);
        let colour = |(&a, &b): (&u16, &u16)| palette[usize::from(a.max(b)) % palette.len()];
        ColorImage::new(size, branches.codes.iter().zip(&buses.codes).map(colour).collect())
    }
}

#[derive(Default)]
struct Layer {
    codes: Vec<u16>,
}

impl Layer {
    /// Clears it, and gives what draws a code at a pixel.
    fn pen(&mut self, [width, height]: [usize; 2]) -> impl FnMut(i32, i32, u16) {
        self.codes.clear();
        self.codes.resize(width * height, 0);
        let codes = &mut self.codes[..];
        move |x, y, code| {
            if (x as usize) < width && (y as usize) < height {
                let pixel = &mut codes[y as usize * width + x as usize];
                *pixel = code.max(*pixel);
            }
        }
    }

    fn draw_branches(&mut self, size: [usize; 2], projection: &Projection, view: &Viewport) {
        let mut plot = self.pen(size);
        for ([mut from, mut to], level) in projection.branches() {
            let code =
                level.map_or(PLAIN_BRANCH, |level| u16::from(level) + if level < 128 { BRANCHES } else { STRAINED });
            let length = |from: [f32; 2], to: [f32; 2]| (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
            if length(from, to) > 200.0 {
                let Some(ends) = view.clip(from.map(f64::from), to.map(f64::from)) else { continue };
                [from, to] = ends.map(|end| end.map(|part| part as f32));
            }
            let steps = length(from, to) as i32 + 1;
            // A short one is hidden by the dots at its ends.
            if steps > 2 || code >= STRAINED {
                let stride = [0, 1].map(|i| (to[i] - from[i]) / steps as f32);
                for step in 0..=steps {
                    plot((from[0] + step as f32 * stride[0]) as i32, (from[1] + step as f32 * stride[1]) as i32, code);
                }
            }
        }
    }

    fn draw_buses(&mut self, size: [usize; 2], network: &Network, projection: &Projection, radius: f32) {
        let mut plot = self.pen(size);
        let reach = radius as i32 + 1;
        let offsets = (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| [x, y]));
        let disc: Vec<[i32; 2]> = offsets.filter(|&[x, y]| (x as f32 - 0.5).hypot(y as f32 - 0.5) <= radius).collect();
        for bus in projection.buses() {
            let [x, y] = projection.pixels[bus];
            let code = network.buses[bus].map_or(PLAIN_BUS, |level| BUSES + u16::from(network.rank(level)));
            for [right, down] in &disc {
                plot((x - 0.5) as i32 + right, (y - 0.5) as i32 + down, code);
            }
        }
    }
}

fn branch_pen(level: Option<u8>, theme: Theme) -> Color32 {
    let (colour, opacity) = branch_colour(level);
    themed(Colour::Paper, theme).lerp_to_gamma(themed(colour, theme), opacity)
}

fn palette(network: &Network, theme: Theme) -> [Color32; 1024] {
    let mut palette = [Color32::TRANSPARENT; 1024];
    let mut set = |code: u16, colour| palette[usize::from(code)] = colour;
    set(PLAIN_BRANCH, branch_pen(None, theme).gamma_multiply(0.7));
    set(PLAIN_BUS, themed(network.bus_colour(None), theme));
    for level in 0..=255 {
        for layer in [BRANCHES, STRAINED] {
            set(layer + u16::from(level), branch_pen(Some(level), theme));
        }
        set(BUSES + u16::from(network.rank(level)), themed(network.bus_colour(Some(level)), theme));
    }
    palette
}

fn shapes(brush: &Brush, projection: &Projection, view: &Viewport) {
    let radius = projection.radius();
    let line = |([from, to], level): ([[f32; 2]; 2], Option<u8>)| {
        let pen =
            Stroke::new((radius * if level.is_some() { 0.4 } else { 0.2 }).max(1.0), branch_pen(level, brush.theme));
        Some(Shape::line_segment(view.clip(from.map(f64::from), to.map(f64::from))?.map(|end| brush.at(end)), pen))
    };
    brush.painter.extend(projection.branches().filter_map(line).collect::<Vec<_>>());
    let dot = |(pixel, colour)| Shape::circle_filled(brush.at(pixel), radius, themed(colour, brush.theme));
    brush.painter.extend(projection.dots().into_iter().map(dot));
}
