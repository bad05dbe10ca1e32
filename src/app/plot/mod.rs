//! Draws a [`Figure`]: egui_plot gives the axes and the grid, and the figure's own geometry the rest,
//! so that the screen and an exported file agree.

mod axes;
mod header;
mod hover;
pub mod layout;
pub mod legend;
mod network;
mod paint;
mod steady;
mod texture;

use std::collections::{BTreeMap, HashMap};

use eframe::egui::{Context, CursorIcon, PointerButton, Response, Ui};

use super::style;
use crate::figure::axis::usable;
use crate::figure::export::Format;
use crate::figure::geometry::Viewport;
use crate::figure::run::traces::RunKey;
use crate::figure::spotlight::Spotlight;
use crate::figure::{Figure, Point, Stroke};
use crate::study::plane::streamlines::Bounds;
use paint::Brush;
use steady::SteadyAxes;
use texture::Textures;

#[derive(Default)]
pub struct Plotter {
    /// By axis, so that plots with the same x axis zoom together.
    zooms: HashMap<String, [f64; 2]>,
    /// The x axis under the pointer and the value there, in this frame and in the last.
    cursors: [Option<(String, f64)>; 2],
    steady: SteadyAxes,
    textures: Textures,
    /// What was last in view of each figure, by its name.
    pub in_view: HashMap<String, Bounds>,
    /// The ends of the axes of each figure that has been zoomed, by its name.
    pub zoomed: BTreeMap<String, Bounds>,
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
    /// Runs that the headline names, so that the legend need not.
    pub named_above: &'a [RunKey],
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
        self.steady.begin_frame();
        self.lit.clear();
        #[cfg(test)]
        self.drawn.clear();
        #[cfg(test)]
        self.covering.clear();
    }

    /// For a new case or view.
    pub fn reset(&mut self) {
        self.zooms.clear();
        self.zoomed.clear();
        self.canvases.clear();
        self.steady = SteadyAxes::default();
        self.maximised = (self.presenting && !self.shows_all).then_some(0);
    }

    pub fn is_zoomed(&self) -> bool {
        !self.zooms.is_empty()
    }

    pub fn is_gliding(&self) -> bool {
        self.steady.is_gliding()
    }

    /// The user's zoom, or else the figure's own ranges, held steady.
    fn bounds(&mut self, ctx: &Context, figure: &Figure, keys: &[String; 2]) -> Bounds {
        let wanted = [0, 1].map(|i| self.zooms.get(&keys[i]).copied().unwrap_or(figure.axes[i].range));
        // A map is worked out for what is in view, so it must not pass through other views.
        let is_a_map = figure.bare || figure.raster.is_some() || figure.name.starts_with("plane");
        if is_a_map
            || !figure.series.iter().any(|series| series.stroke != Stroke::Filled)
            || keys.iter().any(|key| self.zooms.contains_key(key))
        {
            return wanted;
        }
        let (is_dragging, seconds) = ctx.input(|input| (input.pointer.any_down(), input.stable_dt.min(0.1)));
        let bounds = self.steady.bounds(format!("{} {}", keys[0], keys[1]), wanted, is_dragging, seconds.into());
        if self.steady.is_gliding() {
            ctx.request_repaint();
        }
        bounds
    }

    fn note_the_zoom(&mut self, figure: &Figure, keys: &[String; 2], bounds: Bounds) {
        let by_a_slide = self.spotlight.zoom.is_some() || self.spotlight.zooms.contains_key(&figure.name);
        if by_a_slide || keys.iter().any(|key| self.zooms.contains_key(key)) {
            let ends = [0, 1].map(|i| bounds[i].map(|end| figure.axes[i].value(end)));
            self.zoomed.insert(figure.name.clone(), ends);
        } else {
            self.zoomed.remove(&figure.name);
        }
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
        let bounds = self.bounds(ui.ctx(), figure, &keys);
        self.note_the_zoom(figure, &keys, bounds);
        let (response, frame) = axes::show(ui, figure, bounds);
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
}

/// Counts are shared between plots, and so are both axes of maps that stand side by side.
fn zoom_keys(figure: &Figure) -> [String; 2] {
    let family = ["plane", "grid"].into_iter().find(|family| figure.name.starts_with(family)).unwrap_or(&figure.name);
    figure.axes.each_ref().map(|axis| format!("{} {} {}", if axis.whole { "" } else { family }, axis.label, axis.log))
}
