//! The controls that say what Tune sweeps.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{PopupCloseBehavior, Ui};

use crate::app::widgets;
use crate::app::widgets::number::{count_field, entry, field};
use crate::app::widgets::{caption, choose};
use crate::case::bundled;
use crate::experiment::Source;
use crate::experiment::views::TuneOptions;
use crate::formatting::shortened;
use crate::solver::Choice;
use crate::solver::settings::declaration::Allowed;
use crate::study::tuning::range::{Over, Range};

/// The command line allows more.
const MOST_VALUES: usize = 500;

const MOST_RANGES: usize = 4;

/// Tells whether the user wants to add a file to the list of grids.
pub fn edit_sweep(ui: &mut Ui, options: &mut TuneOptions) -> bool {
    let mut wants_a_file = false;
    // A first empty row offers a second range. Further ones are added on request.
    for axis in 0..options.over.len().max(2) {
        ui.horizontal_wrapped(|ui| {
            match axis {
                0 => caption(
                    ui,
                    "Sweep",
                    "What changes from problem to problem. Every run meets the same problems.",
                    44.0,
                ),
                _ => caption(ui, "and", "Every value of this is tried with every value of the others.", 44.0),
            }
            choose_what_is_swept(ui, &mut options.over, axis);
            match options.over.get_mut(axis) {
                Some(range) if range.parameter == Over::Grids => wants_a_file = edit_grids(ui, range),
                Some(range) => edit_range(ui, range),
                None => {}
            }
            if axis == 0 {
                ui.separator();
                choose(ui, "Cost", &mut options.cost, 110.0);
            } else if axis + 1 == options.over.len() && options.over.len() < MOST_RANGES {
                ui.menu_button("And ▾", |ui| add_a_range(ui, &mut options.over)).response.accessible_name("Sweep more");
            }
            if axis == 1
                && !options.methods.is_empty()
                && ui.button("Use the list of runs").on_hover_text(OWN_METHODS).clicked()
            {
                options.methods.clear();
            }
        });
    }
    wants_a_file
}

const OWN_METHODS: &str = "This experiment names its own methods for this view.";

fn add_a_range(ui: &mut Ui, ranges: &mut Vec<Range>) {
    for over in Over::all() {
        if ranges.iter().all(|range| range.parameter != over) && ui.button(over.noun()).clicked() {
            ranges.push(Range::usual(over));
        }
    }
}

fn choose_what_is_swept(ui: &mut Ui, ranges: &mut Vec<Range>, axis: usize) {
    let name = |over: Option<Over>| over.map_or("nothing".into(), Over::noun);
    let present = ranges.get(axis).map(|range| range.parameter);
    let list =
        widgets::drop_down(("swept", axis)).selected_text(name(present)).width(92.0).height(400.0).show_ui(ui, |ui| {
            for over in (axis > 0).then_some(None).into_iter().chain(Over::all().into_iter().map(Some)) {
                if ui.selectable_label(over == present, name(over)).clicked() && over != present {
                    set_axis(ranges, axis, over);
                }
            }
        });
    list.response.accessible_name(format!("{} setting", ["First", "Second", "Third"].get(axis).unwrap_or(&"Further")));
}

fn set_axis(ranges: &mut Vec<Range>, axis: usize, over: Option<Over>) {
    let other = ranges.iter().position(|range| Some(range.parameter) == over);
    match (over, other, axis < ranges.len()) {
        (None, _, true) => drop(ranges.remove(axis)),
        (Some(_), Some(other), true) => ranges.swap(axis, other),
        (Some(over), None, true) => ranges[axis] = Range::usual(over),
        (Some(over), None, false) => ranges.push(Range::usual(over)),
        _ => {}
    }
}

/// A menu of the bundled grids and the listed files. Tells whether the user wants to add a file.
fn edit_grids(ui: &mut Ui, range: &mut Range) -> bool {
    let listed = range.list.as_deref().unwrap_or_default().to_vec();
    let short = |name: &String| Source::from(name.clone()).short_name();
    let words = shortened(&listed.iter().map(short).collect::<Vec<_>>().join(", "), 56);
    let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let mut wants_a_file = false;
    let (button, _) = MenuButton::new(format!("{words} ▾")).config(stays_open).ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let files = listed.iter().filter(|name| bundled::find(name).is_none()).cloned();
        let all: Vec<String> = bundled::CASES.iter().map(|case| case.name.to_owned()).chain(files).collect();
        for name in &all {
            let mut is_on = listed.contains(name);
            let help = bundled::find(name).map_or(name.as_str(), |case| case.description);
            if ui.checkbox(&mut is_on, short(name)).on_hover_text(help).changed() && (is_on || listed.len() > 1) {
                let chosen = all.iter().filter(|other| listed.contains(other) != (*other == name));
                *range = Range::listing(Over::Grids, chosen.cloned().collect());
            }
        }
        if ui.button("Add a file…").clicked() {
            wants_a_file = true;
            ui.close();
        }
    });
    button.accessible_name("Grids to sweep");
    wants_a_file
}

fn edit_range(ui: &mut Ui, range: &mut Range) {
    let Over::Setting(key) = range.parameter else {
        ui.label("of each branch in turn");
        return;
    };
    let name = key.label();
    if let Some(list) = &range.list {
        let parse = |text: &str| format!("{}={text}", range.parameter.name()).parse::<Range>();
        let (field, typed) = entry(ui, &format!("{name} list"), list.join(", "), 330.0, parse);
        field.on_hover_text("Values with commas between them.");
        if let Some(typed) = typed {
            *range = typed;
        }
        return;
    }
    let allowed = match key.declaration().allowed {
        Allowed::Any | Allowed::AtLeast(_) if range.log => Allowed::Above(0.0),
        allowed => allowed,
    };
    for (word, end) in [("from", &mut range.from), ("to", &mut range.to)] {
        ui.label(word);
        field(ui, &format!("{name} {word}"), end, allowed).on_hover_text("Both ends are included.");
    }
    count_field(ui, &format!("{name} values"), &mut range.count, [1, MOST_VALUES])
        .on_hover_text("How many values to try.");
    ui.label("values");
    if range.from.min(range.to) > 0.0 {
        let log = ui.checkbox(&mut range.log, "log");
        log.accessible_name(format!("{name} on a log scale")).on_hover_text("Space the values by equal ratios.");
    }
    if ui
        .small_button("List")
        .accessible_name(format!("List the values of {name}"))
        .on_hover_text("Type the values one by one.")
        .clicked()
    {
        *range = Range::listing(range.parameter, [range.from, range.to].map(|end| end.to_string()).into());
    }
}
