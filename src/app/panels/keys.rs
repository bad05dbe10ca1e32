//! What the menus and the keyboard can do.

use eframe::egui::{self, Key, KeyboardShortcut, Modifiers};

use crate::experiment::views::View;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    NewCase,
    Open,
    SaveExperiment,
    SaveCase,
    SaveEntered,
    CopyCommand,
    Quit,
    Undo,
    Redo,
    AddSlide,
    Pin,
    Play,
    Back,
    Forward,
    First,
    Last,
    Cancel,
    Show(View),
    Lessons,
    Maximise,
    NextPlot,
    Present,
    Controls,
    Animate,
    Glossary,
    Shortcuts,
}

const PLAIN: Modifiers = Modifiers::NONE;
const COMMAND: Modifiers = Modifiers::COMMAND;
const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// A shortcut with Shift comes before the same one without, which would match it too.
pub const ACTIONS: &[(Action, &str, Modifiers, Key)] = &[
    (Action::Play, "Play or pause", PLAIN, Key::Space),
    (Action::Back, "One step back", PLAIN, Key::ArrowLeft),
    (Action::Forward, "One step on", PLAIN, Key::ArrowRight),
    (Action::First, "To the start", PLAIN, Key::Home),
    (Action::Last, "To the end", PLAIN, Key::End),
    (Action::Cancel, "Cancel the run, or end a presentation", PLAIN, Key::Escape),
    (Action::Pin, "Pin this run", PLAIN, Key::P),
    (Action::Maximise, "Maximise or restore a plot", PLAIN, Key::M),
    (Action::NextPlot, "Maximise the next plot", PLAIN, Key::N),
    (Action::Present, "Presentation mode", PLAIN, Key::F5),
    (Action::Controls, "All controls, in a presentation", PLAIN, Key::C),
    (Action::Show(View::Explore), "Explore", PLAIN, Key::Num1),
    (Action::Show(View::Grid), "Grid", PLAIN, Key::Num2),
    (Action::Show(View::Compare), "Compare", PLAIN, Key::Num3),
    (Action::Show(View::Tune), "Tune", PLAIN, Key::Num4),
    (Action::Show(View::Flow), "Flow", PLAIN, Key::Num5),
    (Action::Show(View::Paper), "Paper", PLAIN, Key::Num6),
    (Action::Lessons, "Lessons", PLAIN, Key::Num7),
    (Action::NewCase, "New case", COMMAND, Key::N),
    (Action::Open, "Open…", COMMAND, Key::O),
    (Action::SaveCase, "Save case…", SHIFTED, Key::S),
    (Action::SaveEntered, "Save case as entered…", SHIFTED, Key::D),
    (Action::SaveExperiment, "Save experiment…", COMMAND, Key::S),
    (Action::Animate, "Export an animation…", COMMAND, Key::E),
    (Action::CopyCommand, "Copy as command", COMMAND, Key::K),
    (Action::Redo, "Redo", SHIFTED, Key::Z),
    (Action::Undo, "Undo", COMMAND, Key::Z),
    (Action::AddSlide, "Add as a slide", COMMAND, Key::L),
    (Action::Glossary, "Glossary", PLAIN, Key::F2),
    (Action::Shortcuts, "Shortcuts", PLAIN, Key::F1),
    (Action::Quit, "Quit", COMMAND, Key::Q),
];

impl Action {
    /// Its name, and its keys as this platform writes them.
    pub fn describe(self, ctx: &egui::Context) -> (&'static str, String) {
        let described =
            |&(_, name, modifiers, key)| (name, ctx.format_shortcut(&KeyboardShortcut::new(modifiers, key)));
        ACTIONS.iter().find(|entry| entry.0 == self).map(described).unwrap_or_default()
    }

    /// A text field keeps every key for itself, and any focused control keeps the plain ones.
    pub fn pressed(ctx: &egui::Context) -> Vec<Self> {
        if ctx.text_edit_focused() || ctx.memory(|memory| memory.top_modal_layer().is_some()) {
            return Vec::new();
        }
        let taken = ctx.memory(|memory| memory.focused().is_some()) || egui::Popup::is_any_open(ctx);
        let pressed = |&(action, _, modifiers, key): &(Self, &str, Modifiers, Key)| {
            let free = !taken || modifiers != PLAIN || matches!(key, Key::F1 | Key::F2 | Key::F5);
            (free && ctx.input_mut(|input| input.consume_key(modifiers, key))).then_some(action)
        };
        let actions: Vec<Self> = ACTIONS.iter().filter_map(pressed).collect();
        if !actions.is_empty() {
            // The arrow keys would also move the focus to a control, which would then keep them.
            ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        }
        actions
    }
}
