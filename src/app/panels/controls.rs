//! The controls: the case, the method and its settings.

use eframe::egui::{Align, CollapsingHeader, ComboBox, Key, Response, ScrollArea, TextEdit, Ui};

use super::pins;
use crate::app::model::Model;
use crate::app::model::errand::{Errand, typed_path};
use crate::app::style;
use crate::app::widgets::number::{Allowed, Dial, count_field};
use crate::app::widgets::{self, caption, choose, choose_or, explained};
use crate::case::bundled::CASES;
use crate::experiment::lesson::Control;
use crate::experiment::views::{FlowPage, View};
use crate::experiment::{Experiment, Source};
use crate::figure::naming::easily_overlooked;
use crate::limits;
use crate::solver::{Choice, Method, Scheme, Settings, Start, StepRule, feels_alpha};
use crate::study::convergence::Distortion;
use crate::words;

pub const WIDTH: f32 = 250.0;
const ROW: f32 = WIDTH - 24.0;
/// The widths of a dial's caption and of its row.
const SHORT: [f32; 2] = [32.0, ROW];
const LONG: [f32; 2] = [70.0, ROW];
const LIST: f32 = ROW - LONG[0] - 6.0;

const ALPHA: Dial = Dial {
    name: "α",
    help: "How bad the start is: every angle of the start is α times as far from the slack's.",
    range: 0.0..=3.0,
    log: false,
    allowed: Allowed::Any,
};
const DQ: Dial = Dial {
    name: "Δq",
    help: "The quantum: how far the fastest variable may move. The step is h = Δq / ‖f‖.",
    range: 0.01..=1000.0,
    log: true,
    allowed: Allowed::Above(0.0),
};
const H_MAX: Dial = Dial {
    name: "hₘₐₓ",
    help: "The largest step. Near the solution ‖f‖ vanishes, and this takes over.",
    range: 0.1..=1e5,
    log: true,
    allowed: Allowed::Above(0.0),
};
const H: Dial = Dial {
    name: "h",
    help: "The size of every step under a fixed rule, and of the first under the others.",
    range: 0.05..=3.0,
    log: false,
    allowed: Allowed::Above(0.0),
};
/// Backward Euler is stable at any step, so its slider reaches further.
const IMPLICIT_H: Dial = Dial { range: 0.05..=1000.0, log: true, ..H };
const LOAD_SCALE: Dial = Dial {
    name: "Load scale",
    help: "Multiplies every load. The slack makes up the difference.",
    range: 0.0..=2.5,
    log: false,
    allowed: Allowed::AtLeast(0.0),
};
const TOLERANCE: Dial = Dial {
    name: "Tolerance",
    help: "A run has converged when both its last step and its mismatch are below this.",
    range: 1e-12..=0.1,
    log: true,
    allowed: Allowed::Above(0.0),
};
const ETA: Dial = Dial {
    name: "η",
    help: "The paper's model of an inexact factorisation, for FEM: z = (1 − h + ε)(1 + η). It changes the regions drawn, not the run.",
    range: 0.0..=3.0,
    log: false,
    allowed: Allowed::Above(-1.0),
};
const EPSILON: Dial = Dial {
    name: "ε",
    help: "The paper's model of error left over from earlier steps, for FEM: z = (1 − h + ε)(1 + η). It changes the regions drawn, not the run.",
    range: -1.0..=1.0,
    log: false,
    allowed: Allowed::Any,
};

#[derive(Default)]
pub struct Controls {
    path: String,
    /// Opens or closes More in the next frame.
    more: Option<bool>,
    /// The control that a lesson names, and for how many more frames to scroll to it.
    pointed_at: (Option<Control>, u8),
}

impl Controls {
    /// Opens More where the experiment is about something in it.
    pub fn follow(&mut self, scene: &Experiment) {
        use Control::{Distortion, H, LoadScale, Quantum, Switching};
        self.more = Some(match scene.lesson.as_ref().and_then(|lesson| lesson.control) {
            Some(control) => matches!(control, H | LoadScale | Quantum | Switching | Distortion),
            None => scene.settings.rule() == Some(StepRule::Fixed),
        });
    }

