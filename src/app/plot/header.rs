//! What stands above a plot: its title, its subtitle and its buttons.

use eframe::egui::{Align, Button, Label, Layout, Popup, PopupCloseBehavior, Ui, UiBuilder, vec2};

use super::{Options, Plotter, legend};
use crate::app::style;
use crate::app::widgets::number::field;
use crate::figure::export::{Format, WIDTHS_MM};
use crate::figure::look::size::TITLE;
use crate::figure::look::space::TIGHT;
use crate::figure::{Colour, Figure};
use crate::solver::Choice;
use crate::solver::settings::declaration::Allowed;

impl Plotter {
    pub(super) fn header(&mut self, ui: &mut Ui, figure: &Figure, options: Options, keys: &[String; 2]) {
        // The buttons stay reachable by the keyboard, and show while the plot has the pointer or the focus.
        let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
        let is_attended = !self.is_on_a_slide
            && (ui.rect_contains_pointer(ui.max_rect())
                || focused.is_some_and(|focused| ui.max_rect().contains(focused.rect.center())));
        let size = TITLE.max(style::small(ui.ctx()));
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().interact_size.y = (1.3 * size).round();
        let (_, row) = ui.allocate_space(vec2(ui.available_width(), ui.spacing().interact_size.y));
        let mut title_ends = row.right();
        if !self.is_on_a_slide {
            let mut ui = ui.new_child(UiBuilder::new().max_rect(row).layout(Layout::right_to_left(Align::Center)));
            if self.buttons(&mut ui, figure, options.index, keys, is_attended) {
                title_ends = ui.min_rect().left();
            }
        }
        let title = UiBuilder::new().max_rect(row.with_max_x(title_ends)).layout(Layout::left_to_right(Align::Center));
        let mut title = ui.new_child(title);
        title.add(Label::new(style::bold(&figure.title).size(size)).truncate());
        let hint = options.drag_hint.or(options.hint).filter(|_| is_attended);
        // A line for the hint alone would move the plot under the pointer.
        if !second_line(ui, figure, options, hint) {
            show_hint(&mut title, hint);
        }
        ui.add_space(TIGHT);
    }

    /// From the right. Tells whether any can be seen.
    fn buttons(&mut self, ui: &mut Ui, figure: &Figure, index: usize, keys: &[String; 2], is_attended: bool) -> bool {
        let is_zoomed = keys.iter().any(|key| self.zooms.contains_key(key));
        let are_seen = is_attended || is_zoomed || self.maximised.is_some();
        let is_roomy = ui.available_width() > 340.0;
        ui.spacing_mut().button_padding = vec2(TIGHT, 0.0);
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.multiply_opacity(if are_seen { 1.0 } else { 0.0 });
        self.maximise_button(ui, &figure.title, index);
        let export = ui.add(quiet_button(if is_roomy { "Export" } else { "↓" }));
        let export = export.accessible_name(format!("Export {}", figure.title));
        Popup::menu(&export.on_hover_text("Save this plot as a picture, or its data."))
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .show(|ui| self.export_menu(ui, figure, keys));
        if is_zoomed && ui.add(quiet_button("Reset zoom")).clicked() {
            self.zooms.retain(|key, _| !keys.contains(key));
        }
        are_seen
    }

    fn export_menu(&mut self, ui: &mut Ui, figure: &Figure, keys: &[String; 2]) {
        let mut captioned = !self.omits_captions;
        ui.checkbox(&mut captioned, "With a caption").on_hover_text("A line that names the case and the settings.");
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

/// The subtitle and the legend. A key or a hint takes the subtitle's place where that keeps them to one line.
/// Tells whether there is such a line.
fn second_line(ui: &mut Ui, figure: &Figure, options: Options, hint: Option<&str>) -> bool {
    let mut keys = if options.legend { figure.legend() } else { Vec::new() };
    keys.retain(|key| options.named_above.iter().all(|run| run.name != key.name));
    let bars = if options.legend { &figure.colour_bars[..] } else { &[] };
    if figure.subtitle.is_empty() && keys.is_empty() && bars.is_empty() {
        return false;
    }
    ui.spacing_mut().interact_size.y = (1.4 * style::small(ui.ctx())).round();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 10.0;
        let is_displaced =
            if keys.is_empty() { hint.is_some() && ui.available_width() < 420.0 } else { figure.axes[0].whole };
        if !figure.subtitle.is_empty() && !is_displaced {
            ui.add(Label::new(style::aside(&figure.subtitle)).truncate());
        }
        legend::keys(ui, bars, &keys);
        show_hint(ui, hint);
    });
    true
}

/// If it fits.
fn show_hint(ui: &mut Ui, hint: Option<&str>) {
    let fits = |hint: &&str| ui.available_size_before_wrap().x > 0.55 * style::small(ui.ctx()) * hint.len() as f32;
    if let Some(hint) = hint.filter(fits) {
        ui.add(Label::new(style::aside(hint).color(style::colour(ui, Colour::Accent))).extend());
    }
}

fn quiet_button(text: &str) -> Button<'_> {
    Button::new(style::aside(text)).frame_when_inactive(false)
}
