//! Fonts and colours.

use std::sync::Arc;

use eframe::egui::{
    self, Color32, FontData, FontDefinitions, FontFamily, FontId, Frame, RichText, TextStyle, Ui, vec2,
};

use crate::experiment::Theme;
use crate::figure::Colour;

pub const BODY: f32 = 13.5;
pub const SMALL: f32 = 12.0;
const PROJECTED: f32 = 15.5;

#[derive(Clone, Copy)]
pub enum Face {
    Bold,
    Serif,
    Italic,
}

impl Face {
    fn name(self) -> &'static str {
        ["bold", "serif", "italic"][self as usize]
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
            style.text_styles.insert(TextStyle::Heading, Face::Bold.sized(16.0));
            style.spacing.item_spacing = vec2(6.0, 4.0);
            style.spacing.tooltip_width = 340.0;
            style.spacing.combo_height = 420.0;
            style.spacing.scroll = egui::style::ScrollStyle::thin();
            style.interaction.selectable_labels = false;
            let visuals = &mut style.visuals;
            let text = themed(Colour::Text, ours);
            visuals.widgets.noninteractive.fg_stroke.color = text;
            visuals.widgets.inactive.fg_stroke.color = text;
            visuals.widgets.inactive.bg_stroke =
                egui::Stroke::new(1.0, themed(Colour::Paper, ours).lerp_to_gamma(text, 0.2));
            visuals.weak_text_color = Some(themed(Colour::Muted, ours));
            visuals.panel_fill = themed(Colour::Paper, ours).lerp_to_gamma(text, 0.05);
            visuals.extreme_bg_color = themed(Colour::Paper, ours);
            visuals.error_fg_color = themed(Colour::Bad, ours);
            visuals.warn_fg_color = themed(Colour::Warning, ours);
            visuals.slider_trailing_fill = true;
        });
    }
}

/// egui's own font lacks some subscripts and signs, so DejaVu goes first.
fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let mut add = |name: &str, bytes| fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(bytes)));
    add("sans", dejavu::sans_condensed::regular());
    add(Face::Bold.name(), dejavu::sans_condensed::bold());
    add(Face::Serif.name(), dejavu::serif::regular());
    add(Face::Italic.name(), dejavu::serif::italic());
    let usual = fonts.families.entry(FontFamily::Proportional).or_default();
    usual.insert(0, "sans".into());
    let usual = usual.clone();
    for face in [Face::Bold, Face::Serif, Face::Italic] {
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
    RichText::new(text).font(Face::Bold.sized(BODY))
}

pub fn aside(text: impl Into<String>) -> RichText {
    RichText::new(text).small().weak()
}

pub fn page_frame(ui: &Ui) -> Frame {
    Frame::new().fill(colour(ui, Colour::Paper)).inner_margin(vec2(8.0, 6.0))
}
