//! What stands above a plot: its title, its subtitle and its buttons.

use eframe::egui::{Align, Button, Label, Layout, Ui};

use super::{Options, Plotter};
use crate::app::style;
use crate::app::widgets::number::field;
use crate::figure::Figure;
use crate::figure::export::{Format, WIDTHS_MM};
use crate::solver::Choice;
use crate::solver::settings::declaration::Allowed;

impl Plotter {
    pub(super) fn header(&mut self, ui: &mut Ui, figure: &Figure, options: Options, keys: &[String; 2]) {
        if self.is_on_a_slide {
            ui.add(Label::new(style::bold(&figure.title).size(style::small(ui.ctx()))).truncate());
            return;
        }
        let roomy = ui.available_width() > 340.0;
        // The buttons stay reachable by the keyboard, and show while the plot has the pointer or the focus.
        let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
        let is_attended = ui.rect_contains_pointer(ui.max_rect())
            || focused.is_some_and(|focused| ui.max_rect().contains(focused.rect.center()))
            || self.maximised.is_some();
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().button_padding.x = 3.0;
                ui.spacing_mut().item_spacing.x = 4.0;
                let opacity = ui.opacity();
                ui.set_opacity(if is_attended { opacity } else { 0.0 });
                self.maximise_button(ui, &figure.title, options.index);
                let export = ui
                    .add(quiet_button(if roomy { "Export" } else { "↓" }))
                    .accessible_name(format!("Export {}", figure.title));
                eframe::egui::Popup::menu(&export.on_hover_text("Save this plot as a picture, or its data."))
                    .close_behavior(eframe::egui::PopupCloseBehavior::CloseOnClickOutside)
                    .show(|ui| {
                        let mut captioned = !self.omits_captions;
                        ui.checkbox(&mut captioned, "With a caption")
                            .on_hover_text("A line that names the case and the settings.");
                        self.omits_captions = !captioned;
                        ui.horizontal(|ui| {
                            ui.label("Width");
                            ui.selectable_value(&mut self.width_mm, None, "For a screen");
                            ui.selectable_value(&mut self.width_mm, Some(88.0), "One column");
                            if let Some(width) = &mut self.width_mm {
                                let [narrowest, widest] = WIDTHS_MM;
                                field(ui, "Width in mm", width, Allowed::Between(narrowest, widest));
                                ui.label("mm");
                            }
                        });
                        for &format in Format::ALL {
                            if ui.button(format!("{}…", format.label())).on_hover_text(format.help()).clicked() {
                                let mut shown = figure.clone();
                                for (axis, key) in shown.axes.iter_mut().zip(keys) {
                                    axis.range = self.zooms.get(key).copied().unwrap_or(axis.range);
                                }
                                self.export = Some((shown, format));
                                ui.close();
                            }
                        }
                    });
                ui.set_opacity(opacity);
                if keys.iter().any(|key| self.zooms.contains_key(key)) && ui.add(quiet_button("Reset zoom")).clicked() {
                    self.zooms.retain(|key, _| !keys.contains(key));
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(style::bold(&figure.title)).truncate());
                    let fits = |hint: &&str| ui.available_width() > 0.45 * style::small(ui.ctx()) * hint.len() as f32;
                    if let Some(hint) = options.drag_hint.or(options.hint).filter(|hint| is_attended && fits(hint)) {
                        ui.add(Label::new(style::aside(hint)).extend());
                    }
                });
            });
        });
    }

    pub fn maximise_button(&mut self, ui: &mut Ui, title: &str, index: usize) {
        let (sign, verb) = if self.maximised.is_some() { ("↙", "Restore") } else { ("↗", "Maximise") };
        if ui.add(quiet_button(sign)).accessible_name(format!("{verb} {title}")).on_hover_text(verb).clicked() {
            self.maximised = self.maximised.is_none().then_some(index);
        }
        if self.maximised.is_some() && ui.add(quiet_button("Next plot")).clicked() {
            self.maximised = Some(index + 1);
        }
    }
}

fn quiet_button(text: &str) -> Button<'_> {
    Button::new(style::aside(text)).frame_when_inactive(false)
}
