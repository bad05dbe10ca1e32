//! Buses, generators and branches: their results at the timeline's step, then their data to edit.

use std::sync::Arc;

use eframe::egui::Ui;

use super::editor::{self, FIELD_WIDTH};
use crate::app::model::Model;
use crate::app::style;
use crate::app::views::bus_table;
use crate::app::widgets::table::{Contents, Table, export_menu, figures};
use crate::case::Generator;
use crate::case::bundled::BLANK;
use crate::case::edit::Item;
use crate::case::writer::BranchFlow;
use crate::experiment::Source;
use crate::experiment::grid_options::GridPage;
use crate::flow::{Grid, losses, reactive_losses};
use crate::formatting::significant;
use crate::solver::Choice;
use crate::study::run::frame::Frame;

/// A heading, and its decimals.
type Results = &'static [(&'static str, usize)];
const OF_BUSES: Results = &[("Bus", 0), ("V (p.u.)", 4), ("θ (deg)", 3)];
const OF_GENERATORS: Results = &[("Bus", 0), ("Gives (MW)", 2), ("Gives (Mvar)", 2)];
const OF_BRANCHES: Results = &[
    ("From", 0),
    ("To", 0),
    ("P in (MW)", 2),
    ("Q in (Mvar)", 2),
    ("P out (MW)", 2),
    ("Q out (Mvar)", 2),
    ("Loss (MW)", 3),
    ("Loss (Mvar)", 3),
    ("Loading (%)", 1),
];

/// With a pinned run to compare with, these come after the results.
const CHANGES: [Results; 3] = [&[("ΔV (p.u.)", 4), ("Δθ (deg)", 3)], &[], &[("ΔP in (MW)", 2), ("ΔQ in (Mvar)", 2)]];

pub struct Tables {
    tables: [Table; 3],
    outputs: Option<Outputs>,
}

/// What follows from one frame.
struct Outputs {
    frame: Frame,
    flows: Vec<BranchFlow>,
    generators: Vec<Generator>,
    before: Option<Earlier>,
}

/// The pinned run's solution, by this grid's slots and branches.
struct Earlier {
    frame: Frame,
    voltages: Vec<Option<[f32; 2]>>,
    flows: Vec<BranchFlow>,
}

fn change(grid: &Grid, outputs: &Outputs, item: Item, column: usize) -> Option<f64> {
    let before = outputs.before.as_ref()?;
    match item {
        Item::Bus(row) => {
            let slot = grid.slot(row)?;
            let side = 1 - column;
            let change = f64::from(outputs.frame.voltages[slot][side] - before.voltages[slot]?[side]);
            Some(if side == 0 { change.to_degrees() } else { change })
        }
        Item::Branch(row) => Some(outputs.flows[row][column] - before.flows[row][column]),
        Item::Generator(_) => None,
    }
}

impl Default for Tables {
    fn default() -> Self {
        Self { tables: [(); 3].map(|()| Table::sorted_by(0, false)), outputs: None }
    }
}

fn result(grid: &Grid, Outputs { frame, flows, generators, .. }: &Outputs, item: Item, column: usize) -> Option<f64> {
    let at_bus = |bus: usize, first: usize| match column {
        0 => Some(grid.case.buses[bus].number.into()),
        _ => Some(bus_table::value(grid, frame, grid.slot(bus)?, first + column - 1)),
    };
    match item {
        Item::Bus(row) => at_bus(row, 2),
        Item::Generator(row) if column == 0 => at_bus(generators[row].bus, 0),
        Item::Generator(row) => {
            let generator = Some(&generators[row]).filter(|one| one.running && grid.slot(one.bus).is_some())?;
            Some([generator.p_mw, generator.q_mvar][column - 1])
        }
        Item::Branch(row) => {
            let branch = &grid.case.branches[row];
            let flow = flows[row];
            let [from, to] = grid.case.ends(branch).map(f64::from);
            if column >= 2 && !branch.in_service {
                return None;
            }
            [from, to, flow[0], flow[1], 0.0 - flow[2], 0.0 - flow[3], flow[0] + flow[2], flow[1] + flow[3]]
                .get(column)
                .copied()
                .or_else(|| branch.loading(flow))
        }
    }
}

