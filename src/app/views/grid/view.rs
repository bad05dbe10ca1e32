//! The Grid view's pages, and the map's toolbar and side panel.

use std::sync::Arc;

use eframe::egui::{self, Align, Frame, Layout, Margin, ScrollArea, Ui};

use super::map_plot::MapPlot;
use super::tables::Tables;
use super::{editor, matrices};
use crate::app::model::Model;
use crate::app::model::file_action::FileAction;
use crate::app::plot::{layout, legend};
use crate::app::style;
use crate::app::views::{Heading, Page, timeline};
use crate::app::widgets::{self, number};
use crate::case::Case;
use crate::case::edit::Item;
use crate::experiment::PinId;
use crate::experiment::grid_options::GridPage;
use crate::figure::Figure;
use crate::figure::view;
use crate::flow::Grid;
use crate::layout::GROWN_BUSES;

const PANEL_WIDTH: f32 = 212.0;
/// A bus that is searched for on a map is shown with this many of the layout's units around it.
const SURROUNDINGS: f64 = 8.0;

#[derive(Default)]
pub struct GridView {
    /// The current run's, and the one beside it.
    maps: [MapPlot; 2],
    tables: Tables,
    /// What the side panel edits.
    selected: Option<Item>,
    /// The bus that was last chosen, and whether it is still to be zoomed in on.
    chosen: (Option<u32>, bool),
}

/// By its number, or else by a part of its name.
fn find_bus(case: &Case, text: &str) -> Result<usize, String> {
    let wanted = text.trim().to_lowercase();
    let named = |fits: &dyn Fn(&str) -> bool| case.buses.iter().position(|bus| fits(&bus.name.to_lowercase()));
    let found = wanted.parse().map_or_else(
        |_| named(&|name| name.starts_with(&wanted)).or_else(|| named(&|name| name.contains(&wanted))),
        |number| case.position_of(number),
    );
    found.ok_or_else(|| format!("No bus has the number or the name {text}."))
}

fn choose_reference(ui: &mut Ui, model: &mut Model, names: &[(PinId, String)]) {
    // A run that follows the edits cannot show what they have changed.
    if model.experiment.pinned.iter().all(|pin| pin.follows) && model.experiment.reference().is_none() {
        if ui
            .button("Before and after")
            .on_hover_text("Pin this run, and show how each edit changes V and the flows.")
            .clicked()
        {
            model.experiment.pin_as_the_reference();
        }
        return;
    }
    let against = &mut model.experiment.grid.against;
    let shown = if names.iter().any(|(pin, _)| Some(*pin) == *against) { "With changes" } else { "No changes" };
    let list = widgets::drop_down("against").selected_text(shown).width(100.0).show_ui(ui, |ui| {
        ui.selectable_value(against, None, "No changes");
        for (pin, name) in names {
            ui.selectable_value(against, Some(*pin), format!("Changes from {name}"));
        }
    });
    list.response.accessible_name("Changes").on_hover_text("Show the differences from a pinned run's solution.");
    if model.experiment.reference().and_then(|pin| model.runs.pinned_with(pin)).is_some_and(|run| run.has_failed()) {
        ui.colored_label(ui.visuals().warn_fg_color, "That run has no solution to compare with.");
    }
}

impl GridView {
    fn toolbar(&mut self, ui: &mut Ui, model: &mut Model, grid: &Grid, names: &[(PinId, String)]) {
        let options = &mut model.experiment.grid;
        ui.label("Colour");
        widgets::choose(ui, "Colour of the buses", &mut options.buses, 92.0);
        widgets::choose_or(ui, "Colour of the branches", Some("Plain branches"), &mut options.branches, 118.0)
            .on_hover_text("What colours the branches.");
        if !names.is_empty() {
            let shown = if names.iter().any(|(pin, _)| Some(*pin) == options.beside) { "Two runs" } else { "One run" };
            let list = widgets::drop_down("beside").selected_text(shown).width(84.0).show_ui(ui, |ui| {
                ui.selectable_value(&mut options.beside, None, "One run");
                for (pin, name) in names {
                    ui.selectable_value(&mut options.beside, Some(*pin), format!("Beside {name}"));
                }
            });
            list.response.accessible_name("Beside").on_hover_text("Set a pinned run beside this one.");
        }
        ui.label("Find");
        let (field, found) = number::entry(ui, "Find a bus", String::new(), 70.0, |text| find_bus(&grid.case, text));
        field.on_hover_text("Type a bus's number, or a part of its name.");
        let editing = ui
            .selectable_label(self.selected.is_some(), "Edit")
            .on_hover_text("Change the network. You can also click a bus, a generator or a branch.");
        if editing.clicked() {
            self.selected = self.selected.is_none().then_some(Item::Bus(0));
        }
        ui.menu_button("Positions", |ui| {
            if ui
                .button("Read from a CSV file…")
                .on_hover_text("With the headings bus, x, y or bus, latitude, longitude.")
                .clicked()
            {
                model.files.ask(FileAction::OpenPositions);
            }
            if ui.button("Back to the case's own").clicked() {
                model.experiment.grid.positions = None;
                model.experiment.grid.moved = Vec::new();
            }
        });
        if let Some(bus) = found {
            model.experiment.buses = vec![grid.case.buses[bus].number];
            self.chosen = (model.experiment.buses.last().copied(), true);
            self.selected = self.selected.map(|_| Item::Bus(bus));
        }
    }

