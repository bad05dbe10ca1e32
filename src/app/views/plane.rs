//! The Flow view's plane of starts: basins behind, the methods' steps in front.

use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui::{Button, Ui};

use super::bus_chooser;
use crate::app::model::Model;
use crate::app::plot::{Options, layout};
use crate::app::style;
use crate::app::widgets::{self, number};
use crate::app::worker::{Host, Priority, Task};
use crate::experiment::views::{FlowOptions, Polar, SliceAxis, whole_plane};
use crate::experiment::{Experiment, Source};
use crate::figure::Raster;
use crate::figure::plane::flow::{PlanePlot, basin_raster, scales};
use crate::flow::Grid;
use crate::formatting::{self, rounded, typeset};
use crate::solver::{Choice, Settings, Solution, Status};
use crate::study::plane::basin::{Basin, Plane, Probe, Survey};
use crate::study::plane::paths::{Path, Tracing};
use crate::study::plane::streamlines::Bounds;

const FINEST_SIDE: usize = 800;
/// On a small grid all the paths come at once, and on a large one as they are found.
const PATH_BATCH: Duration = Duration::from_millis(150);

/// One method's basins.
struct BasinMap {
    task: Task<Survey, Vec<Probe>>,
    basin: Option<Basin>,
    /// It stays until the next survey has a result.
    raster: Option<Arc<Raster>>,
}

#[derive(Clone)]
struct Traced {
    plane: Plane,
    paths: Vec<Path>,
    solution: Option<Solution>,
}

pub struct PlanePage {
    tracer: Task<Tracing, Traced>,
    traced: Option<Traced>,
    basin_maps: [BasinMap; 2],
    /// What is on screen, in the solver's units.
    bounds: Option<Bounds>,
    /// Doublings of the map's side.
    refinements: u32,
}

impl PlanePage {
    pub fn new(host: &Host) -> Self {
        let basin_maps = [(); 2].map(|()| BasinMap { task: Task::new(host), basin: None, raster: None });
        Self { tracer: Task::new(host), traced: None, basin_maps, bounds: None, refinements: 0 }
    }

    fn side(&self, grid: &Grid) -> usize {
        (Survey::affordable_side(grid) << self.refinements).min(FINEST_SIDE)
    }

    pub fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        self.toolbar(ui, model, grid);
        let plane = match model.experiment.flow.plane(grid) {
            Ok(plane) => plane,
            Err(why) => {
                ui.colored_label(ui.visuals().warn_fg_color, why);
                return;
            }
        };
        let side_by_side = model.experiment.side_by_side();
        let whole = whole_plane(grid, plane);
        let scales = scales(plane);
        let traced = self.traced.as_ref().filter(|traced| traced.plane == plane);
        let area = ui.available_rect_before_wrap();
        let cells = layout::split(area, usize::from(area.width() < 1.1 * area.height()), side_by_side.len()).collect();
        for (index, cell) in model.plotter.arrange(area, cells) {
            let basin_map = &self.basin_maps[index];
            let fits = model.experiment.flow.basin
                && basin_map.basin.as_ref().is_some_and(|basin| basin.survey.plane == plane);
            let plot = PlanePlot {
                grid,
                experiment: &model.experiment,
                settings: &side_by_side[index],
                plane,
                bounds: self.bounds.unwrap_or(whole),
                raster: if fits { basin_map.raster.clone() } else { None },
                paths: traced.map_or(&[], |traced| &traced.paths),
                solution: traced.and_then(|traced| traced.solution.as_deref()),
            };
            let mut figure = plot.figure();
            // The plot keeps the zoom, and falls back on the whole plane.
            for i in 0..2 {
                figure.axes[i].range = whole[i].map(|edge| edge * scales[i]);
            }
            let options =
                Options { index, legend: true, drag_hint: Some("drag the start; wheel to zoom"), ..Options::default() };
            let touch = layout::within(ui, cell, index, |ui| model.plotter.show(ui, &figure, options));
            let bounds = Some([0, 1].map(|i| touch.bounds[i].map(|edge| edge / scales[i])));
            if std::mem::replace(&mut self.bounds, bounds) != bounds {
                ui.ctx().request_repaint();
            }
            if let Some(start) = touch.dragged.or(touch.clicked) {
                model.experiment.flow.start = Some(start.map(|value| rounded(value, 7)));
            }
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, model: &mut Model, grid: &Grid) {
        widgets::toolbar(ui, model.is_bare(), |ui| {
            let options = &mut model.experiment.flow;
            ui.checkbox(&mut options.basin, "Basins")
                .on_hover_text("Colour each start by the solution that it reaches, and shade it by the cost.");
            ui.checkbox(&mut options.every_method, "Every method")
                .on_hover_text("Draw the steps of all seven methods.");
            ui.label("Beside");
            widgets::choose_or(ui, "Beside", Some("nothing"), &mut options.beside, 100.0)
                .on_hover_text("A second method, to set beside this one.");
            let finer = ui.add_enabled(options.basin && self.side(grid) < FINEST_SIDE, Button::new("Finer"));
            self.refinements += u32::from(finer.on_hover_text("Try four times as many starts.").clicked());
            if options.start.is_some()
                && ui.button("Reset start").on_hover_text("Go back to the start that the controls give.").clicked()
            {
                options.start = None;
            }
            if let Some(percent) = self.percent_done() {
                ui.label(style::aside(format!("{percent} %")));
            }
        });
        if grid.nodes.len() > 2 {
            ui.horizontal_wrapped(|ui| {
                choose_slice(ui, &mut model.experiment.flow, grid);
                offer_two_buses(ui, model);
            });
        }
    }

