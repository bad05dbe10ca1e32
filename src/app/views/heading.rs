//! The top of every view: its result in one large sentence, and a few lines that explain it.

use std::sync::Arc;
use std::time::Duration;

use eframe::egui::text::{CCursor, LayoutJob};
use eframe::egui::{
    Align, CursorIcon, FontId, Galley, Label, Layout, Rect, Role, Sense, TextFormat, Ui, UiBuilder, WidgetInfo, vec2,
};

use super::run_report;
use crate::app::model::Model;
use crate::app::style;
use crate::app::widgets::prose::Prose;
use crate::experiment::glossary;
use crate::experiment::views::View;
use crate::figure::look::size::{BODY, HEADING, HEADLINE, SMALL, TITLE};
use crate::figure::look::space::{APART, CONTROL, TIGHT};
use crate::figure::run::fate::Fate;
use crate::figure::run::headline::Headline;
use crate::figure::run::traces::RunKey;
use crate::figure::typeface::Face;
use crate::solver::{Choice, Settings};

/// A quicker run is not worth announcing, so the last words stay.
const NOTICEABLE_SECONDS: f32 = 0.3;
const LINE: f32 = 16.5;
const LINES_OF_A_RUN: usize = 2;
/// Below this width, the details in Explore need a line more.
const WIDE: f32 = 940.0;

pub struct Heading {
    headline: Headline,
    details: String,
    /// The lines that are kept for the details in a wide window, so that the plots hold still as the words change.
    lines: usize,
    has_the_runs_buttons: bool,
    /// Its work has only just begun.
    is_provisional: bool,
}

/// What was drawn in the last frame.
#[derive(Clone, Default)]
struct Shown {
    headline: Headline,
    details: String,
    details_height: f32,
}

impl Heading {
    pub fn new(headline: Headline, details: impl Into<String>) -> Self {
        Self { headline, details: details.into(), lines: 1, has_the_runs_buttons: false, is_provisional: false }
    }

    pub fn saying(headline: &str, details: &str) -> Self {
        Self::new(Headline::saying(headline), details)
    }

    /// The first is the current run.
    pub fn of_runs(model: &Model, mut runs: Vec<RunKey>) -> Self {
        if model.staging.is_asking {
            return Self::new(Headline::naming(&runs), "").with_the_room_of_a_run();
        }
        let is_open = runs.first().is_none_or(|run| matches!(run.fate, Fate::AtStep(_)));
        if let (Some(current), true, false) = (runs.first_mut(), is_open, model.runs.is_solving()) {
            current.fate = Fate::Stopped;
        }
        let awaits_a_pin = model.runs.pins_for.is_some_and(has_just_begun);
        let is_provisional = awaits_a_pin || is_open && model.runs.solving_for.is_some_and(has_just_begun);
        let (headline, details) = (Headline::of(&runs), run_report::details(model));
        Self { headline, details, lines: LINES_OF_A_RUN, has_the_runs_buttons: true, is_provisional }
    }

    /// For a view of the current run alone.
    pub fn of_the_run(model: &Model) -> Self {
        let runs = model.runs.traces(&model.experiment, model.playback.position).keys();
        Self::of_runs(model, runs.into_iter().take(usize::from(model.runs.current.is_some())).collect())
    }

    /// For work that has been under way for this long.
    pub fn provisional(self, time: Duration) -> Self {
        Self { is_provisional: has_just_begun(time), ..self }
    }

    /// For words that take turns with those of a run.
    pub fn with_the_room_of_a_run(self) -> Self {
        Self { lines: LINES_OF_A_RUN, ..self }
    }

    pub fn with_headline(self, change: impl FnOnce(Headline) -> Headline) -> Self {
        Self { headline: change(self.headline), ..self }
    }

    pub fn show(self, ui: &mut Ui, model: &mut Model) {
        self.show_with_corner(ui, model, |_, _| {});
    }

    /// `corner` adds controls at the right of the headline.
    pub fn show_with_corner(mut self, ui: &mut Ui, model: &mut Model, corner: impl FnOnce(&mut Ui, &mut Model)) {
        // A slide has its claim for a headline.
        if model.plotter.is_on_a_slide {
            return;
        }
        let id = ui.make_persistent_id(("heading", model.experiment.view as u8));
        let last: Shown = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let loading = model.files.reading().map(|name| format!("Loading {name}…"));
        if let Some(loading) = &loading {
            self = Self { lines: self.lines, ..Self::saying(loading, "") };
        } else if self.is_provisional {
            (self.headline, self.details, self.has_the_runs_buttons) = (last.headline, last.details, false);
            ui.ctx().request_repaint_after_secs(0.1);
        }
        let row = ui.available_rect_before_wrap();
        let room = beside(ui, row.with_max_y(row.top() + 1.3 * HEADLINE), Layout::right_to_left(Align::Center), |ui| {
            if !model.is_bare() {
                corner(ui, model);
                if self.has_the_runs_buttons {
                    run_report::where_button(ui, model);
                }
            }
            if loading.is_some() && model.case.is_some() && ui.button("Cancel").clicked() {
                model.files.cancel_reading();
            }
        });
        if let Some(run) = show_headline(ui, &self.headline, room.width()) {
            model.hide_or_show(run);
        }
        let details_height = if model.is_bare() { 0.0 } else { self.show_details(ui, model, last.details_height) };
        let shown = Shown { headline: self.headline, details: self.details, details_height };
        ui.data_mut(|data| data.insert_temp(id, shown));
    }