    fn side_panel(&mut self, ui: &mut Ui, model: &mut Model, case: &Case, item: Item) {
        let has_own_drawing =
            !model.experiment.grid.moved.is_empty() || model.layout().is_some_and(|layout| layout.places.len() > 1);
        let edits = &mut model.experiment.settings.edits;
        ui.horizontal(|ui| {
            ui.label(style::bold(editor::brief(case, item)));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.selected.take_if(|_| ui.small_button("×").accessible_name("Close the editor").clicked());
            });
        });
        editor::form(ui, case, item, edits);
        for row in (0..case.generators.len()).filter(|&row| item == Item::Bus(case.generators[row].bus)) {
            ui.label(style::bold("Its generator"));
            ui.push_id(row, |ui| editor::form(ui, case, Item::Generator(row), edits));
        }
        ui.separator();
        let Some(added) = editor::additions(ui, case, edits) else { return };
        // A new bus keeps its spot when a branch then ties it to another.
        if let (Item::Bus(_), Some(layout), Some(crate::case::edit::Target::Bus(number))) =
            (added, self.maps[0].layout(), edits.0.last().map(|edit| edit.target))
            && (has_own_drawing || case.buses.len() >= GROWN_BUSES)
        {
            let near = if let Item::Bus(bus) = item { bus } else { 0 };
            model.experiment.grid.put(number, layout.free_point(near.min(layout.places.len() - 1)));
        }
        self.selected = Some(added);
    }

    /// Brings the chosen bus into view, if it has been searched for or has been chosen elsewhere.
    fn follow_choice(&mut self, model: &mut Model, grid: &Grid, figure: &Figure) -> Option<()> {
        let chosen = model.experiment.buses.last().copied();
        let (layout, bounds) = self.maps[0].layout().zip(self.maps[0].bounds)?;
        let (known, searched) = std::mem::replace(&mut self.chosen, (chosen, false));
        if !searched && known == chosen {
            return None;
        }
        let bus = grid.case.position_of(chosen?).filter(|&bus| bus < layout.places.len())?;
        let point = layout.point(bus);
        let closer = searched && figure.network.is_some();
        if closer || (0..2).any(|i| !(bounds[i][0]..bounds[i][1]).contains(&point[i])) {
            let reach = |i: usize| {
                if closer { SURROUNDINGS * f64::from(layout.unit) } else { (bounds[i][1] - bounds[i][0]) / 2.0 }
            };
            model.plotter.look_at(figure, [0, 1].map(|i| [point[i] - reach(i), point[i] + reach(i)]));
        }
        Some(())
    }

    fn show_maps(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        if grid.case.buses.len() == 1 {
            self.selected.get_or_insert(Item::Bus(0));
        }
        if let Some(item) = self.selected {
            // A new item is there a moment after its edit.
            let item = if item.is_in(&grid.case) { item } else { Item::Bus(0) };
            let frame = Frame::new().inner_margin(Margin { left: 8, ..Margin::ZERO });
            egui::Panel::right("editor").resizable(false).exact_size(PANEL_WIDTH).frame(frame).show(ui, |ui| {
                ScrollArea::vertical().show(ui, |ui| self.side_panel(ui, model, &grid.case, item));
            });
        }
        let mut figures = view::grid::figures(&model.request(grid)).plots;
        if let Some(figure) = &figures[0] {
            self.follow_choice(model, grid, figure);
        }
        for figure in figures.iter_mut().flatten() {
            model.plotter.spotlight.hide_series(figure);
        }
        // The legend's height does not change with the marks on show, so the map holds still during playback.
        let width = ui.available_width();
        let rows =
            if width < 640.0 + 240.0 * f32::from(model.experiment.grid.branches.is_some()) { 44.0 } else { 26.0 };
        let (above, _) = ui.allocate_exact_size([width, rows].into(), egui::Sense::hover());
        layout::within(ui, above, usize::MAX, |ui| legend::show(ui, figures.iter().flatten()));
        let area = ui.available_rect_before_wrap();
        let extent = figures[0]
            .as_ref()
            .map_or([1.0; 2], |figure| figure.axes.each_ref().map(|axis| (axis.range[1] - axis.range[0]) as f32));
        let stacked = area.width() / extent[0] < area.height() / extent[1];
        let cells = layout::split(area, usize::from(stacked), figures.len()).collect();
        let cells = if model.plotter.presenting {
            Vec::from_iter((0..).zip::<Vec<_>>(cells))
        } else {
            model.plotter.arrange(area, cells)
        };
        for (index, cell) in cells {
            let clicked =
                layout::within(ui, cell, index, |ui| self.maps[index].show(ui, model, figures[index].take(), index));
            // A lecturer who points at a bus does not want the editor.
            if let Some(item) = clicked
                && (index == 0 && (self.selected.is_some() || !model.plotter.presenting))
            {
                self.selected = Some(item);
            }
        }
    }
}

impl Page for GridView {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        Heading::of_the_run(model).show(ui, model);
        let experiment = &model.experiment;
        let names = view::grid::run_names(experiment).into_iter().skip(1);
        let names: Vec<_> = experiment.pinned.iter().map(|pin| pin.id).zip(names).collect();
        widgets::toolbar(ui, model.is_bare(), |ui| {
            widgets::tabs(ui, &mut model.experiment.grid.page);
            ui.separator();
            choose_reference(ui, model, &names);
        });
        editor::ask_for_a_generator(ui.ctx(), &mut model.experiment.settings.edits);
        if model.experiment.grid.page == GridPage::Map && !model.is_bare() {
            ui.horizontal_wrapped(|ui| self.toolbar(ui, model, grid, &names));
        }
        timeline::show(ui, model);
        match model.experiment.grid.page {
            GridPage::Map => self.show_maps(ui, model, grid),
            GridPage::Matrices => matrices::show(ui, model, grid),
            GridPage::Buses | GridPage::Generators | GridPage::Branches => self.tables.show(ui, model),
        }
    }
}
