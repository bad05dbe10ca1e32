//! A slider that egui works and that is painted here: a thin rail with a round handle.

use eframe::egui::{Pos2, Rangef, Rect, Response, Slider, Stroke, Ui, pos2};

use crate::app::style;
use crate::figure::Colour;

const HEIGHT: f32 = 16.0;
/// egui stops the handle's centre this far from each end.
const RADIUS: f32 = HEIGHT / 2.5;

pub struct Rail {
    pub response: Response,
    /// Where the handle's centre can go.
    pub track: Rangef,
}

impl Rail {
    /// Without its handle, which goes on top of any marks.
    pub fn show(ui: &mut Ui, slider: Slider, width: f32) -> Self {
        let unseen = ui.scope(|ui| {
            ui.set_opacity(0.0);
            (ui.spacing_mut().slider_width, ui.spacing_mut().interact_size.y) = (width, HEIGHT);
            ui.add(slider.show_value(false))
        });
        let rect = unseen.inner.rect;
        let rail = Rect::from_x_y_ranges(rect.x_range(), Rangef::point(rect.center().y).expand(1.5));
        ui.painter().rect_filled(rail, 1.5, style::colour(ui, Colour::Axis));
        Self { response: unseen.inner, track: rect.x_range().shrink(RADIUS) }
    }

    /// The place at this part of the track.
    pub fn at(&self, part: f64) -> Pos2 {
        pos2(self.track.min + self.track.span() * part.clamp(0.0, 1.0) as f32, self.response.rect.center().y)
    }

    pub fn paint_handle(&self, ui: &Ui, part: f64) {
        let (centre, accent) = (self.at(part), style::colour(ui, Colour::Accent));
        if self.response.has_focus() || self.response.hovered() || self.response.dragged() {
            ui.painter().circle_filled(centre, RADIUS + 3.5, accent.gamma_multiply(0.25));
        }
        ui.painter().circle(centre, RADIUS - 0.5, accent, Stroke::new(1.0, style::colour(ui, Colour::Paper)));
    }
}
