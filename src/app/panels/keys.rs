//! What the menus and the keyboard can do.

use eframe::egui::{self, Event, Key, KeyboardShortcut, Modifiers};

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

    /// Whether a text field has no use of its own for these keys.
    fn works_while_typing(self, modifiers: Modifiers, key: Key) -> bool {
        let is_the_fields = matches!(self, Self::Undo | Self::Redo | Self::CopyCommand);
        matches!(key, Key::F1 | Key::F2 | Key::F5) || modifiers != PLAIN && !is_the_fields
    }

    /// Any focused control keeps the plain keys for itself.
    fn pressed(ctx: &egui::Context) -> Vec<Self> {
        let is_typing = ctx.text_edit_focused();
        // Some keyboards type letters with Ctrl+Alt.
        if is_typing && ctx.input(|input| input.modifiers.alt)
            || ctx.memory(|memory| memory.top_modal_layer().is_some())
        {
            return Vec::new();
        }
        let taken = ctx.memory(|memory| memory.focused().is_some()) || egui::Popup::is_any_open(ctx);
        let pressed = |&(action, _, modifiers, key): &(Self, &str, Modifiers, Key)| {
            let free = action.works_while_typing(modifiers, key) || !is_typing && (!taken || modifiers != PLAIN);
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

/// A shortcut that is pressed in a text field waits until what was typed has taken effect. The field needs one frame
/// for its last letters, and one to be left.
#[derive(Default)]
pub struct Shortcuts {
    in_the_field: Vec<Action>,
    after_the_field: Vec<Action>,
}

impl Shortcuts {
    pub fn due(&mut self, ctx: &egui::Context, is_solving: bool) -> Vec<Action> {
        let saves_the_run = |action: &Action| matches!(action, Action::SaveCase | Action::SaveEntered);
        let mut due = Vec::new();
        if !(is_solving && self.after_the_field.iter().any(saves_the_run)) {
            due.append(&mut self.after_the_field);
        }
        if !self.in_the_field.is_empty() {
            ctx.memory_mut(|memory| memory.stop_text_input());
            self.after_the_field.append(&mut self.in_the_field);
        }
        let list = if ctx.text_edit_focused() { &mut self.in_the_field } else { &mut due };
        list.extend(Action::pressed(ctx));
        if !(self.in_the_field.is_empty() && self.after_the_field.is_empty()) {
            ctx.request_repaint();
        }
        due
    }
}

/// The keys of the top row are digits wherever they stand for something else, as on a French keyboard.
pub fn read_the_top_row_as_digits(ctx: &egui::Context) {
    ctx.input_mut(|input| {
        for event in &mut input.events {
            if let Event::Key { key, physical_key: Some(place), modifiers, .. } = event
                && matches!(key, Key::Quote | Key::Minus)
                && is_a_digit(*place)
                && modifiers.is_none()
            {
                *key = *place;
            }
        }
    });
}

pub fn is_a_digit(key: Key) -> bool {
    key.name().parse::<u8>().is_ok()
}
