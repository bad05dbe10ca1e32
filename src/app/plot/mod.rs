//! Draws a [`Figure`]: egui_plot gives the axes and the grid, and the figure's own geometry the rest,
//! so that the screen and an exported file agree.

mod hover;
pub mod layout;
pub mod legend;
mod network;
mod paint;
mod texture;

use std::collections::HashMap;

use eframe::egui::{
    Align, Button, CursorIcon, FontId, Label, Layout, PointerButton, Rect, Response, Role, Stroke, StrokeKind, Ui,
    WidgetInfo,
};
use egui_plot::{AxisHints, GridInput, GridMark, Plot, PlotBounds};

use super::style;
use crate::app::widgets::number::field;
use crate::figure::axis::usable;
use crate::figure::export::{Format, WIDTHS_MM};
use crate::figure::geometry::Viewport;
use crate::figure::look::size::SMALL;
use crate::figure::spotlight::Spotlight;
use crate::figure::{Axis, Colour, Figure, Point};
use crate::solver::Choice;
use crate::solver::settings::declaration::Allowed;
use crate::study::plane::streamlines::Bounds;
use paint::Brush;
use texture::Textures;

/// The least distance between tick labels on each axis, in points.
const TICK_SPACING: [f64; 2] = [48.0, 26.0];

#[derive(Default)]
pub struct Plotter {
    /// By axis, so that plots with the same x axis zoom together.
    zooms: HashMap<String, [f64; 2]>,
    /// The x axis under the pointer and the value there, in this frame and in the last.
    cursors: [Option<(String, f64)>; 2],
    textures: Textures,
    /// What was last in view of each figure, by its name.
    pub in_view: HashMap<String, Bounds>,
    /// By the plot's place in its view.
    canvases: HashMap<usize, network::Canvas>,
    /// Which of the view's plots fills it.
    pub maximised: Option<usize>,
    pub presenting: bool,
    /// Whether a presentation shows every control after all.
    pub shows_controls: bool,
    /// A presentation shows one plot at a time, unless they are a lesson's.
    pub shows_all: bool,
    /// Beside a lesson on a projector, a plot has no buttons.
    pub is_on_a_slide: bool,
    pub spotlight: Spotlight,
    pub export: Option<(Figure, Format)>,
    pub omits_captions: bool,
    /// Of exported pictures, if the user has chosen one.
    pub width_mm: Option<f64>,
    /// The names that a lesson lights, and that this frame has drawn.
    pub lit: Vec<String>,
    #[cfg(test)]
    pub drawn: Vec<Figure>,
    /// The labels that found no place clear of the data's lines.
    #[cfg(test)]
    pub covering: Vec<String>,
}

#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// Its place among the view's plots.
    pub index: usize,
    pub legend: bool,
    /// Says what dragging does. With it, only the right button pans.
    pub drag_hint: Option<&'a str>,
    /// Stands in its place while dragging pans.
    pub hint: Option<&'a str>,
    /// The wheel scrolls the page, so zooming needs Ctrl.
    pub in_scroll_area: bool,
    /// The tooltip for a place on a map.
    pub describe: Option<&'a dyn Fn(Point) -> Option<String>>,
}

/// What the user did to a plot, in the axes' units.
pub struct Touch {
    pub clicked: Option<Point>,
    pub dragged: Option<Point>,
    pub hovered: Option<Point>,
    /// The width of a pixel, in positions.
    pub pixel: f64,
    /// Of the area inside the axes, in pixels.
    pub size: [f64; 2],
    pub response: Response,
    /// In positions.
    pub bounds: Bounds,
}

impl Plotter {
    pub fn begin_frame(&mut self) {
        self.cursors = [None, self.cursors[0].take()];
        self.textures.drop_unused();
        self.lit.clear();
        #[cfg(test)]
        self.drawn.clear();
        #[cfg(test)]
        self.covering.clear();
    }

    /// For a new case or view.
    pub fn reset(&mut self) {
        self.zooms.clear();
        self.canvases.clear();
        self.maximised = (self.presenting && !self.shows_all).then_some(0);
    }

    fn thickness(&self) -> f32 {
        if self.presenting { 1.6 } else { 1.0 }
    }

