//! The controls: the case, the method and its settings.

use eframe::egui::{
    Align, Frame, Label, Margin, Panel, Response, ScrollArea, Separator, TextEdit, Ui, UiBuilder, vec2,
};

use super::rule::RuleEditor;
use super::{edits, hand_steps, pins};
use crate::app::model::Model;
use crate::app::model::file_action::{FileAction, typed_path};
use crate::app::model::previews::Previews;
use crate::app::style;
use crate::app::widgets::number::{Dial, PREVIEWED_ROW_HEIGHT, QSS1_QUANTUM};
use crate::app::widgets::preview::{self, Outlook};
use crate::app::widgets::section::Section;
use crate::app::widgets::setting::Room;
use crate::app::widgets::{self, caption, explained};
use crate::case::bundled::CASES;
use crate::experiment::lesson::Control;
use crate::experiment::views::{FlowPage, View};
use crate::experiment::{Experiment, Source};
use crate::figure::look::space::{APART, CONTROL, NEAR, TIGHT};
use crate::figure::run::naming::easily_overlooked;
use crate::figure::run::spectrum::as_distortion;
use crate::figure::view;
use crate::formatting;
use crate::formatting::typeset;
use crate::solver::settings::declaration::{Allowed, Kind, Span};
use crate::solver::{Choice, Key, Method, Settings, Start, feels_alpha};
use crate::study::stability::convergence::Distortion;

pub const WIDTH: f32 = 240.0;
const ROW: f32 = WIDTH - 2.0 * APART;
/// They stand with the step rule.
const OF_THE_RULE: [Key; 2] = [Key::FirstStep, Key::Quantum];
/// The widths of a dial's caption and of its row.
const SHORT: [f32; 2] = [32.0, ROW];

const ETA: Dial = Dial {
    name: "η",
    help: "The paper's model of an inexact factorisation, for forward Euler: z = (1 − h + ε)(1 + η). It changes the regions drawn, not the run.",
    span: Span::linear(0.0, 3.0),
    allowed: Allowed::Above(-1.0),
};
const EPSILON: Dial = Dial {
    name: "ε",
    help: "The paper's model of error left over from earlier steps, for forward Euler: z = (1 − h + ε)(1 + η). It changes the regions drawn, not the run.",
    span: Span::linear(-1.0, 1.0),
    allowed: Allowed::Any,
};

#[derive(Default)]
pub struct Controls {
    path: String,
    rule: RuleEditor,
    /// Opens or closes the section of the rule in the next frame.
    opens_the_rule: Option<bool>,
    /// The same for More settings.
    opens_more: Option<bool>,
    had_a_typed_rule: bool,
    /// The controls that a lesson names, and for how many more frames to scroll to them.
    pointed_at: (Vec<Control>, u8),
}

impl Controls {
    /// Opens a section where a lesson speaks of something in it.
    fn follow(&mut self, named: &[Control]) {
        self.pointed_at.1 = self.pointed_at.1.saturating_sub(1);
        if self.pointed_at.0 == named {
            return;
        }
        self.pointed_at = (named.into(), 4);
        let is_of_the_rule = |key: &Key| OF_THE_RULE.contains(key) || matches!(key, Key::Step | Key::Rule);
        self.opens_the_rule =
            Some(named.iter().any(|control| matches!(control, Control::Setting(key) if is_of_the_rule(key))));
        self.opens_more = Some(named.iter().any(|control| match control {
            Control::Setting(key) => !key.declaration().prominent && !is_of_the_rule(key),
            other => *other == Control::Distortion,
        }));
    }

