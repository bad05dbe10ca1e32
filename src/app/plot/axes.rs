//! A plot's axes and grid lines.

use eframe::egui::{FontId, Rect, Response, RichText, Role, Stroke, Ui, Vec2, WidgetInfo};
use egui_plot::{AxisHints, GridInput, GridMark, Plot, PlotBounds};

use crate::app::style;
use crate::figure::geometry::Viewport;
use crate::figure::look::size::SMALL;
use crate::figure::{Axis, Colour, Figure};
use crate::study::plane::streamlines::Bounds;

/// The least distance between tick labels on each axis, in points.
const TICK_SPACING: [f64; 2] = [52.0, 34.0];

/// Draws the axes and the grid, and returns the area inside them.
pub fn show(ui: &mut Ui, figure: &Figure, bounds: Bounds) -> (Response, Rect) {
    let size = ui.available_size();
    let small = style::small(ui.ctx());
    let larger = f64::from(small / SMALL);
    let spacer = |i: usize| {
        let axis = &figure.axes[i];
        let most = f64::from(size[i] - 44.0) / (larger * TICK_SPACING[i]);
        move |input: GridInput| {
            let range = [input.bounds.0, input.bounds.1];
            // egui_plot fades a mark by its step, and these are all to show.
            axis.ticks(range, most.min([11.0, 7.0][i]))
                .into_iter()
                .map(|value| GridMark { value, step_size: 10.0 * (range[1] - range[0]) })
                .collect()
        }
    };
    // At the far right, a label would be cut off.
    let clear_of_the_edge = |mark: GridMark, range: &std::ops::RangeInclusive<f64>| {
        let label = figure.axes[0].tick_label(mark.value);
        let room = (range.end() - mark.value) / (range.end() - range.start()) * f64::from(size.x - 44.0) + 6.0;
        if room < 3.3 * larger * label.chars().count() as f64 { String::new() } else { label }
    };
    // At the very bottom, a label would run into the first of the x axis.
    let clear_of_the_corner = |mark: GridMark, range: &std::ops::RangeInclusive<f64>| {
        let is_in_corner =
            mark.value < 0.0 && (mark.value - range.start()) * f64::from(size.y) < 4.0 * (range.end() - range.start());
        if is_in_corner { String::new() } else { figure.axes[1].tick_label(mark.value) }
    };
    // At one scale on both axes, the ticks follow the width, and that follows the ticks. So it may only shrink.
    let (id, left) = (ui.make_persistent_id(("y axis", &figure.name)), ui.cursor().left());
    let last = ui.data(|data| data.get_temp::<(Bounds, Vec2, f32)>(id)).filter(|_| figure.square);
    let widest = last.filter(|last| (last.0, last.1) == (bounds, size)).map_or(0.0, |last| last.2);
    let plot = Plot::new(&figure.name)
        .min_size([20.0, 20.0].into())
        .custom_x_axes(vec![hints(ui, AxisHints::new_x(), &figure.axes[0]).formatter(clear_of_the_edge)])
        .custom_y_axes(vec![
            hints(ui, AxisHints::new_y(), &figure.axes[1])
                .formatter(clear_of_the_corner)
                .min_thickness(widest.max(if size.x > 320.0 { 38.0 } else { 22.0 })),
        ])
        .x_grid_spacer(spacer(0))
        .y_grid_spacer(spacer(1))
        .grid_color(style::colour(ui, Colour::Rule))
        .show_background(false)
        .show_axes(figure.shows_axes())
        .show_grid([false, figure.has_grid_lines()])
        .show_x(false)
        .show_y(false)
        .show_crosshair(false)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .cursor_color(eframe::egui::Color32::TRANSPARENT);
    let shown = plot.show(ui, |plot| {
        let size = plot.response().rect.size();
        let [x, y] = Viewport::new(figure, bounds, [size.x, size.y].map(f64::from)).bounds;
        plot.set_plot_bounds(PlotBounds::from_min_max([x[0], y[0]], [x[1], y[1]]));
    });
    shown.response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("Plot: {}", figure.title)));
    let frame = *shown.transform.frame();
    ui.data_mut(|data| data.insert_temp(id, (bounds, size, frame.left() - left)));
    if figure.shows_axes() {
        let (pen, edge) = (Stroke::new(1.0, style::colour(ui, Colour::Axis)), frame.expand(0.5));
        ui.painter().vline(edge.left(), edge.y_range(), pen);
        ui.painter().hline(edge.x_range(), edge.bottom(), pen);
    }
    (shown.response, frame)
}

fn hints<'a>(ui: &Ui, hints: AxisHints<'a>, axis: &'a Axis) -> AxisHints<'a> {
    let (size, colour) = (style::small(ui.ctx()), style::colour(ui, Colour::Muted));
    let label = RichText::new(&axis.label).size(size).color(colour);
    hints.label(label).tick_label_font(FontId::proportional(size)).tick_label_color(colour)
}
