//! Adds a system font to the window when a character that no installed font has is first shown.

use std::collections::BTreeMap;
use std::sync::Arc;

use crossbeam_channel::{Receiver, TryRecvError};
use eframe::egui::{self, FontData, Ui};
use eframe::epaint::text::{FallbackRequest, FontInsert, FontPriority, InsertFontFamily};
use foldhash::HashSet;

use crate::system_fonts::{Finder, Font};

struct Fallback {
    finder: Finder,
    missing: Receiver<char>,
    asked: HashSet<char>,
    search: Option<Receiver<BTreeMap<String, Font>>>,
}

pub fn fall_back_on(ctx: &egui::Context, finder: Finder) {
    let (sender, missing) = crossbeam_channel::unbounded();
    // egui asks in the middle of a frame, so the character is only noted, and is a box until its font arrives.
    ctx.add_font_provider(Arc::new(move |request: &FallbackRequest<'_>| {
        if let Some(character) = request.cluster.chars().next() {
            let _ = sender.send(character);
        }
        None
    }));
    ctx.add_plugin(Fallback { finder, missing, asked: HashSet::default(), search: None });
}

/// Whether a box on screen may still turn into a character.
pub fn is_searching(ctx: &egui::Context) -> bool {
    ctx.with_plugin(|fallback: &mut Fallback| fallback.search.is_some() || !fallback.missing.is_empty()) == Some(true)
}

impl egui::Plugin for Fallback {
    fn debug_name(&self) -> &'static str {
        "system fonts"
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if let Some(search) = &self.search {
            match search.try_recv() {
                Ok(fonts) => {
                    for font in fonts.into_values() {
                        add(ui.ctx(), font);
                    }
                }
                Err(TryRecvError::Empty) => return,
                Err(TryRecvError::Disconnected) => {}
            }
            self.search = None;
            ui.ctx().request_repaint();
        }
        let characters: Vec<char> = self.missing.try_iter().filter(|&character| self.asked.insert(character)).collect();
        if !characters.is_empty() {
            self.start_search(ui.ctx().clone(), characters);
        }
    }
}

impl Fallback {
    fn start_search(&mut self, ctx: egui::Context, characters: Vec<char>) {
        let (sender, search) = crossbeam_channel::bounded(1);
        let finder = self.finder;
        let thread = std::thread::Builder::new().name("fonts".into()).spawn(move || {
            let fonts = characters.into_iter().filter_map(finder).map(|font| (font.name.clone(), font));
            let _ = sender.send(fonts.collect());
            ctx.request_repaint();
        });
        self.search = thread.is_ok().then_some(search);
    }
}

/// Last in every family. egui skips a font that it has already.
fn add(ctx: &egui::Context, font: Font) {
    let families = ctx.fonts(|fonts| fonts.families());
    let families = families.into_iter().map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
    ctx.add_font(FontInsert::new(&font.name, FontData::from_blob(font.file, font.index), families.collect()));
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use eframe::egui::FontId;
    use egui_kittest::Harness;

    use super::*;
    use crate::system_fonts::tests::{RARE, covering};

    fn showing(text: String) -> Harness<'static> {
        let mut harness = Harness::builder().allow_missing_glyphs().build_ui(move |ui| drop(ui.label(&text)));
        fall_back_on(&harness.ctx, |character| {
            assert_eq!(std::thread::current().name(), Some("fonts"));
            covering(character)
        });
        harness.step();
        harness
    }

    #[test]
    fn a_missing_character_gets_its_font_from_another_thread() {
        let mut harness = showing(format!("Bus {RARE} 北"));
        assert!(is_searching(&harness.ctx));
        let start = Instant::now();
        while is_searching(&harness.ctx) {
            assert!(start.elapsed() < Duration::from_secs(60), "a character that no font has is sought for ever");
            harness.step();
        }
        harness.step();
        for font in [FontId::proportional(12.0), FontId::monospace(12.0)] {
            assert!(harness.ctx.fonts_mut(|fonts| fonts.has_glyph(&font, RARE)));
        }
    }

    #[test]
    fn ordinary_text_starts_no_search() {
        let harness = showing("Bus 5\nMühlheim".into());
        assert_eq!(harness.ctx.with_plugin(|fallback: &mut Fallback| fallback.asked.len()), Some(0));
    }
}
