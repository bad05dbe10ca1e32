//! Errors, warnings and confirmations, in a banner until they are dismissed.

use eframe::egui::{Align, Label, Layout, RichText, ScrollArea, Ui};

use crate::app::style;
use crate::figure::Colour;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Error,
    Warning,
    Done,
}

#[derive(Default)]
pub struct Notices(Vec<(Tone, String)>);

impl Notices {
    /// An error or a confirmation answers the user's last action, so it replaces the last answer.
    pub fn add(&mut self, tone: Tone, text: String) {
        self.0.retain(|(old, said)| *said != text && (tone == Tone::Warning || *old == Tone::Warning));
        self.0.insert(if tone == Tone::Warning { self.0.len() } else { 0 }, (tone, text));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn first_error(&self) -> Option<&str> {
        self.0.iter().find(|(tone, _)| *tone == Tone::Error).map(|(_, text)| text.as_str())
    }

    pub fn show(&mut self, ui: &mut Ui) {
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            let dismiss = ui.button("Dismiss");
            let list = ScrollArea::vertical().max_height(84.0).min_scrolled_height(84.0).auto_shrink([false, true]);
            ui.vertical(|ui| {
                list.show(ui, |ui| {
                    for (tone, text) in &self.0 {
                        let (prefix, colour) =
                            [("Error: ", Colour::Bad), ("Warning: ", Colour::Warning), ("", Colour::Good)]
                                [*tone as usize];
                        let text = RichText::new(format!("{prefix}{text}")).color(style::colour(ui, colour));
                        ui.add(Label::new(text).wrap().selectable(true));
                    }
                });
            });
            if dismiss.clicked() {
                self.clear();
            }
        });
    }
}
