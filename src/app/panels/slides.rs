//! A lesson on a projector: one slide at a time, with its claim above the picture that shows it.

use eframe::egui::{
    self, Align, CursorIcon, Event, Key, Layout, Modifiers, Rect, Role, Sense, Spinner, Ui, UiBuilder, WidgetInfo,
};

use super::controls::Controls;
use super::lessons::Lessons;
use super::slide_text;
use crate::app::model::Model;
use crate::app::style;
use crate::app::widgets::formula;
use crate::figure::Colour;
use crate::figure::look::size::SMALL;
use crate::figure::look::space::{CORNER, TIGHT};
use crate::figure::slides::layout::{self, Area};
use crate::figure::slides::words::{Block, Words, names_the_runs, subject};
use crate::figure::view;

/// Remote controls send Page Down and Page Up, or any of the arrows.
pub fn handle_keys(ctx: &egui::Context, model: &Model, lessons: &mut Lessons) {
    let Some(current) = &lessons.current else { return };
    if ctx.memory(|memory| memory.top_modal_layer().is_some()) || egui::Popup::is_any_open(ctx) {
        return;
    }
    let is_free = ctx.memory(|memory| memory.focused().is_none());
    if current.is_asking() && current.lesson.number.is_some() && is_free {
        take_typing_as_the_answer(ctx);
    }
    let is_on_a_slide = model.plotter.presenting && model.is_bare();
    if is_on_a_slide && !ctx.text_edit_focused() {
        // A digit would leave the slide for another view.
        ctx.input_mut(|input| input.events.retain(|event| !is_a_digit_key(event)));
    }
    let pressed = |key: Key| ctx.input_mut(|input| input.consume_key(Modifiers::NONE, key));
    for (is_on, [page, upright, sideways]) in
        [(true, [Key::PageDown, Key::ArrowDown, Key::ArrowRight]), (false, [Key::PageUp, Key::ArrowUp, Key::ArrowLeft])]
    {
        if pressed(page) || is_on_a_slide && (pressed(upright) || is_free && pressed(sideways)) {
            ctx.memory_mut(|memory| {
                memory.stop_text_input();
                memory.move_focus(egui::FocusDirection::None);
            });
            lessons.turn(is_on, model);
        }
    }
}

fn is_a_digit_key(event: &Event) -> bool {
    matches!(event, Event::Key { key, .. } if super::keys::is_a_digit(*key))
}

fn take_typing_as_the_answer(ctx: &egui::Context) {
    let starts_a_number = |event: &Event| {
        is_a_digit_key(event)
            || matches!(event, Event::Text(text) if text.starts_with(|c| "0123456789-−.,".contains(c)))
    };
    if ctx.input(|input| input.modifiers.is_none() || input.modifiers.shift_only())
        && ctx.input(|input| input.events.iter().any(starts_a_number))
    {
        ctx.memory_mut(|memory| memory.request_focus(slide_text::answer_field()));
    }
}

fn rect(ui: &Ui, area: Area) -> Rect {
    Rect::from_min_size(area.corner.into(), area.size.into()).translate(ui.max_rect().min.to_vec2())
}

/// Draws all but the picture and the buttons, and returns the room for each of those.
pub fn show(ui: &mut Ui, model: &mut Model, lessons: &mut Lessons, controls: &mut Controls) -> [Rect; 2] {
    let layout = layout::Layout::of(ui.max_rect().size().into());
    let [picture, column, footer] = [layout.picture, layout.column, layout.footer].map(|area| rect(ui, area));
    let (number, is_turning) = (lessons.number_in_the_lecture(), lessons.is_turning());
    let Some(current) = &mut lessons.current else { return [picture, footer] };
    let (slide, is_asking) = (&current.script[current.slide], current.is_asking());
    let grid = model.grid().filter(|_| names_the_runs(&model.experiment));
    let runs = grid.map(|grid| view::explore::traces(&model.request(&grid), &model.runs).keys()).unwrap_or_default();
    let answer = current.guess.verdict(&current.lesson, slide, current.run_of(current.slide, model));
    let words = Words { lesson: &current.lesson, slide, is_asking, answer, runs: &runs };
    let blocks =
        [words.headline(layout.headline, &formula::measure(ui)), words.column(layout.column, &formula::measure(ui))];
    for (index, block) in blocks.iter().flat_map(|blocks| &blocks.list).enumerate() {
        show_block(ui, index, block, &mut current.guess.choice);
    }
    let foot = column.with_min_y(column.bottom() - words.room_for_controls());
    let mut foot = ui.new_child(UiBuilder::new().id_salt("controls").max_rect(foot));
    if is_asking {
        slide_text::number_field(&mut foot, &current.lesson, &mut current.guess, style::small(ui.ctx()));
    }
    controls.show_those_of_a_slide(&mut foot, model);

    let small = |text: String| egui::RichText::new(text).size(SMALL).weak();
    let row = |layout| UiBuilder::new().max_rect(footer).layout(layout);
    ui.new_child(row(Layout::left_to_right(Align::Center))).label(small(subject(&model.experiment)));
    let mut right = ui.new_child(row(Layout::right_to_left(Align::Center)));
    let [number, count] = number.unwrap_or([current.slide + 1, current.script.len()]);
    right.label(small(format!("{number} of {count}")));
    if is_turning {
        right.add(Spinner::new().size(SMALL)).on_hover_text("The next slide is still being computed.");
    }
    [picture, footer.with_max_x(right.min_rect().left() - 2.0 * TIGHT)]
}

fn show_block(ui: &mut Ui, index: usize, block: &Block, chosen: &mut Option<usize>) {
    let area = rect(ui, Area { corner: block.corner, size: [block.setting.width, block.setting.below] });
    let sense = if block.choice.is_some() { Sense::click() } else { Sense::hover() };
    let response = ui.interact(area, ui.make_persistent_id(("words", index)), sense);
    let (is_chosen, spoken) = (block.choice.is_some() && block.choice == *chosen, &block.setting.spoken);
    response.widget_info(|| match block.choice {
        Some(_) => WidgetInfo::selected(Role::RadioButton, true, is_chosen, spoken),
        None => WidgetInfo::labeled(Role::Label, true, spoken),
    });
    if is_chosen || block.choice.is_some() && (response.hovered() || response.has_focus()) {
        let tint = style::colour(ui, Colour::Accent).gamma_multiply(if is_chosen { 0.2 } else { 0.08 });
        ui.painter().rect_filled(area.expand(TIGHT), CORNER, tint);
    }
    formula::paint(ui, &block.setting, area.min, style::colour(ui, block.colour));
    if block.choice.is_some() && response.on_hover_cursor(CursorIcon::PointingHand).clicked() {
        *chosen = block.choice;
    }
}

/// From the right of a row.
pub fn buttons(ui: &mut Ui, model: &Model, lessons: &mut Lessons) {
    for (is_on, sign, name, key) in [(true, "›", "Next slide", "Page Down"), (false, "‹", "Previous slide", "Page Up")]
    {
        if ui.button(format!(" {sign} ")).accessible_name(name).on_hover_text(format!("{name} ({key})")).clicked() {
            lessons.turn(is_on, model);
            ui.ctx().request_repaint();
        }
    }
}