    /// Fills the space that is left in `ui`.
    pub fn show(&mut self, ui: &mut Ui, figure: &Figure, options: Options) -> Touch {
        #[cfg(test)]
        self.drawn.push(figure.clone());
        self.lit.extend(self.spotlight.lights.iter().filter(|name| Spotlight::finds(name, figure)).cloned());
        let staged = self.spotlight.is_on().then(|| self.spotlight.on(figure.clone()));
        let figure = staged.as_ref().unwrap_or(figure);
        let keys = zoom_keys(figure);
        self.header(ui, figure, options, &keys);
        if options.legend {
            legend::show(ui, [figure]);
        }
        let bounds = [0, 1].map(|i| self.zooms.get(&keys[i]).copied().unwrap_or(figure.axes[i].range));
        let (response, frame) = axes(ui, figure, bounds);
        let view = Viewport::new(figure, bounds, [frame.width(), frame.height()].map(f64::from));
        if self.in_view.insert(figure.name.clone(), view.bounds) != Some(view.bounds) && figure.name.ends_with("-plane")
        {
            ui.ctx().request_repaint();
        }
        let brush = Brush {
            painter: ui.painter_at(frame),
            origin: frame.min,
            theme: style::theme(ui.ctx()),
            thickness: self.thickness(),
        };
        if let Some(raster) = &figure.raster {
            brush.raster(&view, raster, self.textures.get(ui.ctx(), raster));
        }
        if let Some(network) = &figure.network {
            self.canvases.entry(options.index).or_default().draw(&brush, network, &view);
        }
        brush.figure(figure, &view);
        #[cfg(test)]
        self.covering.extend(
            brush
                .labels(&view)
                .into_iter()
                .filter(|label| label.covers_a_line && !figure.is_crowded())
                .map(|label| label.text),
        );
        if let Some((_, x)) = self.cursors[1].as_ref().filter(|(key, _)| *key == keys[0]) {
            brush.cursor(&view, *x);
        }
        let edge = style::colour(ui, if figure.bare { Colour::Rule } else { Colour::Muted });
        ui.painter().rect_stroke(frame, 0.0, Stroke::new(1.0, edge), StrokeKind::Outside);

        let pixel = response
            .interact_pointer_pos()
            .or(response.hover_pos())
            .map(|at| at - frame.min)
            .map(|at| [at.x, at.y].map(f64::from));
        let inside = pixel.map(|pixel| view.position([0, 1].map(|i| pixel[i].clamp(0.0, view.size[i]))));
        let point = inside.map(|position| [0, 1].map(|i| figure.axes[i].value(position[i])));
        if let (Some(pixel), Some(point), false) = (pixel, point, response.dragged()) {
            self.cursors[0] = figure.axes[0].whole.then(|| (keys[0].clone(), point[0].round()));
            hover::show(&response, &brush, figure, &view, (pixel, point), options.describe);
        }
        if self.cursors[0].as_ref().is_some_and(|(key, _)| *key == keys[0]) && self.cursors[0] != self.cursors[1] {
            ui.ctx().request_repaint();
        }
        let grabbed = options.drag_hint.is_some() && response.dragged_by(PointerButton::Primary);
        if options.drag_hint.is_some() && response.hovered() {
            ui.ctx().set_cursor_icon(if grabbed { CursorIcon::Grabbing } else { CursorIcon::Grab });
        }
        if let (Some(about), false) = (inside, grabbed) {
            self.pan_and_zoom(&response, &view, about, keys, options);
        }
        Touch {
            clicked: if response.clicked() { point } else { None },
            dragged: if grabbed { point } else { None },
            hovered: if response.dragged() { None } else { point },
            pixel: (view.bounds[0][1] - view.bounds[0][0]) / view.size[0],
            bounds: view.bounds,
            size: view.size,
            response,
        }
    }

    /// Zooms a figure, and those that are linked to it.
    pub fn look_at(&mut self, figure: &Figure, bounds: Bounds) {
        self.zooms.extend(zoom_keys(figure).into_iter().zip(bounds.map(usable)));
    }

    fn pan_and_zoom(
        &mut self,
        response: &Response,
        view: &Viewport,
        about: [f64; 2],
        keys: [String; 2],
        options: Options,
    ) {
        let wheel = if options.in_scroll_area { 0.0 } else { 0.004 };
        let zoom = response.ctx.input(|input| input.zoom_delta() * (wheel * input.smooth_scroll_delta.y).exp());
        let shift = [-response.drag_delta().x, response.drag_delta().y].map(f64::from);
        if zoom == 1.0 && shift == [0.0; 2] {
            return;
        }
        for (i, key) in keys.into_iter().enumerate() {
            let moved = shift[i] / view.size[i] * (view.bounds[i][1] - view.bounds[i][0]);
            let range = view.bounds[i].map(|edge| about[i] + (edge - about[i]) / f64::from(zoom) + moved);
            // Further out, a log axis would overflow.
            self.zooms.insert(
                key,
                usable(range.map(|edge| if view.figure.axes[i].log { edge.clamp(-300.0, 300.0) } else { edge })),
            );
        }
        response.ctx.request_repaint();
    }

