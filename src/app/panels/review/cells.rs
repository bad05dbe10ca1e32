//! Each block's first rows, under a chooser for its role and one for each column.

use eframe::egui::{self, RichText, ScrollArea, Ui, WidgetInfo};

use crate::app::widgets;
use crate::case::table::{Answers, Block, Column, Meaning, Reading, Role, Table};
use crate::formatting::count;

const ROWS_SHOWN: usize = 5;
const MOST_ROWS: usize = 500;
const LONGEST_CELL: usize = 16;

/// `name` is for screen readers and tests.
pub fn chooser<T: Copy>(
    ui: &mut Ui,
    name: &str,
    shown: RichText,
    options: impl Iterator<Item = (T, &'static str)>,
) -> Option<T> {
    let dialog = ui.layer_id();
    let mut chosen = None;
    let present = shown.text().to_owned();
    let response = widgets::drop_down(name).selected_text(shown).width(84.0).height(520.0).show_ui(ui, |ui| {
        // A click on the chooser raises the dialog, which would hide a list that has been open before.
        ui.ctx().set_sublayer(dialog, ui.layer_id());
        for (option, label) in options {
            if ui.selectable_label(label == present, label).clicked() {
                chosen = Some(option);
            }
        }
    });
    response.response.widget_info(|| WidgetInfo::labeled(egui::Role::ComboBox, true, name));
    chosen
}

pub fn show(ui: &mut Ui, reading: &Reading) -> Option<Answers> {
    let unused = reading.draft.blocks.iter().filter(|block| reading.table_of(block).is_none());
    let mut answers = None;
    for block in reading.tables.iter().map(|table| table.block).chain(unused) {
        let table = reading.table_of(block);
        let id = ui.make_persistent_id((&block.label, "all rows"));
        let mut shows_all = ui.data(|data| data.get_temp(id)).unwrap_or(false);
        ui.horizontal(|ui| {
            let roles = Role::ALL.into_iter().map(|role| (Some(role), role.label())).chain([(None, "Not used")]);
            let shown = RichText::new(table.map_or("Not used", |table| table.role.label()));
            if let Some(role) = chooser(
                ui,
                &format!("Role of {}", block.label),
                if table.is_some() { shown.strong() } else { shown },
                roles,
            ) {
                answers = Some(reading.with_role(block, role));
            }
            ui.label(&block.label);
            ui.weak(count(block.rows().count(), "row") + if block.is_hidden { ", hidden" } else { "" });
            if block.rows().count() > ROWS_SHOWN && ui.checkbox(&mut shows_all, "Show all").changed() {
                ui.data_mut(|data| data.insert_temp(id, shows_all));
            }
        });
        ScrollArea::horizontal().id_salt(&block.label).show(ui, |ui| {
            egui::Grid::new(&block.label).striped(true).show(ui, |ui| {
                if let Some(columns) = table.and_then(|table| choosers(ui, reading, table)) {
                    answers = Some(reading.with_columns(block, columns));
                }
                rows(ui, block, table.is_some(), shows_all);
            });
            ui.add_space(8.0);
        });
        ui.add_space(6.0);
    }
    answers
}

/// The columns, if one has been changed.
fn choosers(ui: &mut Ui, reading: &Reading, table: &Table) -> Option<Vec<Column>> {
    let (mut columns, label) = (table.columns.clone(), &table.block.label);
    for (at, column) in table.columns.iter().enumerate() {
        let shown = match column.meaning {
            None if reading.is_in_doubt(table, column) => {
                RichText::new("Choose").color(ui.visuals().warn_fg_color).strong()
            }
            None | Some(Meaning::Other) => RichText::new(Meaning::Other.label()).weak(),
            Some(meaning) => RichText::new(meaning.label()).color(ui.visuals().hyperlink_color),
        };
        let used = Meaning::all(table.of_branches()).filter(|&meaning| meaning != Meaning::Other);
        let meanings = [Meaning::Other].into_iter().chain(used).map(|meaning| (meaning, meaning.label()));
        if let Some(meaning) = chooser(ui, &format!("Column {} of {label}", at + 1), shown, meanings) {
            for taken in columns.iter_mut().filter(|other| other.meaning == Some(meaning) && meaning != Meaning::Other)
            {
                taken.meaning = None;
            }
            columns[at].meaning = Some(meaning);
            columns[at].unit = column.unit.filter(|unit| meaning.units().contains(unit));
        }
    }
    ui.end_row();
    for (at, column) in table.columns.iter().enumerate() {
        let units = column.meaning.map_or(&[][..], Meaning::units);
        let Some(usual) = units.first() else {
            ui.label("");
            continue;
        };
        let shown = match reading.unit_of(column) {
            Some(unit) => RichText::new(unit.label()),
            None if column.meaning.is_some_and(Meaning::is_power) => RichText::new("unit?").weak(),
            None => RichText::new(usual.label()).weak(),
        };
        if let Some(unit) = chooser(
            ui,
            &format!("Unit {} of {label}", at + 1),
            shown.small(),
            units.iter().map(|&unit| (unit, unit.label())),
        ) {
            columns[at].unit = Some(unit);
        }
    }
    ui.end_row();
    (columns != table.columns).then_some(columns)
}

fn rows(ui: &mut Ui, block: &Block, is_used: bool, shows_all: bool) {
    let short = |text: &str| RichText::new(text.chars().take(LONGEST_CELL).collect::<String>());
    if block.headings.iter().any(|heading| !heading.whole.is_empty()) {
        for heading in &block.headings {
            ui.label(short(&heading.whole).strong()).on_hover_text(&heading.whole);
        }
        ui.end_row();
    }
    let first = if shows_all {
        MOST_ROWS
    } else if is_used {
        ROWS_SHOWN
    } else {
        1
    };
    // A column whose first rows are all alike, such as the taps, also shows a row that differs.
    let first_unlike = |index: usize| {
        block
            .rows()
            .take(MOST_ROWS)
            .position(|row| block.rows().next().is_some_and(|top| top.cell(index) != row.cell(index)))
    };
    let telling: Vec<usize> = if is_used {
        block.headings.iter().filter_map(|heading| first_unlike(heading.index)).collect()
    } else {
        Vec::new()
    };
    for (_, row) in block.rows().take(MOST_ROWS).enumerate().filter(|(at, _)| *at < first || telling.contains(at)) {
        for heading in &block.headings {
            let text = short(row.cell(heading.index));
            ui.label(if is_used { text } else { text.weak() });
        }
        ui.end_row();
    }
}
