//! Sliders and fields for numbers.

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{
    Align, Align2, Key, Label, Layout, Response, Slider, SliderClamping, TextEdit, Tooltip, Ui, UiBuilder, vec2,
};

use super::preview::{self, Outlook};
use super::slider::Rail;
use super::{caption, explained};
use crate::app::model::previews::Attention;
use crate::app::style;
use crate::figure::look::size::HEADING;
use crate::figure::look::space::APART;
use crate::formatting;
use crate::solver::settings::declaration::{Allowed, Span};

/// Of a dial in one row, with a preview above its slider.
pub const PREVIEWED_ROW_HEIGHT: f32 = 2.0 * preview::HEIGHT;
const FIELD_WIDTH: f32 = 58.0;
/// For a slider with no preview.
const ABOVE_THE_RAIL: f32 = 2.0;

/// A decimal comma is taken as a point, unless it could as well set thousands apart, as in `1,500`.
pub fn parse_number(text: &str, allowed: Allowed) -> Result<f64, String> {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if let Some((whole, rest)) = text.trim().trim_start_matches(['-', '−', '+']).split_once(',')
        && (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && rest.len() == 3
        && is_digits(whole)
        && is_digits(rest)
    {
        return Err(format!("This could mean two things. Write {whole}{rest} or {whole}.{rest}."));
    }
    let value = text.trim().replace(',', ".").replace('−', "-").parse().ok();
    value.filter(|&value| allowed.holds(value)).ok_or(format!("It must be {}.", allowed.describe()))
}

/// A text field that takes effect on Enter or on leaving it, and says why while its text will not do.
pub fn entry<T>(
    ui: &mut Ui,
    name: &str,
    shown: String,
    width: f32,
    parse: impl Fn(&str) -> Result<T, String>,
) -> (Response, Option<T>) {
    let id = ui.make_persistent_id(name);
    let mut text = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(|| shown.clone());
    let mut edit = TextEdit::singleline(&mut text).id(id).desired_width(width).align(Align2::RIGHT_CENTER).show(ui);
    let response = edit.response.response.clone().accessible_name(name);
    if response.gained_focus() {
        edit.state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
        edit.state.store(ui.ctx(), id);
    }
    let (entered, escaped) = ui.input(|input| (input.key_pressed(Key::Enter), input.key_pressed(Key::Escape)));
    let parsed = (text != shown && !escaped).then(|| parse(&text));
    if let Some(Err(complaint)) = &parsed {
        Tooltip::for_widget(&response).show(|ui| ui.colored_label(ui.visuals().error_fg_color, complaint));
        if response.lost_focus() && entered {
            response.request_focus();
        }
    }
    if ui.memory(|memory| memory.has_focus(id)) {
        ui.data_mut(|data| data.insert_temp(id, text));
        return (response, None);
    }
    ui.data_mut(|data| data.remove::<String>(id));
    (response, parsed.and_then(Result::ok))
}

pub fn field(ui: &mut Ui, name: &str, value: &mut f64, allowed: Allowed) -> Response {
    let shown =
        if matches!(allowed, Allowed::Whole(..)) { value.to_string() } else { formatting::significant(*value, 6) };
    let (response, typed) = entry(ui, name, shown, FIELD_WIDTH, |text| parse_number(text, allowed));
    *value = typed.unwrap_or(*value);
    response
}

pub fn count_field(ui: &mut Ui, name: &str, count: &mut usize, [least, most]: [usize; 2]) -> Response {
    let mut value = *count as f64;
    let response = field(ui, name, &mut value, Allowed::Whole(least as u64, most as u64));
    *count = value as usize;
    response
}

/// A slider with a field, which also takes values beyond the slider's ends.
pub struct Dial {
    pub name: &'static str,
    pub help: &'static str,
    pub span: Span,
    pub allowed: Allowed,
}

/// Both the Flow view and a slide show it.
pub const QSS1_QUANTUM: Dial = Dial {
    name: "QSS1's Δq",
    help: "A state has an event each time it has moved this far, in radians or per unit.",
    span: Span::log(0.005, 0.5),
    allowed: Allowed::Above(0.0),
};

impl Dial {
    pub fn show(&self, ui: &mut Ui, value: &mut f64, widths: [f32; 2]) -> Response {
        self.in_a_row(ui, value, widths, None)
    }

    /// The widths are its caption's and its own.
    pub fn in_a_row(
        &self,
        ui: &mut Ui,
        value: &mut f64,
        [caption_width, width]: [f32; 2],
        outlook: Option<&Outlook>,
    ) -> Response {
        let row = ui.horizontal(|ui| {
            ui.set_min_height(if outlook.is_some() { PREVIEWED_ROW_HEIGHT } else { 0.0 });
            caption(ui, self.name, self.help, caption_width);
            self.slider(ui, value, width - caption_width - FIELD_WIDTH - 2.0 * ui.spacing().item_spacing.x, outlook);
            self.field(ui, value, outlook);
        });
        row.response
    }

    /// Its name, its meaning and its field above a slider of the whole width.
    pub fn stacked(
        &self,
        ui: &mut Ui,
        value: &mut f64,
        meaning: &str,
        width: f32,
        outlook: Option<&Outlook>,
    ) -> Response {
        let rows = ui.vertical(|ui| {
            ui.set_width(width);
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.horizontal(|ui| {
                explained(ui.label(style::bold(self.name).size(HEADING)), self.help);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.field(ui, value, outlook));
            });
            ui.add(Label::new(style::aside(meaning)).truncate());
            // The room for the preview and for the mark's words is kept, so that nothing moves when they arrive.
            ui.add_space(3.0 + if outlook.is_some() { 0.0 } else { preview::HEIGHT - ABOVE_THE_RAIL });
            self.slider(ui, value, width, outlook);
            let (_, below) = ui.allocate_space(vec2(width, APART + 3.0));
            let below = below.translate(vec2(0.0, 2.0));
            if let Some((_, words)) = outlook.and_then(|outlook| outlook.mark.as_ref()) {
                let words = Label::new(style::aside(format!("▲ {words}"))).truncate();
                ui.new_child(UiBuilder::new().max_rect(below)).add(words);
            }
        });
        rows.response
    }

    /// Its name and its field above its slider, with no other words.
    pub fn on_a_slide(&self, ui: &mut Ui, value: &mut f64, width: f32, outlook: Option<&Outlook>) -> Response {
        let rows = ui.vertical(|ui| {
            ui.set_width(width);
            ui.style_mut().override_font_id = Some(eframe::egui::FontId::proportional(HEADING));
            ui.horizontal(|ui| {
                explained(ui.label(style::bold(format!("{} =", self.name)).size(HEADING)), self.help);
                self.field(ui, value, outlook);
            });
            self.slider(ui, value, width, outlook);
        });
        rows.response
    }

    fn field(&self, ui: &mut Ui, value: &mut f64, outlook: Option<&Outlook>) {
        self.explain(field(ui, &format!("{} value", self.name), value, self.allowed), outlook);
    }

    /// A tooltip would cover the preview just as the value is changed. The name has the help too.
    fn explain(&self, control: Response, outlook: Option<&Outlook>) -> Response {
        if outlook.is_some() { control } else { explained(control, self.help) }
    }

    fn slider(&self, ui: &mut Ui, value: &mut f64, width: f32, outlook: Option<&Outlook>) {
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let above =
                ui.allocate_space(vec2(width, if outlook.is_some() { preview::HEIGHT } else { ABOVE_THE_RAIL })).1;
            let mut slid = *value;
            let Span { ends: [from, to], log } = self.span;
            let slider = Slider::new(&mut slid, from..=to).logarithmic(log).clamping(SliderClamping::Never);
            let rail = Rail::show(ui, slider, width);
            let slider = self.explain(rail.response.clone().accessible_name(self.name), outlook);
            if slider.changed() {
                let rounded = formatting::rounded(slid, if log { 3 } else { 4 });
                *value = rounded.clamp(from, to);
            }
            if let Some(outlook) = outlook {
                if slider.hovered() || slider.gained_focus() {
                    outlook.attention.set(Attention::OnTheSlider);
                }
                *value = preview::show(ui, self.name, outlook, self.span, &rail, above).unwrap_or(*value);
            }
            rail.paint_handle(ui, self.span.part(*value));
        });
    }
}