    pub fn show(&mut self, ui: &mut Ui, model: &mut Model) {
        self.follow(model.staging.controls());
        if model.experiment.view != View::Paper {
            changes(ui, model);
        }
        let margins = Frame::new().inner_margin(Margin { left: APART as i8, right: 0, ..Margin::from(NEAR + 2.0) });
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            margins.show(ui, |ui| {
                ui.set_width(ROW);
                self.case(ui, model);
                if model.experiment.view == View::Paper {
                    ui.label(style::aside("This view keeps to the paper's methods and settings."));
                    return;
                }
                let before = model.experiment.settings.clone();
                self.main_settings(ui, model);
                self.rule_section(ui, model);
                pins::show(ui, model);
                self.more_section(ui, model);
                forget_dragged_start(&mut model.experiment, &before);
            });
        });
    }

    fn rule_section(&mut self, ui: &mut Ui, model: &mut Model) {
        let users = users(&model.experiment);
        let is_typed = model.experiment.settings.rule.is_some();
        if !std::mem::replace(&mut self.had_a_typed_rule, is_typed) && is_typed {
            self.opens_the_rule = Some(true);
        }
        let has_a_rule = model.experiment.settings.step_rule().is_some() && !users.is_empty();
        if !has_a_rule && !OF_THE_RULE.iter().any(|&key| is_used(key, &users)) {
            return;
        }
        let section =
            Section { title: "How h is chosen", salt: (), starts_open: false, force: self.opens_the_rule.take() };
        section.show(ui, |ui| {
            self.rule.show(ui, model, ROW);
            let settings = &mut model.experiment.settings;
            let before = settings.clone();
            for key in OF_THE_RULE {
                self.setting(ui, key, &users, settings, None);
            }
            follow_method(settings, &before);
        });
    }

    fn more_section(&mut self, ui: &mut Ui, model: &mut Model) {
        let section = Section { title: "More settings", salt: (), starts_open: false, force: self.opens_more.take() };
        let is_open = section.show(ui, |ui| {
            self.case_path(ui, model);
            start_file(ui, model);
            let has_dc_lines = model.grid().is_some_and(|grid| !grid.original().case.dc_lines.is_empty());
            self.more_settings(ui, &mut model.experiment, has_dc_lines);
            if has_a_distortion(&model.experiment)
                && let Some(grid) = model.grid()
                && let Some(words) = as_distortion(&view::explore::traces(&model.request(&grid), &model.runs))
            {
                ui.label(style::aside(words));
            }
        });
        let changed = easily_overlooked(&model.experiment.settings);
        if !is_open && !changed.is_empty() {
            ui.label(style::aside(format!("With {}", changed.join(", "))));
        }
    }

    /// For a projector: the main controls in one row.
    pub fn show_few(&mut self, ui: &mut Ui, model: &mut Model) {
        let settings = &model.experiment.settings;
        let mut keys = vec![Key::Method, Key::Alpha, if settings.uses(Key::Dq) { Key::Dq } else { Key::H }];
        keys.retain(|&key| settings.uses(key) && model.experiment.view != View::Paper);
        let width = (ui.available_width() / keys.len() as f32 - APART - NEAR).min(340.0);
        for key in keys {
            ui.vertical(|ui| lone_setting(ui, model, key, Room::Row(width)));
            // Without a line, a value seems to belong to the name that follows it.
            ui.add(Separator::default().vertical().spacing(NEAR));
        }
    }

    /// One below the other.
    pub fn show_those_of_a_slide(&mut self, ui: &mut Ui, model: &mut Model) {
        let width = ui.available_width();
        for control in model.staging.controls().to_vec() {
            let Experiment { explore, flow, .. } = &mut model.experiment;
            match control {
                Control::Setting(key) => lone_setting(ui, model, key, Room::Slide(width)),
                Control::Distortion => {
                    ETA.on_a_slide(ui, &mut explore.distortion.eta, width, None);
                    EPSILON.on_a_slide(ui, &mut explore.distortion.epsilon, width, None);
                }
                Control::Qss1Dq => _ = QSS1_QUANTUM.on_a_slide(ui, &mut flow.qss1_dq, width, None),
                Control::Suggest => {}
            }
        }
    }

    fn case(&mut self, ui: &mut Ui, model: &mut Model) {
        const HELP: &str = "The grid to solve. File ▸ Open reads one of your own.";
        widgets::under_its_name(ui, "Case", HELP, |ui| {
            let name = model.case.as_ref().map_or("", |case| case.grid.case.name());
            let list =
                widgets::drop_down("case").selected_text(name).width(ROW).height(420.0).truncate().show_ui(ui, |ui| {
                    if ui.button("Open a file…").clicked() {
                        model.files.ask(FileAction::Open);
                    }
                    ui.separator();
                    for case in CASES {
                        let entry = ui.selectable_label(model.experiment.case == Source::Bundled(case.name), case.name);
                        if entry
                            .on_hover_text(format!("{}. {}.", case.description, formatting::count(case.buses, "bus")))
                            .clicked()
                        {
                            model.files.open_case(Source::Bundled(case.name), Default::default());
                        }
                    }
                });
            list.response.accessible_name("Case").on_hover_text(HELP);
        });
        remark_row(ui, |ui| {
            let Some(grid) = model.grid() else { return };
            ui.label(style::aside(format!(
                "{}, {}",
                formatting::count((0..grid.case.buses.len()).filter_map(|bus| grid.slot(bus)).count(), "bus"),
                formatting::count(grid.case.branches.len(), "branch")
            )));
            if !grid.warnings().is_empty() {
                let count = formatting::count(grid.warnings().len(), "warning");
                let sign = style::aside(format!("⚠ {}", grid.warnings().len())).color(ui.visuals().warn_fg_color);
                ui.label(sign).accessible_name(count).on_hover_text(grid.warnings().join("\n"));
            }
        });
    }

    fn case_path(&mut self, ui: &mut Ui, model: &mut Model) {
        ui.horizontal(|ui| {
            if ui
                .button("Open…")
                .on_hover_text(
                    "MATPOWER .m or .mat, PSS/E .raw, IEEE CDF, tables in Excel or CSV, or an experiment (.toml).",
                )
                .clicked()
            {
                model.files.ask(FileAction::Open);
            }
            let field = TextEdit::singleline(&mut self.path).hint_text("or type a path").desired_width(ROW - 66.0);
            let field =
                ui.add(field).accessible_name("Case path").on_hover_text("Type the path of a file, and press Enter.");
            if field.lost_focus()
                && ui.input(|input| input.key_pressed(eframe::egui::Key::Enter))
                && !self.path.trim().is_empty()
            {
                model.files.open(typed_path(&self.path));
            }
        });
    }

    /// Adds a control, ringed if a lesson names it.
    fn control(&self, ui: &mut Ui, control: Control, add: impl FnOnce(&mut Ui) -> Response) {
        let response = add(ui);
        if self.pointed_at.0.contains(&control) {
            widgets::point_at(ui, &response);
            if self.pointed_at.1 > 0 {
                response.scroll_to_me(None::<Align>);
                ui.ctx().request_repaint();
            }
        }
    }

    fn setting(&self, ui: &mut Ui, key: Key, users: &[Settings], settings: &mut Settings, outlook: Option<&Outlook>) {
        if !is_used(key, users) {
            return;
        }
        self.control(ui, Control::Setting(key), |ui| {
            let meaning = widgets::setting::meaning(key, settings);
            let rows = ui.vertical(|ui| {
                let room = if is_in_view(key, users) { Room::Column(ROW) } else { Room::Row(ROW) };
                widgets::setting::control(ui, key, settings, room, outlook);
                if key == Key::Method {
                    remark_row(ui, |ui| _ = ui.add(Label::new(style::aside(meaning)).truncate()));
                }
            });
            rows.response
        });
    }

    fn main_settings(&mut self, ui: &mut Ui, model: &mut Model) {
        let users = users(&model.experiment);
        let (mut verdicts, mut is_waiting) = (Vec::new(), false);
        for &key in Key::ALL.iter().filter(|&&key| is_in_view(key, &users)) {
            let outlook = outlook(model, key);
            verdicts.extend(
                outlook
                    .iter()
                    .flat_map(|outlook| &outlook.preview.cells)
                    .filter_map(|cell| cell.1)
                    .map(|run| run.verdict()),
            );
            let settings = &mut model.experiment.settings;
            let before = settings.clone();
            ui.add_space(style::air(ui) + if key == Key::Alpha { TIGHT } else { 0.0 });
            self.setting(ui, key, &users, settings, outlook.as_ref());
            attend(ui, &mut model.previews, key, outlook.as_ref());
            is_waiting |= outlook.is_some_and(|outlook| outlook.preview.awaits_the_pointer);
            if settings.method != before.method {
                follow_method(settings, &before);
                // Its own settings are under More settings.
                self.opens_more = settings.uses(Key::Acceleration).then_some(true);
            }
        }
        let (_, room) = ui.allocate_space([ROW, 3.0 * preview::KEY_ROW].into());
        let mut ui = ui.new_child(UiBuilder::new().max_rect(room));
        if !verdicts.is_empty() {
            preview::key(&mut ui, &verdicts);
        } else if is_waiting {
            ui.label(style::aside("Point at a slider to see what its other values would do."));
        }
    }

    fn more_settings(&self, ui: &mut Ui, experiment: &mut Experiment, has_dc_lines: bool) {
        let users = users(experiment);
        let settings = &mut experiment.settings;
        let before = settings.clone();
        for &key in Key::ALL.iter().filter(|&&key| {
            !is_in_view(key, &users)
                && key != Key::Step
                && !OF_THE_RULE.contains(&key)
                && !matches!(key.kind(), Kind::List | Kind::Text)
        }) {
            if key == Key::DcLines && !settings.dc_lines && !has_dc_lines {
                continue;
            }
            self.setting(ui, key, &users, settings, None);
        }
        follow_method(settings, &before);
        if has_a_distortion(experiment) {
            self.control(ui, Control::Distortion, |ui| {
                ui.vertical(|ui| distortion(ui, &mut experiment.explore.distortion)).response
            });
        }
    }
}