    /// Returns their height.
    fn show_details(&self, ui: &mut Ui, model: &mut Model, last_height: f32) -> f32 {
        let needs_more = ui.available_width() < WIDE && model.experiment.view == View::Explore;
        let kept = LINE * (self.lines + usize::from(needs_more && self.lines > 1)) as f32;
        ui.add_space(-TIGHT / 2.0);
        let row = ui.available_rect_before_wrap();
        let room =
            beside(ui, row.with_max_y(row.top() + kept.max(CONTROL)), Layout::right_to_left(Align::Center), |ui| {
                if self.has_the_runs_buttons {
                    run_report::remedy_button(ui, model);
                }
            });
        let mut text = ui.new_child(UiBuilder::new().max_rect(room));
        let words = |size: f32| {
            let format = TextFormat::simple(FontId::proportional(size), ui.visuals().weak_text_color());
            Prose::default().and(&self.details, format)
        };
        let words = Some(words(BODY)).filter(|words| words.height(&text) <= kept + 1.0).unwrap_or_else(|| words(SMALL));
        let needed = words.height(&text).max(kept);
        words.show(&mut text);
        // It does not shrink under a dragging hand.
        let height = if ui.input(|input| input.pointer.any_down()) { needed.max(last_height) } else { needed };
        ui.allocate_space(vec2(row.width(), height + style::air(ui)));
        height
    }
}

fn has_just_begun(time: Duration) -> bool {
    time.as_secs_f32() < NOTICEABLE_SECONDS
}

/// Adds controls at the right of `row`, and returns the room that they leave.
fn beside(ui: &mut Ui, row: Rect, layout: Layout, add: impl FnOnce(&mut Ui)) -> Rect {
    let mut controls = ui.new_child(UiBuilder::new().max_rect(row).layout(layout));
    add(&mut controls);
    let taken = controls.min_rect().width();
    row.with_max_x(row.right() - if taken > 0.0 { taken + APART } else { 0.0 })
}

/// In the largest size in which it is one line. Returns the run whose name was clicked.
fn show_headline(ui: &mut Ui, headline: &Headline, width: f32) -> Option<Settings> {
    let laid_out = |size: f32| -> Arc<Galley> {
        let mut job = LayoutJob::default();
        job.wrap.max_width = width;
        for phrase in &headline.0 {
            let is_hidden = phrase.run.as_ref().is_some_and(|(_, is_shown)| !is_shown);
            let colour = style::colour(ui, phrase.colour).gamma_multiply(if is_hidden { 0.35 } else { 1.0 });
            job.append(&phrase.text, 0.0, TextFormat::simple(Face::Bold.sized(size), colour));
        }
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let one_line = [HEADLINE, HEADING].into_iter().map(laid_out).find(|words| words.rows.len() <= 1);
    let words = one_line.unwrap_or_else(|| laid_out(TITLE));
    let (_, row) = ui.allocate_space(vec2(width, words.size().y.max(1.3 * HEADLINE)));
    let mut row = ui.new_child(UiBuilder::new().max_rect(row).layout(Layout::left_to_right(Align::Center)));
    let origin = row.add(Label::new(words.clone())).rect.min.to_vec2();
    let names = headline.0.iter().filter(|phrase| phrase.run.is_some()).count();
    let (mut letters, mut clicked) = (0, None);
    for (index, phrase) in headline.0.iter().enumerate() {
        let start = letters;
        letters += phrase.text.chars().count();
        let Some((run, is_shown)) = &phrase.run else { continue };
        // To hide the only run would leave nothing to see.
        let is_a_switch = names > 1 || !is_shown;
        let [from, to] = [start, letters].map(|letter| words.pos_from_cursor(CCursor::new(letter)));
        let name = ui.interact(from.union(to).translate(origin), ui.make_persistent_id(("run", index)), Sense::CLICK);
        name.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("Legend: {}", phrase.text)));
        let name = name.on_hover_ui(|ui| {
            let term = glossary::mentions(&phrase.text).into_iter().next();
            ui.label(term.map_or(run.method.help(), |(_, term)| term.meaning));
            if is_a_switch {
                ui.label(style::aside(if *is_shown { "Click to hide this run." } else { "Click to show this run." }));
            }
        });
        if is_a_switch && name.on_hover_cursor(CursorIcon::PointingHand).clicked() {
            clicked = Some(Settings::clone(run));
        }
    }
    clicked
}