impl Tables {
    pub fn show(&mut self, ui: &mut Ui, model: &mut Model) {
        let Some(moment) = model.runs.shown().and_then(|run| model.moment_of(run)) else { return };
        let grid = moment.run.grid.clone();
        let frame = moment.frame.clone();
        let name = moment.name();
        let caveat = moment.caveat();
        let case = &grid.case;
        let (index, item, results, rows): (_, fn(usize) -> Item, _, _) = match model.experiment.grid.page {
            GridPage::Buses => (0, Item::Bus, OF_BUSES, case.buses.len()),
            GridPage::Generators => (1, Item::Generator, OF_GENERATORS, case.generators.len()),
            _ => (2, Item::Branch, OF_BRANCHES, case.branches.len()),
        };
        self.outputs.take_if(|old| {
            let references = [old.before.as_ref().map(|old| &old.frame), moment.before.map(|before| before.frame)];
            let [was, is] = references.map(|frame| frame.map(|frame| frame.voltages.as_ptr()));
            !Arc::ptr_eq(&old.frame.voltages, &frame.voltages) || was != is
        });
        let outputs = &*self.outputs.get_or_insert_with(|| Outputs {
            frame: frame.clone(),
            flows: frame.flows(&grid),
            generators: frame.generators(&grid),
            before: moment.before.map(|before| Earlier {
                frame: before.frame.clone(),
                voltages: (0..grid.nodes.len()).map(|slot| before.voltage(&grid, slot)).collect(),
                flows: before.flows(case),
            }),
        });
        let own = results.len();
        let results = &[results, if outputs.before.is_some() { CHANGES[index] } else { &[] }].concat();
        let fields = item(0).fields();
        let width = |heading: &str| 6.4 * heading.chars().count() as f32 + 14.0;
        let headings = results.iter().map(|&(heading, _)| (heading, width(heading).max(48.0)));
        let headings: Vec<_> = headings
            .chain(fields.iter().map(|field| (field.label, width(field.label).max(FIELD_WIDTH + 8.0))))
            .collect();
        // The columns that name a row come first. In a grid that is being typed in, those to fill in come next.
        let naming = if index == 2 { 2 } else { 1 };
        let (computed, entered) = (naming..results.len(), results.len()..headings.len());
        let is_new = model.experiment.case == Source::Bundled(BLANK.name);
        let order: Vec<usize> =
            if is_new { (0..naming).chain(entered).chain(computed).collect() } else { (0..headings.len()).collect() };
        let headings: Vec<_> = order.iter().map(|&column| headings[column]).collect();
        let value = |row: usize, column: usize| match order[column].checked_sub(results.len()) {
            Some(field) => fields[field].get(case, item(row)),
            None if order[column] >= own => change(&grid, outputs, item(row), order[column] - own).unwrap_or(f64::NAN),
            None => result(&grid, outputs, item(row), order[column]).unwrap_or(f64::NAN),
        };
        let text = |row: usize, column: usize| match order[column].checked_sub(results.len()) {
            Some(field) if fields[field].name == "type" => case.buses[row].kind.label().into(),
            Some(_) => significant(value(row, column), 6),
            None => figures(value(row, column), Some(results[order[column]].1)),
        };
        let edits = &mut model.experiment.settings.edits;
        ui.horizontal_wrapped(|ui| {
            let [mw, mvar] = [losses, reactive_losses].map(|total| figures(total(&outputs.flows), Some(3)));
            ui.label(style::bold(format!("Losses at {name}: {mw} MW, {mvar} Mvar")));
            if let Some(caveat) = caveat {
                ui.colored_label(ui.visuals().error_fg_color, caveat);
            }
            let table = || self.tables[index].as_text(model.experiment.grid.page.name(), &headings, text);
            if let Some(action) = export_menu(ui, "the table", table) {
                model.files.ask(action);
            }
        });
        ui.horizontal(|ui| editor::additions(ui, case, edits));
        let is_selected = |row: usize| index == 0 && model.experiment.buses.contains(&case.buses[row].number);
        let contents = Contents { headings: &headings, rows, frame: &frame, value: &value, is_selected: &is_selected };
        let clicked =
            self.tables[index].show(ui, &contents, |ui, row, column| match order[column].checked_sub(results.len()) {
                Some(field) => editor::field(ui, case, item(row), fields[field], edits),
                None => {
                    ui.label(figures(value(row, column), Some(results[order[column]].1)));
                }
            });
        if index == 0
            && let Some(slot) = clicked.and_then(|row| grid.slot(row))
        {
            model.choose_bus(&grid, slot, false);
        }
    }
}
