//! Which buses, and which half of their voltage, the plots show.

use eframe::egui::Ui;

use crate::app::model::Model;
use crate::app::widgets::{self, number};
use crate::flow::Grid;
use crate::limits;

pub fn show(ui: &mut Ui, model: &mut Model, grid: &Grid) {
    widgets::tabs(ui, &mut model.experiment.explore.quantity);
    ui.label("at bus");
    let numbers: Vec<String> =
        model.experiment.slots(grid).into_iter().map(|slot| grid.number(slot).to_string()).collect();
    let (field, typed) = number::entry(ui, "Buses to plot", numbers.join(" "), 76.0, |text| parse(text, grid));
    field.on_hover_text(format!("Type the numbers of up to {} buses, with spaces between them.", limits::CHOSEN_BUSES));
    if let Some(buses) = typed {
        model.experiment.buses = buses;
    }
    if ui.button("Bus that moves most").on_hover_text("Show the bus that travels furthest in this run.").clicked()
        && let Some(slot) = model
            .runs
            .shown_on(grid)
            .and_then(|run| run.slot_that_moves_most(model.experiment.explore.quantity as usize))
    {
        model.choose_bus(grid, slot, false);
    }
}

fn parse(text: &str, grid: &Grid) -> Result<Vec<u32>, String> {
    let words: Vec<&str> = text.split([' ', ',', ';']).filter(|word| !word.is_empty()).collect();
    if words.len() > limits::CHOSEN_BUSES {
        return Err(format!("At most {} buses can be shown.", limits::CHOSEN_BUSES));
    }
    words.into_iter().map(|word| bus(word, grid)).collect()
}

pub fn bus(text: &str, grid: &Grid) -> Result<u32, String> {
    let known = text.trim().parse().ok().filter(|&number| grid.slot_of_number(number).is_some());
    known.ok_or_else(|| format!("There is no bus {text} in this grid."))
}