/// For a projector.
fn lone_setting(ui: &mut Ui, model: &mut Model, key: Key, room: Room) {
    let (before, outlook) = (model.experiment.settings.clone(), outlook(model, key));
    // A row with no preview is centred beside those that have one.
    if matches!(room, Room::Row(_)) && outlook.is_none() {
        ui.add_space((PREVIEWED_ROW_HEIGHT - CONTROL) / 2.0);
    }
    widgets::setting::control(ui, key, &mut model.experiment.settings, room, outlook.as_ref());
    attend(ui, &mut model.previews, key, outlook.as_ref());
    follow_method(&mut model.experiment.settings, &before);
    forget_dragged_start(&mut model.experiment, &before);
}

/// One line of small type, under a list.
fn remark_row(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    let (_, row) = ui.allocate_space([ROW, APART + 3.0].into());
    let mut ui = ui.new_child(UiBuilder::new().max_rect(row));
    ui.spacing_mut().interact_size.y = 0.0;
    ui.horizontal(add);
}

fn is_used(key: Key, users: &[Settings]) -> bool {
    users.iter().any(|user| user.uses(key)) || key != Key::Method && key.is_shared()
}

fn has_a_distortion(experiment: &Experiment) -> bool {
    experiment.view == View::Explore && experiment.settings.method == Method::Fem
}

