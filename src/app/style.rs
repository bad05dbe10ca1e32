//! Gives egui the fonts, sizes and colours of [`look`](crate::figure::look).

use std::sync::Arc;

use eframe::egui::style::{HandleShape, ScrollStyle};
use eframe::egui::{
    self, Color32, FontData, FontDefinitions, FontFamily, FontId, Frame, Margin, RichText, Shadow, Stroke, TextStyle,
    Ui, Visuals, vec2,
};

use crate::experiment::Theme;
use crate::figure::Colour;
use crate::figure::look::size::{BODY, HEADING, PROJECTED, SMALL, TITLE};
use crate::figure::look::space::{APART, CONTROL, CORNER, NEAR, TIGHT};
use crate::figure::typeface::Face;

impl Face {
    fn name(self) -> &'static str {
        ["regular", "bold", "serif", "italic", "spare"][self as usize]
    }

    pub fn sized(self, size: f32) -> FontId {
        FontId::new(size, FontFamily::Name(self.name().into()))
    }
}

pub fn install(ctx: &egui::Context) {
    ctx.set_fonts(fonts());
    super::fonts::fall_back_on(ctx, crate::system_fonts::covering);
    for (theme, ours) in [(egui::Theme::Light, Theme::Light), (egui::Theme::Dark, Theme::Dark)] {
        ctx.style_mut_of(theme, |style| {
            for (text, size) in [(TextStyle::Body, BODY), (TextStyle::Button, BODY), (TextStyle::Small, SMALL)] {
                style.text_styles.insert(text, FontId::proportional(size));
            }
            style.text_styles.insert(TextStyle::Heading, Face::Bold.sized(HEADING));
            let spacing = &mut style.spacing;
            spacing.item_spacing = vec2(6.0, TIGHT);
            spacing.button_padding = vec2(7.0, 2.0);
            spacing.interact_size.y = CONTROL;
            spacing.window_margin = Margin::from(APART);
            spacing.menu_margin = Margin::from(NEAR);
            spacing.tooltip_width = 340.0;
            spacing.combo_height = 420.0;
            spacing.scroll =
                ScrollStyle { foreground_color: true, dormant_handle_opacity: 0.25, ..ScrollStyle::thin() };
            style.interaction.selectable_labels = false;
            colour_in(&mut style.visuals, ours);
        });
    }
}

fn colour_in(visuals: &mut Visuals, theme: Theme) {
    let [paper, text, muted, axis, accent] =
        [Colour::Paper, Colour::Text, Colour::Muted, Colour::Axis, Colour::Accent].map(|colour| themed(colour, theme));
    let tinted = |part| paper.lerp_to_gamma(accent, part);
    let widgets = &mut visuals.widgets;
    for (widget, fill, outline) in [
        (&mut widgets.noninteractive, paper, paper.lerp_to_gamma(axis, 0.6)),
        (&mut widgets.inactive, paper, axis),
        (&mut widgets.hovered, tinted(0.07), muted),
        (&mut widgets.active, tinted(0.14), accent),
        (&mut widgets.open, tinted(0.07), axis),
    ] {
        (widget.bg_fill, widget.weak_bg_fill) = (fill, fill);
        (widget.bg_stroke, widget.fg_stroke) = (Stroke::new(1.0, outline), Stroke::new(1.2, text));
        (widget.corner_radius, widget.expansion) = (CORNER.into(), 0.0);
    }
    // A menu draws no outlines, so an empty checkbox needs a fill to be seen.
    widgets.inactive.bg_fill = paper.lerp_to_gamma(axis, 0.45);
    visuals.selection.bg_fill = tinted(0.18);
    visuals.selection.stroke = Stroke::new(1.0, accent);
    visuals.weak_text_color = Some(muted);
    visuals.panel_fill = themed(Colour::Panel, theme);
    visuals.faint_bg_color = visuals.panel_fill;
    (visuals.extreme_bg_color, visuals.window_fill) = (paper, paper);
    visuals.window_stroke = Stroke::new(1.0, axis);
    (visuals.window_corner_radius, visuals.menu_corner_radius) = ((2 * CORNER).into(), CORNER.into());
    visuals.popup_shadow = Shadow { offset: [0, 3], blur: 12, spread: 0, color: Color32::from_black_alpha(36) };
    visuals.error_fg_color = themed(Colour::Bad, theme);
    visuals.warn_fg_color = themed(Colour::Warning, theme);
    visuals.handle_shape = HandleShape::Circle;
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    for face in Face::ALL {
        fonts.font_data.insert(face.name().into(), Arc::new(FontData::from_static(face.file())));
    }
    let usual = fonts.families.entry(FontFamily::Proportional).or_default();
    usual.splice(0..0, [Face::Regular, Face::Spare].map(|face| face.name().into()));
    let usual = usual.clone();
    for face in Face::ALL {
        fonts.families.insert(face.sized(BODY).family, [&[face.name().to_owned()], &usual[..]].concat());
    }
    fonts
}

/// The size of the type in plots.
pub fn small(ctx: &egui::Context) -> f32 {
    ctx.global_style().text_styles.get(&TextStyle::Small).map_or(SMALL, |font| font.size)
}

/// Plots get larger type on a projector.
pub fn fit_small_type(ctx: &egui::Context, is_projected: bool) {
    let size = if is_projected { PROJECTED } else { SMALL };
    if small(ctx) != size {
        ctx.all_styles_mut(|style| {
            style.text_styles.insert(TextStyle::Small, FontId::proportional(size));
        });
    }
}

/// Without a choice, the desktop's theme holds.
pub fn apply_theme(ctx: &egui::Context, choice: Option<Theme>) {
    ctx.set_theme(match choice {
        Some(Theme::Light) => egui::ThemePreference::Light,
        Some(Theme::Dark) => egui::ThemePreference::Dark,
        None => egui::ThemePreference::System,
    });
    ctx.options_mut(|options| options.fallback_theme = egui::Theme::Light);
}

pub fn theme(ctx: &egui::Context) -> Theme {
    if ctx.theme() == egui::Theme::Dark { Theme::Dark } else { Theme::Light }
}

pub fn themed(colour: Colour, theme: Theme) -> Color32 {
    let [red, green, blue] = colour.rgb(theme);
    Color32::from_rgb(red, green, blue)
}

pub fn colour(ui: &Ui, colour: Colour) -> Color32 {
    themed(colour, theme(ui.ctx()))
}

pub fn bold(text: impl Into<String>) -> RichText {
    RichText::new(text).font(Face::Bold.sized(TITLE))
}

pub fn aside(text: impl Into<String>) -> RichText {
    RichText::new(text).small().weak()
}

/// The room that a taller window can spare between its parts.
pub fn air(ui: &Ui) -> f32 {
    ((ui.ctx().content_rect().height() - 640.0) / 18.0).clamp(0.0, APART).round()
}

pub fn page_frame(ui: &Ui) -> Frame {
    Frame::new().fill(colour(ui, Colour::Paper)).inner_margin(vec2(APART, NEAR) + vec2(air(ui), air(ui) / 2.0))
}

/// A box in front of the window, which waits for an answer.
pub fn dialog(ctx: &egui::Context, id: egui::Id) -> egui::Modal {
    egui::Modal::new(id).frame(Frame::window(&ctx.global_style()))
}
