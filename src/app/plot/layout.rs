//! Shares a view's space among its plots.

use eframe::egui::{Align, Layout, Rect, Ui, UiBuilder, Vec2, vec2};

use super::Plotter;
use crate::figure::look::space::{APART, NEAR};

const GAP: Vec2 = vec2(APART, NEAR);
/// The width of a plot to its height, where there is a choice.
const SHAPE: f32 = 1.45;

/// Rows of equal cells. A short last row is widened to fill.
pub fn cells(area: Rect, count: usize) -> Vec<Rect> {
    let fit =
        |columns: &usize| (area.width() / *columns as f32 / SHAPE).min(area.height() / count.div_ceil(*columns) as f32);
    let columns = (1..=count).rev().max_by(|a, b| fit(a).total_cmp(&fit(b))).unwrap_or(1);
    let rows = split(area, 1, count.div_ceil(columns)).enumerate();
    rows.flat_map(|(row, area)| split(area, 0, columns.min(count - row * columns))).collect()
}

pub fn split(area: Rect, axis: usize, parts: usize) -> impl Iterator<Item = Rect> {
    let stride = (area.size()[axis] + GAP[axis]) / parts as f32;
    (0..parts).map(move |part| {
        let mut cell = area;
        cell.min[axis] = (area.min[axis] + stride * part as f32).round();
        cell.max[axis] = (cell.min[axis] + stride - GAP[axis]).max(cell.min[axis]).round();
        cell
    })
}

pub fn within<R>(ui: &mut Ui, area: Rect, salt: usize, add: impl FnOnce(&mut Ui) -> R) -> R {
    let mut cell = ui.new_child(UiBuilder::new().id_salt(salt).max_rect(area).layout(Layout::top_down(Align::Min)));
    cell.shrink_clip_rect(area.expand2(GAP / 2.0));
    add(&mut cell)
}

impl Plotter {
    /// Each plot's index with its cell, or the maximised one's with the whole of `area`.
    pub fn arrange(&self, area: Rect, cells: Vec<Rect>) -> Vec<(usize, Rect)> {
        match self.maximised {
            Some(index) if !cells.is_empty() => vec![(index % cells.len(), area)],
            _ => cells.into_iter().enumerate().collect(),
        }
    }

    /// The same for `count` equal cells in the space that is left.
    pub fn tile(&self, ui: &Ui, count: usize) -> Vec<(usize, Rect)> {
        let area = ui.available_rect_before_wrap();
        self.arrange(area, cells(area, count))
    }
}