    pub fn request(&mut self, experiment: &Experiment, grid: &Arc<Grid>) {
        let Ok(plane) = experiment.flow.plane(grid) else { return };
        let side = self.side(grid);
        let bounds = self.bounds.unwrap_or_else(|| whole_plane(grid, plane));
        let wanted = experiment.tracing(grid, plane, bounds);
        if self.tracer.ask(&wanted, Priority::Brief) {
            let grid = grid.clone();
            let tracing = wanted.clone();
            self.tracer.start(wanted, move |workspace, emit| {
                let solver = workspace.solver(&grid);
                let mut traced = Traced { plane, paths: Vec::new(), solution: solver.own_solution(&tracing.runs[0]) };
                let mut sent = Instant::now();
                tracing.trace(solver, |path| {
                    traced.paths.push(path);
                    if sent.elapsed() > PATH_BATCH {
                        emit(traced.clone());
                        sent = Instant::now();
                    }
                });
                emit(traced);
            });
        }
        let mut side_by_side = if experiment.flow.basin { experiment.side_by_side() } else { Vec::new() }.into_iter();
        // On two buses the plane sets the whole start, so another α changes no cell.
        let without_alpha =
            |settings: Settings| if grid.nodes.len() == 2 { Settings { alpha: 1.0, ..settings } } else { settings };
        for basin_map in &mut self.basin_maps {
            basin_map.request(
                side_by_side.next().map(without_alpha).map(|settings| Survey { settings, plane, bounds, side }),
                grid,
            );
        }
    }

    pub fn receive(&mut self) {
        self.traced = self.tracer.worker.receive().pop().or(self.traced.take());
        for item in &mut self.basin_maps {
            BasinMap::receive(item);
        }
    }

    /// Of the basins, while they are being found.
    pub fn percent_done(&self) -> Option<usize> {
        let busy = self.basin_maps.iter().filter(|basin_map| basin_map.task.worker.is_busy());
        busy.filter_map(|basin_map| basin_map.basin.as_ref()).map(|basin| 100 * basin.done / basin.cells.len()).min()
    }

    /// They start afresh when the view is next on show.
    pub fn stop(&mut self) {
        for basin_map in &mut self.basin_maps {
            basin_map.task.abandon();
        }
    }

    pub fn is_busy(&self) -> bool {
        self.tracer.worker.is_busy() || self.basin_maps.iter().any(|basin_map| basin_map.task.worker.is_busy())
    }

    /// How the current method fares from the dragged start.
    pub fn ending(&self) -> Option<String> {
        let Traced { plane, paths, .. } = self.traced.as_ref()?;
        let path = paths.first()?;
        let method = path.settings()?.method.label();
        let steps = formatting::count(path.points.len() - 1, "step");
        let place = |point: &[f64; 2]| {
            let part = |i: usize| {
                let quantity = Polar::of_side(plane.0[i].side);
                format!("{} = {} {}", quantity.label(), typeset(point[i] * quantity.scale()), quantity.unit())
            };
            format!("{} and {}", part(0), part(1))
        };
        let start = place(path.points.first()?);
        let end = place(path.points.last()?);
        Some(match path.status {
            Status::Converged => format!("From {start}, {method} converges in {steps}, to {end}"),
            _ => format!("From {start}, {method} has not converged after {steps}."),
        })
    }
}

impl BasinMap {
    fn request(&mut self, survey: Option<Survey>, grid: &Arc<Grid>) {
        let Some(survey) = survey else {
            self.task.worker.cancel();
            self.task.forget();
            return (self.basin, self.raster) = (None, None);
        };
        if self.task.ask(&survey, Priority::Lengthy) {
            let old = self.basin.replace(Basin::new(survey.clone()));
            self.raster.take_if(|_| old.is_none_or(|old| old.survey.plane != survey.plane));
            let grid = grid.clone();
            self.task.start(survey.clone(), move |workspace, emit| survey.solve(&grid, &workspace.pool(), emit));
        }
    }

    fn receive(&mut self) {
        let batches = self.task.worker.receive();
        if let Some(basin) = self.basin.as_mut()
            && !batches.is_empty()
        {
            for batch in batches {
                basin.add(batch);
            }
            self.raster = Some(Arc::new(basin_raster(basin)));
        }
    }
}

pub fn offer_two_buses(ui: &mut Ui, model: &mut Model) {
    if ui.button("Open the two-bus case").on_hover_text("With two buses, the whole flow fits in one plane.").clicked() {
        model.files.open_case(Source::Bundled("case2"), Default::default());
    }
}

fn choose_slice(ui: &mut Ui, options: &mut FlowOptions, grid: &Grid) {
    let of_plane = |plane: Plane| {
        plane.0.map(|axis| SliceAxis { bus: grid.number(axis.slot), quantity: Polar::of_side(axis.side) })
    };
    let Some(before) = options.axes.or_else(|| options.plane(grid).ok().map(of_plane)) else { return };
    let mut axes = before;
    for (axis, (name, words)) in axes.iter_mut().zip([("x", "Slice through"), ("y", "and")]) {
        ui.label(words).on_hover_text(
            "Only these two variables of the start change. The others stay where the controls put them.",
        );
        widgets::choose(ui, &format!("Quantity of the {name} axis"), &mut axis.quantity, 36.0);
        ui.label("at bus");
        let typed = number::entry(ui, &format!("Bus of the {name} axis"), axis.bus.to_string(), 54.0, |text| {
            bus_chooser::bus(text, grid)
        });
        axis.bus = typed.1.unwrap_or(axis.bus);
    }
    if axes != before {
        options.axes = Some(axes);
        options.start = None;
    }
}
