//! A row that folds some controls away.

use std::fmt::Debug;
use std::hash::Hash;

use eframe::egui::collapsing_header::CollapsingState;
use eframe::egui::{Atom, Button, Ui, vec2};

use crate::figure::look::space::{APART, CONTROL, TIGHT};

pub struct Section<'a, Salt> {
    pub title: &'a str,
    /// Under each, it remembers whether it is open.
    pub salt: Salt,
    pub starts_open: bool,
    /// Opens or closes it in this frame.
    pub force: Option<bool>,
}

impl<Salt: Hash + Debug> Section<'_, Salt> {
    /// Tells whether it is open.
    pub fn show(self, ui: &mut Ui, body: impl FnOnce(&mut Ui)) -> bool {
        let id = ui.make_persistent_id((self.title, self.salt));
        let mut state = CollapsingState::load_with_default_open(ui.ctx(), id, self.starts_open);
        if let Some(is_open) = self.force {
            state.set_open(is_open);
        }
        let header = ui.scope(|ui| {
            ui.spacing_mut().button_padding.x = 0.0;
            let row = Button::new((self.title, Atom::grow())).min_size(vec2(ui.available_width(), CONTROL + 2.0));
            ui.add(row.frame_when_inactive(false))
        });
        if header.inner.clicked() {
            state.toggle(ui);
        }
        super::chevron(ui, header.inner.rect.right_center() - vec2(APART - 2.0, 0.0), state.openness(ui.ctx()));
        state.show_body_unindented(ui, |ui| {
            body(ui);
            ui.add_space(TIGHT);
        });
        state.is_open()
    }
}
