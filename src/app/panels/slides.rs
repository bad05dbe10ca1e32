//! A lesson on a projector: one slide at a time, above the plots that it speaks of.

use eframe::egui::{self, Align, Key, Layout, Modifiers, RichText, ScrollArea, Ui};

use super::lessons::Lessons;
use super::slide_text;
use crate::app::model::Model;
use crate::figure::look::size;
use crate::figure::typeface::Face;

const TEXT: f32 = 17.5;
/// Room for four lines, so that the plots hold still from slide to slide.
const HEIGHT: f32 = 92.0;
/// The part of the width that the choices or a formula take.
const SIDE: f32 = 0.36;

/// Clickers send Page Down and Page Up, or the arrows. On a projector the arrows do too, at either end of the timeline.
pub fn handle_keys(ctx: &egui::Context, model: &mut Model, lessons: &mut Lessons) {
    let Some(is_asking) = lessons.current.as_ref().map(|current| current.is_asking()) else { return };
    if ctx.memory(|memory| memory.top_modal_layer().is_some()) {
        return;
    }
    let last = model.runs.last_step();
    let has_arrows = model.plotter.presenting && ctx.memory(|memory| memory.focused().is_none());
    let pressed = |key: Key| ctx.input_mut(|input| input.consume_key(Modifiers::NONE, key));
    for (is_on, page, arrow, end) in
        [(true, Key::PageDown, Key::ArrowRight, last), (false, Key::PageUp, Key::ArrowLeft, 0)]
    {
        if pressed(page) || has_arrows && (is_asking || model.playback.k(last) == end) && pressed(arrow) {
            ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
            lessons.turn(is_on, model);
        }
    }
}

/// From the right of a row.
pub fn buttons(ui: &mut Ui, model: &mut Model, lessons: &mut Lessons) {
    for (is_on, sign, name, key) in [(true, "›", "Next part", "Page Down"), (false, "‹", "Previous part", "Page Up")]
    {
        if ui.button(format!(" {sign} ")).accessible_name(name).on_hover_text(format!("{name} ({key})")).clicked() {
            lessons.turn(is_on, model);
        }
    }
}

pub fn slide(ui: &mut Ui, model: &Model, lessons: &mut Lessons) {
    let Some(current) = &mut lessons.current else { return };
    ui.horizontal(|ui| {
        ui.label(RichText::new(&current.lesson.title).font(Face::Bold.sized(size::PROJECTED)).weak());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.weak(format!("{} of {}", current.slide + 1, current.script.len()))
        });
    });
    let (is_asking, slide) = (current.is_asking(), &current.script[current.slide]);
    let has_side = is_asking && (!current.lesson.choices.is_empty() || current.lesson.number.is_some())
        || slide_text::has_formulas(slide);
    let (width, run) = (ui.available_width(), current.run_of(current.slide, model));
    let tallest = 0.4 * ui.ctx().content_rect().height();
    ScrollArea::vertical().max_height(tallest).min_scrolled_height(tallest).show(ui, |ui| {
        ui.horizontal_top(|ui| {
            ui.set_min_height(HEIGHT);
            ui.vertical(|ui| {
                ui.set_width(if has_side { (1.0 - SIDE) * width } else { width - 12.0 });
                slide_text::words(ui, &current.lesson, slide, &current.guess, run, TEXT);
            });
            if has_side {
                ui.vertical(|ui| {
                    ui.set_width(SIDE * width - 12.0);
                    if is_asking {
                        slide_text::choices(ui, &current.lesson, &mut current.guess, TEXT - 1.5);
                    }
                    ui.add_space(if is_asking { 0.0 } else { 12.0 });
                    slide_text::formulas(ui, slide, TEXT + 1.5);
                });
            }
        });
    });
}