fn start_file(ui: &mut Ui, model: &mut Model) {
    let Some(grid) = model.grid() else { return };
    ui.horizontal(|ui| {
        if ui.button("Start from a file…").on_hover_text(Key::StartFrom.help()).clicked() {
            model.files.ask(FileAction::OpenStart(grid));
        }
        let start_from = &mut model.experiment.settings.start_from;
        if let Some(path) = start_from.clone() {
            if ui.small_button("×").accessible_name("Do not start from the file").clicked() {
                *start_from = None;
            }
            ui.add(Label::new(style::aside(path.file_name().unwrap_or_default().to_string_lossy())).truncate());
        }
    });
}

/// The others are folded away. h takes the place of Δq and hₘₐₓ for a run that does not use those.
fn is_in_view(key: Key, users: &[Settings]) -> bool {
    match key {
        Key::H => users.iter().any(|user| user.uses(Key::H) && !user.uses(Key::Dq)),
        Key::Dq | Key::HMax => users.iter().any(|user| user.uses(key)),
        _ => key.declaration().prominent,
    }
}

fn outlook(model: &Model, key: Key) -> Option<Outlook> {
    let is_shown = model.previews.are_shown
        && (!model.plotter.is_on_a_slide || model.staging.shows_previews())
        && !model.staging.is_asking
        && model.experiment.view != View::Paper;
    if !is_shown {
        return None;
    }
    let grid = model.grid()?;
    let request = model.request(&grid);
    let preview = model.previews.of(key, &request)?;
    let ended = model.runs.newest_first().find(|run| run.finish.is_some());
    let mark = match key {
        Key::Dq if model.experiment.explore.reach => ended
            .and_then(|run| run.least_reach())
            .map(|(k, reach)| (vec![reach], format!("From the curvature: {} (step {k})", typeset(reach)))),
        Key::Alpha => {
            let limits = model.previews.alpha_limits(&request);
            let words = match limits.map(|limit| limit.map(typeset)) {
                [Some(lower), Some(upper)] => Some(format!("The flow arrives for α from {lower} to {upper}")),
                [None, Some(upper)] => Some(format!("The flow arrives up to α = {upper}")),
                [Some(lower), None] => Some(format!("The flow arrives down to α = {lower}")),
                [None, None] => None,
            };
            words.map(|words| (limits.into_iter().flatten().collect(), words))
        }
        _ => None,
    };
    Some(Outlook { preview, mark, attention: Default::default() })
}