    pub fn show(&mut self, ui: &mut Ui, model: &mut Model) {
        let (old, frames) = self.pointed_at;
        self.pointed_at = (model.pointed_at, if old == model.pointed_at { frames.saturating_sub(1) } else { 4 });
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.add_space(6.0);
            self.case(ui, model);
            ui.separator();
            let before = model.scene.settings.clone();
            // The Paper view keeps to the paper's settings.
            ui.add_enabled_ui(model.scene.view != View::Paper, |ui| {
                self.main_settings(ui, model);
                let more = CollapsingHeader::new("More")
                    .open(self.more.take())
                    .show_unindented(ui, |ui| self.more_settings(ui, &mut model.scene));
                let changed = easily_overlooked(&model.scene.settings);
                if more.fully_closed() && !changed.is_empty() {
                    ui.label(style::aside(format!("With {}", changed.join(", "))).color(ui.visuals().warn_fg_color));
                }
                ui.separator();
                pins::show(ui, model);
            });
            let scene = &mut model.scene;
            if (scene.settings.alpha, scene.settings.start) != (before.alpha, before.start) {
                scene.flow.start = None;
            }
        });
    }

    fn case(&mut self, ui: &mut Ui, model: &mut Model) {
        const HELP: &str = "The grid to solve. You can also drop a file on the window.";
        ui.horizontal(|ui| {
            caption(ui, "Case", HELP, 50.0);
            let name = model.case.as_ref().map_or("", |case| case.grid.case.name());
            let list =
                ComboBox::from_id_salt("case").selected_text(name).width(ROW - 56.0).truncate().show_ui(ui, |ui| {
                    for case in CASES {
                        let entry = ui.selectable_label(model.scene.case == Source::Bundled(case.name), case.name);
                        if entry
                            .on_hover_text(format!("{}. {}.", case.description, words::count(case.buses, "bus")))
                            .clicked()
                        {
                            model.files.open_case(Source::Bundled(case.name));
                        }
                    }
                });
            list.response.accessible_name("Case").on_hover_text(HELP);
        });
        ui.horizontal(|ui| {
            if ui
                .button("Open…")
                .on_hover_text("MATPOWER .m or .mat, PSS/E .raw, IEEE CDF, or an experiment (.toml).")
                .clicked()
            {
                model.files.ask(Errand::Open);
            }
            let field = TextEdit::singleline(&mut self.path).hint_text("or type a path").desired_width(ROW - 58.0);
            let field =
                ui.add(field).accessible_name("Case path").on_hover_text("Type the path of a file, and press Enter.");
            if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) && !self.path.trim().is_empty() {
                model.files.open(typed_path(&self.path));
            }
        });
        let Some(grid) = model.grid() else { return };
        ui.horizontal(|ui| {
            ui.label(style::aside(format!(
                "{}, {}",
                words::count(grid.nodes.len(), "bus"),
                words::count(grid.case.branches.len(), "branch")
            )));
            if !grid.warnings().is_empty() {
                let count =
                    style::aside(words::count(grid.warnings().len(), "warning")).color(ui.visuals().warn_fg_color);
                ui.label(count).on_hover_text(grid.warnings().join("\n"));
            }
        });
    }

    /// Adds a control, greyed out unless it is `used`, and ringed if a lesson names it.
    fn control(&self, ui: &mut Ui, control: Control, used: bool, add: impl FnOnce(&mut Ui) -> Response) {
        let response = ui.add_enabled_ui(used, add).inner;
        if self.pointed_at.0 == Some(control) {
            widgets::point_at(ui, &response);
            if self.pointed_at.1 > 0 {
                response.scroll_to_me(None::<Align>);
                ui.ctx().request_repaint();
            }
        }
    }

    fn main_settings(&mut self, ui: &mut Ui, model: &mut Model) {
        let (grid, uses) = (model.grid(), users(&model.scene));
        let settings = &mut model.scene.settings;
        let method = settings.method;
        self.control(ui, Control::Method, !uses.is_empty(), |ui| {
            row(ui, "Method", "The way of stepping along the flow.", 50.0, |ui| {
                choose(ui, "Method", &mut settings.method, ROW - 56.0)
            })
        });
        if settings.method != method {
            settings.step = None;
            // Its one setting, h, is under More.
            self.more = (settings.rule() == Some(StepRule::Fixed)).then_some(true);
        }
        if let Some(rule) =
            settings.step.filter(|&rule| Settings::new(settings.method).rule().is_some_and(|usual| usual != rule))
        {
            hint(ui, &format!("The step rule is {}.", rule.label()), "Use the method's", || settings.step = None);
        }
        self.control(ui, Control::Alpha, true, |ui| ALPHA.show(ui, &mut settings.alpha, SHORT));
        if grid.is_some_and(|grid| !feels_alpha(&grid, settings.start)) {
            let text = "α does nothing here: every angle of this start is the slack's.";
            hint(ui, text, "Start from the solution", || settings.start = Start::Solution);
        }
        let mut dq = settings.dq();
        self.control(ui, Control::Dq, uses.iter().any(Settings::uses_dq), |ui| DQ.show(ui, &mut dq, SHORT));
        if dq != settings.dq() {
            settings.dq = Some(dq);
        }
        self.control(ui, Control::HMax, uses.iter().any(Settings::uses_h_max), |ui| {
            H_MAX.show(ui, &mut settings.h_max, SHORT)
        });
    }

    fn more_settings(&self, ui: &mut Ui, scene: &mut Experiment) {
        let (uses, settings) = (users(scene), &mut scene.settings);
        let any = |used: &dyn Fn(&Settings) -> bool| uses.iter().any(used);
        let h = if settings.scheme().is_some_and(Scheme::is_implicit) { IMPLICIT_H } else { H };
        self.control(ui, Control::H, any(&Settings::uses_h), |ui| h.show(ui, &mut settings.h, SHORT));
        ui.add_enabled_ui(any(&|settings| settings.rule().is_some()), |ui| {
            let help = "How the step size is chosen. Any scheme works with any rule.";
            row(ui, "Step rule", help, LONG[0], |ui| {
                explained(choose_or(ui, "Step rule", Some("The method's"), &mut settings.step, LIST), help)
            });
        });
        let quantum = settings.quantum;
        self.control(ui, Control::Quantum, any(&Settings::uses_dq), |ui| {
            row(ui, "Quantum", "What Δq measures.", LONG[0], |ui| choose(ui, "Quantum", &mut settings.quantum, LIST))
        });
        if settings.quantum != quantum {
            // Its unit has changed.
            settings.dq = None;
        }
        row(ui, "Start", "Where the voltages of the start come from.", LONG[0], |ui| {
            choose(ui, "Start", &mut settings.start, LIST)
        });
        self.control(ui, Control::LoadScale, true, |ui| LOAD_SCALE.show(ui, &mut settings.load_scale, LONG));
        TOLERANCE.show(ui, &mut settings.tol, LONG);
        let count = |ui: &mut Ui, name, help, value: &mut usize, range| {
            row(ui, name, help, LONG[0], |ui| explained(count_field(ui, name, value, range), help))
        };
        count(
            ui,
            "Step limit",
            "A run that has not converged after this many steps is stopped.",
            &mut settings.max_iter,
            [1, limits::STEPS],
        );
        ui.add_enabled_ui(any(&|settings| settings.scheme() == Some(Scheme::Backward)), |ui| {
            let help =
                "How often a failed inner loop is tried again at half the step. At 0 the failed step is accepted.";
            count(ui, "Retries", help, &mut settings.retries, [0, limits::RETRIES]);
        });
        let help = "A generator that reaches a limit holds its Q there, and lets its voltage go. Not in the paper.";
        explained(ui.checkbox(&mut settings.q_limits, "Reactive limits"), help);
        self.control(ui, Control::Switching, any(&|settings| settings.q_limits && settings.scheme().is_some()), |ui| {
            let help = "When a generator changes role: at events along the way, or between rounds of solving.";
            row(ui, "Switching", help, LONG[0], |ui| {
                explained(choose_or(ui, "Switching", Some("The method's"), &mut settings.switching, LIST), help)
            })
        });
        let used = scene.view == View::Explore && settings.method == Method::Fem;
        self.control(ui, Control::Distortion, used, |ui| {
            ui.vertical(|ui| distortion(ui, &mut scene.explore.distortion)).response
        });
    }
}

