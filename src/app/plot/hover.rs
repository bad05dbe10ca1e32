//! The numbers under the pointer.

use eframe::egui::{Response, Stroke};

use super::paint::Brush;
use crate::app::style::themed;
use crate::figure::geometry::{Pixel, Viewport};
use crate::figure::{Colour, Figure, Point};
use crate::formatting::{typeset, typeset_to};

const REACH: f64 = 12.0;

pub fn show(
    response: &Response,
    brush: &Brush,
    figure: &Figure,
    view: &Viewport,
    (pixel, point): (Pixel, Point),
    describe: Option<&dyn Fn(Point) -> Option<String>>,
) {
    let coordinates =
        |point: Point| [0, 1].map(|i| format!("{}: {}", figure.axes[i].label, typeset_to(point[i], 5))).join("\n");
    let on_series = || {
        let (series, index) = view.nearest(pixel, REACH)?;
        let ring = Stroke::new(1.5, themed(Colour::Text, brush.theme));
        brush.painter.circle_stroke(brush.at(view.pixel(series.points[index])), 6.0, ring);
        let remark = series.remarks.get(index).map_or("", String::as_str);
        Some(format!("{}\n{}\n{remark}", series.name, coordinates(series.points[index])).trim().to_owned())
    };
    let on_map = || {
        let raster = figure.raster.as_ref()?;
        let place = |i: usize| {
            let [from, to] = raster.bounds[i].map(|edge| figure.axes[i].position(edge));
            let part = (figure.axes[i].position(point[i]) - from) / (to - from);
            (0.0..1.0).contains(&part).then_some((part * raster.size[i] as f64) as usize)
        };
        let cell = raster.cells.get(place(1)? * raster.size[0] + place(0)?).copied()??;
        let outcome = if cell.value.is_nan() {
            "not run".into()
        } else {
            format!("{}, {} {}", cell.label, typeset(cell.value.into()), raster.value_name)
        };
        Some(format!("{outcome}\n{}", coordinates(point)))
    };
    let text = match describe {
        Some(describe) => describe(point),
        None => on_series().or_else(on_map),
    };
    if let Some(text) = text {
        eframe::egui::Tooltip::for_widget(response)
            .at_pointer()
            .gap(14.0)
            .show(|ui| ui.add(eframe::egui::Label::new(text).extend()));
    }
}
