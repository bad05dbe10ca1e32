//! The choice of the step rule, and the field in which one is typed.

use eframe::egui::text::{CCursor, CCursorRange, LayoutJob};
use eframe::egui::{self, Button, CollapsingHeader, FontId, TextEdit, TextFormat, Ui};

use crate::app::model::Model;
use crate::app::style;
use crate::app::widgets;
use crate::app::widgets::under_its_name;
use crate::figure::Colour;
use crate::figure::look::size::BODY;
use crate::formatting::typeset_to;
use crate::solver::formula::{EXAMPLES, Formula, Name, TypingError, function_names};
use crate::solver::{Choice, Key, Settings, StepRule};

const TYPED: &str = "Your own formula";

#[derive(Default)]
pub struct RuleEditor {
    text: String,
    /// The formula of the run when `text` last agreed with it. Undo and other controls can change that.
    shown: Option<Formula>,
}

impl RuleEditor {
    pub fn show(&mut self, ui: &mut Ui, model: &mut Model, width: f32) {
        let settings = &mut model.experiment.settings;
        let Some(usual) = Settings::new(settings.method).step_rule() else { return };
        under_its_name(ui, "The rule that chooses each step size", Key::Step.help(), |ui| {
            choose(ui, settings, usual, width)
        });
        if self.shown != settings.rule {
            self.shown.clone_from(&settings.rule);
            self.text = settings.rule.as_ref().map(Formula::to_string).unwrap_or_default();
        }
        if settings.rule.is_some() {
            self.edit(ui, settings, width);
            let list = CollapsingHeader::new("Names that you can use").default_open(true);
            if let Some(word) = list.show_unindented(ui, |ui| names(ui, model)).body_returned.flatten() {
                self.insert(ui, &word);
            }
        }
    }

    /// At the cursor, which goes on from there.
    fn insert(&mut self, ui: &Ui, word: &str) {
        let mut state = TextEdit::load_state(ui.ctx(), field_id()).unwrap_or_default();
        let mut letters: Vec<char> = self.text.chars().collect();
        let cursor = state.cursor.char_range().map(|range| usize::from(range.primary.index));
        let at = cursor.unwrap_or(letters.len()).min(letters.len());
        letters.splice(at..at, word.chars());
        self.text = letters.into_iter().collect();
        state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(at + word.chars().count()))));
        state.store(ui.ctx(), field_id());
        ui.memory_mut(|memory| memory.request_focus(field_id()));
    }

    /// While the text has a mistake, the last good formula stays in force.
    fn edit(&mut self, ui: &mut Ui, settings: &mut Settings, width: f32) {
        ui.horizontal_top(|ui| {
            ui.label("h =");
            let field = TextEdit::multiline(&mut self.text).id(field_id()).desired_rows(3).return_key(None);
            let field = ui.add(field.desired_width(width - 34.0).char_limit(2 * crate::limits::FORMULA_LETTERS));
            if field.has_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
                field.surrender_focus();
            }
            if field.accessible_name("Formula").changed() {
                self.text = self.text.replace(char::is_control, " ");
            }
        });
        ui.menu_button("Examples ▾", |ui| {
            for (name, formula) in EXAMPLES {
                if ui.add(Button::new(name).shortcut_text(formula)).accessible_name(name).clicked() {
                    self.text = formula.into();
                }
            }
        });
        match self.text.parse::<Formula>() {
            Ok(formula) => {
                settings.rule = Some(formula);
                self.shown.clone_from(&settings.rule);
            }
            Err(error) => show_mistake(ui, &self.text, &error),
        }
    }
}

fn field_id() -> egui::Id {
    egui::Id::unique("formula")
}

fn choose(ui: &mut Ui, settings: &mut Settings, usual: StepRule, width: f32) {
    let present = settings.step.unwrap_or(usual);
    let shown = if settings.rule.is_some() { TYPED } else { present.label() };
    let list = widgets::drop_down("step rule").selected_text(shown).width(width).truncate().show_ui(ui, |ui| {
        for &rule in StepRule::ALL {
            if ui
                .selectable_label(settings.rule.is_none() && rule == present, rule.label())
                .on_hover_text(rule.help())
                .clicked()
            {
                settings.step = (rule != usual).then_some(rule);
                settings.rule = None;
            }
        }
        if ui.selectable_label(settings.rule.is_some(), TYPED).on_hover_text(Key::Rule.help()).clicked()
            && settings.rule.is_none()
        {
            // It begins as the QSS rule, with the first step that the run has now.
            settings.rule = EXAMPLES[usize::from(!settings.first_step_ignores_dq())].1.parse().ok();
        }
    });
    list.response.accessible_name(Key::Step.label());
}

fn show_mistake(ui: &mut Ui, text: &str, error: &TypingError) {
    let [before, after]: [String; 2] =
        [text.chars().take(error.place).collect(), text.chars().skip(error.place).collect()];
    let (font, bad) = (FontId::proportional(BODY), ui.visuals().error_fg_color);
    let mut marked = LayoutJob::default();
    marked.append(&before, 0.0, TextFormat::simple(font.clone(), ui.visuals().text_color()));
    marked.append(
        &format!("▸{after}"),
        0.0,
        TextFormat { underline: (1.5, bad).into(), ..TextFormat::simple(font, bad) },
    );
    ui.label(marked);
    let cause = error.cause.split(';').next().unwrap_or_default();
    ui.label(style::aside(format!("Here, {cause}. The plots show the last good formula.")).color(bad));
}

/// Returns the name that was clicked.
fn names(ui: &mut Ui, model: &Model) -> Option<String> {
    let mut clicked = None;
    let mut offer = |ui: &mut Ui, word: &str, help: &str| {
        let button = Button::new(style::aside(word).color(style::colour(ui, Colour::Accent))).small().frame(false);
        if ui.add(button).accessible_name(format!("Insert {word}")).on_hover_text(help).clicked() {
            clicked = Some(word.to_owned());
        }
    };
    let k = model.marked_step().max(1);
    let step = model.runs.shown().and_then(|run| run.steps.get(k - 1));
    ui.label(style::aside(format!("Their values where step {k} starts:")));
    egui::Grid::new("names").spacing([5.0, 0.0]).min_col_width(0.0).min_row_height(0.0).show(ui, |ui| {
        for pair in Name::ALL.chunks(2) {
            for &name in pair {
                let value = step.and_then(|step| *step.rule_inputs.get(name as usize)?);
                offer(ui, name.name(), name.help());
                ui.label(style::aside(
                    value.map_or("–".into(), |value| typeset_to(value, if value < 1e-3 { 2 } else { 3 })),
                ));
            }
            ui.end_row();
        }
    });
    ui.horizontal_wrapped(|ui| {
        for name in function_names() {
            offer(ui, &format!("{name}("), "A function. You can also use + - * / ^ and comparisons.");
        }
    });
    clicked
}
