//! Turns a figure's geometry into egui shapes.

use std::sync::Arc;

use eframe::egui::{
    Color32, FontId, Galley, Mesh, Painter, Pos2, Rect, Shape, Stroke as Pen, TextureId, Vec2, pos2, vec2,
};

use crate::app::style::{self, themed};
use crate::experiment::Theme;
use crate::figure::geometry::{Label, Pixel, Viewport};
use crate::figure::{Colour, EDGE, Figure, Marker, Raster, Series, Stroke};

pub struct Brush {
    pub painter: Painter,
    /// Where the pixel (0, 0) is.
    pub origin: Pos2,
    pub theme: Theme,
    pub thickness: f32,
}

impl Brush {
    pub fn at(&self, [x, y]: Pixel) -> Pos2 {
        self.origin + vec2(x as f32, y as f32)
    }

    pub fn figure(&self, figure: &Figure, view: &Viewport) {
        for series in &figure.series {
            let outline = if series.stroke == Stroke::Filled { view.outline(series) } else { Vec::new() };
            let markers = if series.marker.is_some() { view.markers(series) } else { Vec::new() };
            self.series(series, &outline, &view.paths(series), &markers);
        }
        for label in self.labels(view) {
            let (corner, galley) = (self.at(label.corner), self.lay_out(&label.text));
            let backing = Rect::from_min_size(corner, galley.size()).expand2(vec2(2.0, 0.0));
            if figure.is_crowded() || label.covers_a_line {
                self.painter.rect_filled(backing, 2.0, themed(Colour::Paper, self.theme).gamma_multiply(0.8));
            }
            self.painter.galley(corner, galley, themed(label.colour, self.theme).gamma_multiply(label.opacity));
        }
    }

    fn lay_out(&self, text: &str) -> Arc<Galley> {
        self.painter.layout_no_wrap(
            text.into(),
            FontId::proportional(style::small(self.painter.ctx())),
            Color32::PLACEHOLDER,
        )
    }

    pub fn labels(&self, view: &Viewport) -> Vec<Label> {
        view.labels(|text| <[f32; 2]>::from(self.lay_out(text).size()).map(f64::from))
    }

    pub fn raster(&self, view: &Viewport, raster: &Raster, texture: TextureId) {
        let [from, to] = [0, 1].map(|end| self.at(view.pixel(raster.bounds.map(|edges| edges[end]))));
        self.painter.image(
            texture,
            Rect { min: from, max: to },
            Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
            Color32::WHITE,
        );
    }

    pub fn cursor(&self, view: &Viewport, x: f64) {
        let ends = [-EDGE, EDGE].map(|y| self.at(view.pixel([x, y])));
        self.painter.line_segment(ends, Pen::new(1.0, themed(Colour::Muted, self.theme)));
    }

    pub fn series(&self, series: &Series, outline: &[Pixel], paths: &[Vec<Pixel>], markers: &[Pixel]) {
        let colour = themed(series.colour, self.theme).gamma_multiply(series.opacity);
        let weight = series.weight * self.thickness;
        let placed = |pixels: &[Pixel]| pixels.iter().map(|&pixel| self.at(pixel)).collect::<Vec<_>>();
        if series.stroke == Stroke::Filled {
            self.painter.add(filled(placed(outline), colour));
        }
        let pen = Pen::new(1.6 * weight, colour);
        for path in paths {
            match series.stroke {
                Stroke::Dashed => self.painter.extend(Shape::dashed_line(&placed(path), pen, 6.0, 4.0)),
                _ => {
                    self.painter.add(Shape::line(placed(path), pen));
                }
            }
        }
        if let Some(marker) = series.marker {
            let radius = 2.5 * series.weight * self.thickness.sqrt();
            self.painter.extend(markers.iter().map(|&pixel| mark(marker, self.at(pixel), radius, colour)));
        }
    }
}

/// egui smooths the edges of a polygon only if it runs clockwise, and a flat one throws out spikes.
fn filled(mut corners: Vec<Pos2>, colour: Color32) -> Shape {
    if corners.len() == 4 {
        // A mesh has no smoothed edges, so the pieces of a band show no seams.
        let mut mesh = Mesh::default();
        for corner in corners {
            mesh.colored_vertex(corner, colour);
        }
        mesh.add_triangle(0, 1, 2);
        mesh.add_triangle(0, 2, 3);
        return Shape::mesh(mesh);
    }
    let outline = Rect::from_points(&corners);
    corners.dedup_by(|a, b| a.distance(*b) < 0.5);
    corners.pop();
    if outline.size().min_elem() < 2.0 { Shape::Noop } else { Shape::convex_polygon(corners, colour, Pen::NONE) }
}

fn mark(marker: Marker, at: Pos2, radius: f32, colour: Color32) -> Shape {
    let corner = |&[x, y]: &[f64; 2]| at + radius * Vec2::new(x as f32, y as f32);
    let (corners, pen): (Vec<Pos2>, _) = (marker.corners().iter().map(corner).collect(), Pen::new(1.4, colour));
    match marker {
        Marker::Dot => Shape::circle_filled(at, radius, colour),
        Marker::Ring => Shape::circle_stroke(at, radius, pen),
        Marker::Cross | Marker::Plus | Marker::Dash => {
            Shape::Vec(corners.chunks(2).map(|ends| Shape::line(ends.to_vec(), pen)).collect())
        }
        _ => Shape::convex_polygon(corners, colour, Pen::NONE),
    }
}