    fn header(&mut self, ui: &mut Ui, figure: &Figure, options: Options, keys: &[String; 2]) {
        if self.is_on_a_slide {
            ui.add(Label::new(style::bold(&figure.title).size(style::small(ui.ctx()))).truncate());
            return;
        }
        let roomy = ui.available_width() > 340.0;
        // The buttons stay reachable by the keyboard, and show while the plot has the pointer or the focus.
        let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
        let is_attended = ui.rect_contains_pointer(ui.max_rect())
            || focused.is_some_and(|focused| ui.max_rect().contains(focused.rect.center()))
            || self.maximised.is_some();
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().button_padding.x = 3.0;
                ui.spacing_mut().item_spacing.x = 4.0;
                let opacity = ui.opacity();
                ui.set_opacity(if is_attended { opacity } else { 0.0 });
                self.maximise_button(ui, &figure.title, options.index);
                let export = ui
                    .add(quiet_button(if roomy { "Export" } else { "↓" }))
                    .accessible_name(format!("Export {}", figure.title));
                eframe::egui::Popup::menu(&export.on_hover_text("Save this plot as a picture, or its data."))
                    .close_behavior(eframe::egui::PopupCloseBehavior::CloseOnClickOutside)
                    .show(|ui| {
                        let mut captioned = !self.omits_captions;
                        ui.checkbox(&mut captioned, "With a caption")
                            .on_hover_text("A line that names the case and the settings.");
                        self.omits_captions = !captioned;
                        ui.horizontal(|ui| {
                            ui.label("Width");
                            ui.selectable_value(&mut self.width_mm, None, "For a screen");
                            ui.selectable_value(&mut self.width_mm, Some(88.0), "One column");
                            if let Some(width) = &mut self.width_mm {
                                let [narrowest, widest] = WIDTHS_MM;
                                field(ui, "Width in mm", width, Allowed::Between(narrowest, widest));
                                ui.label("mm");
                            }
                        });
                        for &format in Format::ALL {
                            if ui.button(format!("{}…", format.label())).on_hover_text(format.help()).clicked() {
                                let mut shown = figure.clone();
                                for (axis, key) in shown.axes.iter_mut().zip(keys) {
                                    axis.range = self.zooms.get(key).copied().unwrap_or(axis.range);
                                }
                                self.export = Some((shown, format));
                                ui.close();
                            }
                        }
                    });
                ui.set_opacity(opacity);
                if keys.iter().any(|key| self.zooms.contains_key(key)) && ui.add(quiet_button("Reset zoom")).clicked() {
                    self.zooms.retain(|key, _| !keys.contains(key));
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(style::bold(&figure.title)).truncate());
                    let fits = |hint: &&str| ui.available_width() > 0.45 * style::small(ui.ctx()) * hint.len() as f32;
                    if let Some(hint) = options.drag_hint.or(options.hint).filter(|hint| is_attended && fits(hint)) {
                        ui.add(Label::new(style::aside(hint)).extend());
                    }
                });
            });
        });
    }

    pub fn maximise_button(&mut self, ui: &mut Ui, title: &str, index: usize) {
        let (sign, verb) = if self.maximised.is_some() { ("↙", "Restore") } else { ("↗", "Maximise") };
        if ui.add(quiet_button(sign)).accessible_name(format!("{verb} {title}")).on_hover_text(verb).clicked() {
            self.maximised = self.maximised.is_none().then_some(index);
        }
        if self.maximised.is_some() && ui.add(quiet_button("Next plot")).clicked() {
            self.maximised = Some(index + 1);
        }
    }
}

fn quiet_button(text: &str) -> Button<'_> {
    Button::new(style::aside(text)).frame_when_inactive(false)
}

/// Counts are shared between plots, and so are both axes of maps that stand side by side.
fn zoom_keys(figure: &Figure) -> [String; 2] {
    let family = ["plane", "grid"].into_iter().find(|family| figure.name.starts_with(family)).unwrap_or(&figure.name);
    figure.axes.each_ref().map(|axis| format!("{} {} {}", if axis.whole { "" } else { family }, axis.label, axis.log))
}

/// Draws the axes and the grid, and returns the area inside them.
fn axes(ui: &mut Ui, figure: &Figure, bounds: Bounds) -> (Response, Rect) {
    let size = ui.available_size();
    let small = style::small(ui.ctx());
    let larger = f64::from(small / SMALL);
    let spacer = |i: usize| {
        let axis = &figure.axes[i];
        let most = f64::from(size[i] - 44.0) / (larger * TICK_SPACING[i]);
        move |input: GridInput| {
            let range = [input.bounds.0, input.bounds.1];
            // egui_plot fades a mark by its step, and these are all to show.
            axis.ticks(range, most.min(11.0))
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
    let plot = Plot::new(&figure.name)
        .min_size([20.0, 20.0].into())
        .custom_x_axes(vec![hints(AxisHints::new_x(), &figure.axes[0], small).formatter(clear_of_the_edge)])
        .custom_y_axes(vec![
            hints(AxisHints::new_y(), &figure.axes[1], small)
                .formatter(clear_of_the_corner)
                .min_thickness(if size.x > 320.0 { 38.0 } else { 22.0 }),
        ])
        .x_grid_spacer(spacer(0))
        .y_grid_spacer(spacer(1))
        .grid_color(style::colour(ui, Colour::Rule))
        .show_background(false)
        .show_axes(!figure.bare)
        .show_grid(!figure.bare)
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
    (shown.response, *shown.transform.frame())
}

fn hints<'a>(hints: AxisHints<'a>, axis: &'a Axis, size: f32) -> AxisHints<'a> {
    let label = eframe::egui::RichText::new(&axis.label).size(size + 0.5);
    hints.label(label).tick_label_font(FontId::proportional(size - 0.5))
}