/// The settings of every run that the view makes from the controls.
fn users(scene: &Experiment) -> Vec<Settings> {
    match scene.view {
        View::Compare => scene.compared(),
        View::Flow if matches!(scene.flow.page, FlowPage::Qss1 | FlowPage::Qss1TwoBus) => Vec::new(),
        View::Flow => scene.portrayed(),
        View::Tune if scene.tune.over.len() == 1 => {
            scene.tune.methods.iter().map(|&method| scene.settings.with_method(method)).collect()
        }
        _ => vec![scene.settings.clone()],
    }
}

fn row(ui: &mut Ui, name: &str, help: &str, width: f32, add: impl FnOnce(&mut Ui) -> Response) -> Response {
    let row = ui.horizontal(|ui| {
        caption(ui, name, help, width);
        add(ui);
    });
    row.response
}

fn hint(ui: &mut Ui, text: &str, offer: &str, accept: impl FnOnce()) {
    ui.label(style::aside(text).color(ui.visuals().warn_fg_color));
    if ui.button(offer).clicked() {
        accept();
    }
}

fn distortion(ui: &mut Ui, distortion: &mut Distortion) {
    ui.horizontal(|ui| {
        caption(ui, "Distortion", "The paper's model of what ill-conditioning does to FEM's z.", LONG[0]);
        explained(
            ui.selectable_value(distortion, Distortion::default(), "None"),
            "η = ε = 0: an exact Newton direction.",
        );
        explained(ui.selectable_value(distortion, Distortion::PAPER, "The paper's"), "η = 2.33 and ε = −0.7.");
    });
    ETA.show(ui, &mut distortion.eta, SHORT);
    EPSILON.show(ui, &mut distortion.epsilon, SHORT);
}
