//! A sortable table. Only the visible rows are laid out, and the order is cached.

use std::sync::Arc;

use eframe::egui::{Align, Button, Layout, Popup, ScrollArea, Sense, Ui};
use egui_extras::{Column, TableBuilder};

use crate::app::model::file_action::FileAction;
use crate::app::style;
use crate::figure::export::{Markup, TextTable};
use crate::formatting::{fixed, typeset};
use crate::solver::Choice;
use crate::study::run::frame::Frame;

const ROW_HEIGHT: f32 = 20.0;

pub struct Table {
    /// The column, and whether the largest comes first.
    sorting: (usize, bool),
    order: Vec<u32>,
    /// The frame and the sorting that `order` is for.
    sorted: Option<(Frame, (usize, bool))>,
}

pub struct Contents<'a> {
    /// Each with its width.
    pub headings: &'a [(&'a str, f32)],
    pub rows: usize,
    /// The values are those of this frame.
    pub frame: &'a Frame,
    /// By row and column, for sorting.
    pub value: &'a dyn Fn(usize, usize) -> f64,
    pub is_selected: &'a dyn Fn(usize) -> bool,
}

/// With so many decimals, or in scientific notation. Nothing for NaN.
pub fn figures(value: f64, decimals: Option<usize>) -> String {
    decimals.map_or_else(|| if value.is_nan() { "–".into() } else { typeset(value) }, |decimals| fixed(value, decimals))
}

/// The menu that copies or saves a table. `table` is made only once something has been chosen.
pub fn export_menu(ui: &mut Ui, name: &str, table: impl Fn() -> TextTable) -> Option<FileAction> {
    let button = ui
        .add(Button::new(style::aside("Copy or export")).frame_when_inactive(false))
        .accessible_name(format!("Export {name}"));
    let mut action = None;
    Popup::menu(&button).show(|ui| {
        if ui.button("Copy for a spreadsheet").clicked() {
            ui.ctx().copy_text(table().tabbed());
        }
        for &markup in Markup::ALL {
            if ui.button(format!("Copy as {}", markup.label())).on_hover_text(markup.help()).clicked() {
                ui.ctx().copy_text(table().written(markup));
            }
        }
        ui.separator();
        for &markup in Markup::ALL {
            if ui.button(format!("Save as {}…", markup.label())).clicked() {
                action = Some(FileAction::SaveTable(Arc::new(table()), markup));
            }
        }
    });
    action
}

impl Table {
    pub fn sorted_by(column: usize, descending: bool) -> Self {
        Self { sorting: (column, descending), order: Vec::new(), sorted: None }
    }

    fn sort(&mut self, contents: &Contents) {
        let is_current = |(old, sorting): &(Frame, _)| {
            Arc::ptr_eq(&old.voltages, &contents.frame.voltages) && *sorting == self.sorting
        };
        if self.sorted.as_ref().is_some_and(is_current) {
            return;
        }
        let (column, descending) = self.sorting;
        // A column of differences may have gone.
        let column = column.min(contents.headings.len() - 1);
        // Rows with no value go last.
        let key = |row: usize| ((contents.value)(row, column) * if descending { -1.0 } else { 1.0 }).min(f64::INFINITY);
        let mut keyed: Vec<(f64, u32)> = (0..contents.rows).map(|row| (key(row), row as u32)).collect();
        keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        self.order = keyed.into_iter().map(|(_, row)| row).collect();
        self.sorted = Some((contents.frame.clone(), self.sorting));
    }

    /// In the order on show. `cell` gives the text of a row and a column.
    pub fn as_text(&self, name: &str, headings: &[(&str, f32)], cell: impl Fn(usize, usize) -> String) -> TextTable {
        let row = |&row: &u32| (0..headings.len()).map(|column| cell(row as usize, column)).collect();
        TextTable {
            name: name.into(),
            headings: headings.iter().map(|heading| heading.0.into()).collect(),
            rows: self.order.iter().map(row).collect(),
        }
    }

    /// `cell` draws the cell of a row and a column. Returns the row that was clicked.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        mut cell: impl FnMut(&mut Ui, usize, usize),
    ) -> Option<usize> {
        self.sort(contents);
        let mut clicked = None;
        // A solid bar shows that there are more columns.
        ui.spacing_mut().scroll = eframe::egui::style::ScrollStyle::solid();
        ScrollArea::horizontal().id_salt(contents.headings.len()).show(ui, |ui| {
            let table = TableBuilder::new(ui)
                .striped(true)
                // A cell takes no focus, or Tab would stop on it before the field inside it.
                .sense(Sense::CLICK)
                .min_scrolled_height(0.0)
                .max_scroll_height(f32::INFINITY);
            let table = contents
                .headings
                .iter()
                .fold(table, |table, &(_, width)| table.column(Column::exact(width).clip(true)));
            let table = table.cell_layout(Layout::right_to_left(Align::Center)).header(ROW_HEIGHT, |mut header| {
                for (column, (text, _)) in contents.headings.iter().enumerate() {
                    header.col(|ui| self.heading(ui, column, text));
                }
            });
            table.body(|body| {
                body.rows(ROW_HEIGHT, self.order.len(), |mut shown| {
                    let row = self.order[shown.index()] as usize;
                    shown.set_selected((contents.is_selected)(row));
                    for column in 0..contents.headings.len() {
                        shown.col(|ui| cell(ui, row, column));
                    }
                    clicked = clicked.or(shown.response().clicked().then_some(row));
                });
            });
        });
        clicked
    }

    fn heading(&mut self, ui: &mut Ui, column: usize, text: &str) {
        let (sorted, descending) = self.sorting;
        let arrow = if sorted != column { "" } else { ["▴ ", "▾ "][usize::from(descending)] };
        let button = ui.add(Button::new(style::aside(format!("{arrow}{text}"))).frame(false));
        if button.accessible_name(format!("Sort by {text}")).on_hover_text("Sort by this column.").clicked() {
            self.sorting = (column, if sorted == column { !descending } else { column > 0 });
        }
    }
}