fn attend(ui: &Ui, previews: &mut Previews, key: Key, outlook: Option<&Outlook>) {
    if outlook.is_some_and(|outlook| previews.attend(key, outlook.attention.get())) {
        ui.ctx().request_repaint();
    }
}

/// Drops what does not carry over to another method, or to another quantum: Δq may now be in another unit.
fn follow_method(settings: &mut Settings, before: &Settings) {
    if settings.method != before.method {
        settings.step = None;
        settings.set_h = Default::default();
    }
    let usual_dq = |settings: &Settings| Settings { dq: None, ..settings.clone() }.dq();
    if settings.quantum != before.quantum || settings.method != before.method && usual_dq(settings) != usual_dq(before)
    {
        settings.dq = None;
    }
}

fn forget_dragged_start(experiment: &mut Experiment, before: &Settings) {
    if [Key::Alpha, Key::Start, Key::Noise, Key::Seed]
        .iter()
        .any(|key| key.text(&experiment.settings) != key.text(before))
    {
        experiment.flow.start = None;
    }
}

/// The settings of every run that the view makes from the controls.
fn users(experiment: &Experiment) -> Vec<Settings> {
    match experiment.view {
        // The controls do not act on pinned runs.
        View::Compare if experiment.pinned.is_empty() || experiment.compare.has_its_own_list() => experiment.compared(),
        View::Flow if matches!(experiment.flow.page, FlowPage::Qss1 | FlowPage::Qss1TwoBus | FlowPage::Tangent) => {
            Vec::new()
        }
        View::Flow if experiment.flow.page == FlowPage::OneStep => vec![Settings::new(Method::Fem)],
        View::Flow => experiment.side_by_side(),
        View::Tune if experiment.tune.over.len() == 1 && !experiment.tune.methods.is_empty() => experiment
            .sweep()
            .map_or(Vec::new(), |sweep| sweep.configurations.into_iter().map(|each| each.settings).collect()),
        _ => vec![experiment.settings.clone()],
    }
}

/// What comes and goes stands at the foot of the controls, where it is in view and moves none of them.
fn changes(ui: &mut Ui, model: &mut Model) {
    let settings = &model.experiment.settings;
    let is_alpha_idle = model.grid().is_some_and(|grid| !feels_alpha(&grid, settings));
    if !is_alpha_idle && settings.set_h.all().is_empty() && settings.edits.is_empty() {
        return;
    }
    let tallest = 0.4 * ui.available_height();
    Panel::bottom("changes").frame(Frame::new().inner_margin(vec2(APART, NEAR))).show(ui, |ui| {
        let list = ScrollArea::vertical().max_height(tallest).min_scrolled_height(tallest).auto_shrink([false, true]);
        list.stick_to_bottom(true).show(ui, |ui| {
            if is_alpha_idle {
                let words = "α does nothing here: every angle of this start is the slack's.";
                ui.label(style::aside(words).color(ui.visuals().warn_fg_color));
                if ui.button("Start from the solution").clicked() {
                    model.experiment.settings.start = Start::Solution;
                }
            }
            hand_steps::show(ui, model);
            edits::show(ui, model);
        });
    });
}

fn distortion(ui: &mut Ui, distortion: &mut Distortion) {
    ui.horizontal(|ui| {
        caption(ui, "Distortion", "The paper's model of what ill-conditioning does to the z of forward Euler.", 58.0);
        explained(
            ui.selectable_value(distortion, Distortion::default(), "None"),
            "η = ε = 0: an exact Newton direction.",
        );
        explained(ui.selectable_value(distortion, Distortion::PAPER, "The paper's"), "η = 2.33 and ε = −0.7.");
    });
    ETA.show(ui, &mut distortion.eta, SHORT);
    EPSILON.show(ui, &mut distortion.epsilon, SHORT);
}
