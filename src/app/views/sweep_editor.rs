//! The controls that say what Tune sweeps.

use eframe::egui::Ui;

use crate::app::style;
use crate::app::widgets;
use crate::app::widgets::number::{count_field, entry, field};
use crate::app::widgets::{caption, choose};
use crate::experiment::views::TuneOptions;
use crate::solver::Choice;
use crate::solver::settings::declaration::Allowed;
use crate::study::tuning::range::{Over, Range};

/// The command line allows more.
const MOST_VALUES: usize = 500;

pub fn edit_sweep(ui: &mut Ui, options: &mut TuneOptions) {
    ui.horizontal_wrapped(|ui| {
        caption(ui, "Sweep", "The setting along the x axis.", 44.0);
        edit_axis(ui, &mut options.over, 0);
        ui.separator();
        choose(ui, "Cost", &mut options.cost, 110.0);
    });
    ui.horizontal_wrapped(|ui| {
        caption(
            ui,
            "and",
            "A second setting gives a map for the current run. Without one, each run of the list gets a curve.",
            44.0,
        );
        edit_axis(ui, &mut options.over, 1);
        if options.over.len() == 1 && !options.methods.is_empty() {
            ui.label(style::aside("This experiment names its own methods for this view."));
            if ui.button("Use the list of runs").clicked() {
                options.methods.clear();
            }
        }
    });
}

fn edit_axis(ui: &mut Ui, ranges: &mut Vec<Range>, axis: usize) {
    const NOTHING: &str = "nothing";
    let name = |key: Option<Over>| key.map_or(NOTHING.into(), Over::noun);
    let present = ranges.get(axis).map(|range| range.parameter);
    let list =
        widgets::drop_down(("swept", axis)).selected_text(name(present)).width(92.0).height(400.0).show_ui(ui, |ui| {
            for key in (axis == 1).then_some(None).into_iter().chain(Over::all().into_iter().map(Some)) {
                if ui.selectable_label(key == present, name(key)).clicked() {
                    set_axis(ranges, axis, key);
                }
            }
        });
    list.response.accessible_name(["First setting", "Second setting"][axis]);
    if let Some(range) = ranges.get_mut(axis) {
        edit_range(ui, range);
    }
}

fn set_axis(ranges: &mut Vec<Range>, axis: usize, key: Option<Over>) {
    let Some(key) = key else { return ranges.truncate(1) };
    let is_the_other = ranges.get(1 - axis).is_some_and(|other| other.parameter == key);
    match (is_the_other, ranges.get_mut(axis)) {
        (true, Some(_)) => ranges.swap(0, 1),
        (true, None) => {}
        (false, Some(range)) => *range = Range::usual(key),
        (false, None) => ranges.push(Range::usual(key)),
    }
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
