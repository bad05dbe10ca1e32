//! A lesson on a projector: its question, its scene and its explanation, one at a time.

use eframe::egui::{self, Align, Key, Layout, Modifiers, RichText, ScrollArea, Ui, UiBuilder};

use super::lessons::{Lessons, Stage, paragraph, prose, split};
use crate::app::model::Model;
use crate::app::style::{self, BODY, Face};

const TEXT: f32 = 19.0;
const WIDEST: f32 = 760.0;
/// What a formula may take, in heights of its type.
const FORMULA_ROOM: f32 = 3.0;

#[derive(Default)]
pub struct Slides {
    /// The first paragraph that did not fit on the page on show.
    overflow: Option<usize>,
}

impl Slides {
    /// Clickers send Page Down and Page Up, or the arrows. In the scene, the arrows first run along the timeline.
    pub fn handle_keys(&mut self, ctx: &egui::Context, model: &mut Model, lessons: &mut Lessons) {
        let Some(stage) = lessons.current.as_ref().map(|current| current.stage) else { return };
        if ctx.memory(|memory| memory.top_modal_layer().is_some()) {
            return;
        }
        let (last, is_free) = (model.runs.last_step(), ctx.memory(|memory| memory.focused().is_none()));
        let pressed = |key: Key| ctx.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        for (is_on, page, arrow, end) in
            [(true, Key::PageDown, Key::ArrowRight, last), (false, Key::PageUp, Key::ArrowLeft, 0)]
        {
            if pressed(page) || is_free && (stage != Stage::Try || model.playback.k(last) == end) && pressed(arrow) {
                ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
                self.turn(is_on, model, lessons);
            }
        }
    }

    fn turn(&mut self, is_on: bool, model: &mut Model, lessons: &mut Lessons) {
        let index = lessons.index();
        let Some(current) = &mut lessons.current else { return };
        match (current.stage, is_on) {
            (Stage::Predict, true) => model.files.open_scene(current.scene.clone()),
            (Stage::Predict, false) => {
                index.and_then(|index| index.checked_sub(1)).into_iter().for_each(|index| lessons.begin(index))
            }
            (Stage::Try, _) => current.stage = if is_on { Stage::Explain } else { Stage::Predict },
            (Stage::Explain, true) => match self.overflow.take() {
                Some(paragraph) => current.pages.push(paragraph),
                None => index.into_iter().for_each(|index| lessons.begin(index + 1)),
            },
            (Stage::Explain, false) => current.stage = current.pages.pop().map_or(Stage::Try, |_| Stage::Explain),
        }
    }

    /// From the right of a row.
    pub fn buttons(&mut self, ui: &mut Ui, model: &mut Model, lessons: &mut Lessons) {
        for (is_on, sign, name, key) in
            [(true, "›", "Next part", "Page Down"), (false, "‹", "Previous part", "Page Up")]
        {
            if ui.button(format!(" {sign} ")).accessible_name(name).on_hover_text(format!("{name} ({key})")).clicked() {
                self.turn(is_on, model, lessons);
            }
        }
    }

    /// Above the plots.
    pub fn task(&mut self, ui: &mut Ui, lessons: &Lessons) {
        lessons
            .current
            .iter()
            .for_each(|current| drop(prose(ui, &split(&current.lesson.task).join(" "), BODY).show(ui)));
    }

    /// The question or the explanation, in place of the plots.
    pub fn page(&mut self, ui: &mut Ui, lessons: &mut Lessons) {
        let (heading, area) = (lessons.heading(), ui.available_rect_before_wrap());
        let Some(current) = &mut lessons.current else { return };
        let column = area.shrink2([((area.width() - WIDEST) / 2.0).max(16.0), 12.0].into());
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(column).layout(Layout::top_down(Align::Min)));
        ui.spacing_mut().item_spacing.y = 12.0;
        ui.label(RichText::new(heading).font(Face::Bold.sized(TEXT + 3.0)));
        // Only a paragraph that is longer than a page scrolls.
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            if current.stage == Stage::Predict {
                split(&current.lesson.question).iter().for_each(|text| paragraph(ui, text, TEXT));
                for (number, choice) in (1..).zip(&current.lesson.choices) {
                    ui.radio_value(&mut current.guess, Some(number), RichText::new(choice).size(TEXT));
                }
                return drop(ui.label(style::aside("Page Down or → sets the scene.")));
            }
            let first = current.pages.last().copied().unwrap_or(0);
            if first == 0 {
                current.verdict(ui, TEXT);
            }
            self.overflow = None;
            for (index, text) in split(&current.lesson.explanation).iter().enumerate().skip(first) {
                let needed = if text.starts_with('$') { FORMULA_ROOM * TEXT } else { prose(ui, text, TEXT).height(ui) };
                if index > first && ui.cursor().top() + needed > column.bottom() {
                    return self.overflow = Some(index);
                }
                paragraph(ui, text, TEXT);
            }
        });
    }
}
