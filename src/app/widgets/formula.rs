//! Sets a formula as a textbook would, from a small part of TeX's notation:
//! `\frac{a}{b}`, `x_k`, `x^{-1}` and `\text{words}`. Single letters are italic.

use std::iter::Peekable;
use std::str::Chars;
use std::sync::Arc;

use eframe::egui::{Color32, Galley, Pos2, Rect, Response, Role, Sense, Ui, Vec2, WidgetInfo, pos2, vec2};

use crate::app::style::Face;
use crate::limits;

const SCRIPT: f32 = 0.72;
const SMALLEST: f32 = 6.0;

/// Pieces of text and fraction bars, about a line through the middle of the formula.
#[derive(Default)]
struct Setting {
    width: f32,
    above: f32,
    below: f32,
    texts: Vec<(Pos2, Arc<Galley>)>,
    bars: Vec<Rect>,
    /// For screen readers.
    spoken: String,
}

impl Setting {
    fn place(&mut self, part: Self, at: Vec2) {
        self.width = self.width.max(at.x + part.width);
        self.above = self.above.max(part.above - at.y);
        self.below = self.below.max(part.below + at.y);
        self.texts.extend(part.texts.into_iter().map(|(corner, galley)| (corner + at, galley)));
        self.bars.extend(part.bars.into_iter().map(|bar| bar.translate(at)));
        self.spoken += &part.spoken;
    }
}

struct Compositor<'a> {
    ui: &'a Ui,
    source: Peekable<Chars<'a>>,
    depth: usize,
}

impl Compositor<'_> {
    fn text(&self, text: String, face: Face, size: f32) -> Setting {
        let galley = self.ui.painter().layout_no_wrap(text.clone(), face.sized(size), Color32::PLACEHOLDER);
        let half = galley.size().y / 2.0;
        Setting {
            width: galley.size().x,
            above: half,
            below: half,
            texts: vec![(pos2(0.0, -half), galley)],
            bars: Vec::new(),
            spoken: text,
        }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        std::iter::from_fn(|| self.source.next_if(|&next| wanted(next))).collect()
    }

    /// Up to the closing brace, or the end.
    fn row(&mut self, size: f32) -> Setting {
        let mut row = Setting::default();
        while self.source.next_if_eq(&'}').is_none() && self.source.peek().is_some() {
            let (part, shift) = match self.source.next_if(|next| matches!(next, '_' | '^')) {
                Some(sign) => (self.argument(SCRIPT * size), if sign == '_' { 0.28 } else { -0.34 } * size),
                None => (self.atom(size), 0.0),
            };
            row.place(part, vec2(row.width, shift));
        }
        row
    }

    /// Without braces, a script or half of a fraction is one number or one sign.
    fn argument(&mut self, size: f32) -> Setting {
        let text = match self.source.peek() {
            Some(next) if next.is_ascii_digit() => self.take_while(|next| next.is_ascii_digit()),
            _ => self.source.next_if(|&next| is_sign(next)).map(String::from).unwrap_or_default(),
        };
        if text.is_empty() { self.atom(size) } else { self.text(text, Face::Serif, size.max(SMALLEST)) }
    }

    fn atom(&mut self, size: f32) -> Setting {
        let size = size.max(SMALLEST);
        self.depth += 1;
        let atom = match self.source.next() {
            None => Setting::default(),
            Some('{') if self.depth < limits::NESTING => self.row(size),
            Some('\\') if self.depth < limits::NESTING => match &*self.take_while(|next| next.is_ascii_alphabetic()) {
                "frac" => self.fraction(0.92 * size),
                "text" if self.source.next_if_eq(&'{').is_some() => {
                    let words = self.take_while(|next| next != '}');
                    self.source.next();
                    self.text(words, Face::Serif, size)
                }
                name => self.text(name.into(), Face::Serif, size),
            },
            Some('-') => self.text("−".into(), Face::Serif, size),
            Some(letter) if letter.is_alphabetic() && letter != 'Δ' => self.text(letter.into(), Face::Italic, size),
            Some(first) => {
                let rest = self.take_while(is_sign);
                self.text(format!("{first}{rest}"), Face::Serif, size)
            }
        };
        self.depth -= 1;
        atom
    }

    fn fraction(&mut self, size: f32) -> Setting {
        let (top, bottom) = (self.argument(size), self.argument(size));
        let width = top.width.max(bottom.width) + 6.0;
        let spoken = format!("({}) / ({})", top.spoken, bottom.spoken);
        let bar = Rect::from_min_max(pos2(1.0, -0.5), pos2(width - 1.0, 0.5));
        let mut fraction = Setting { width, bars: vec![bar], ..Setting::default() };
        for (rise, part) in [(-top.below - 1.0, top), (bottom.above + 1.0, bottom)] {
            let at = vec2((width - part.width) / 2.0, rise);
            fraction.place(part, at);
        }
        Setting { spoken, ..fraction }
    }
}

/// Digits and spaces too: all that is set upright as it is typed.
fn is_sign(character: char) -> bool {
    !character.is_alphabetic() && !"{}\\_^-".contains(character)
}

fn set(ui: &Ui, source: &str, size: f32) -> Setting {
    Compositor { ui, source: source.chars().peekable(), depth: 0 }.row(size)
}

pub fn width(ui: &Ui, source: &str, size: f32) -> f32 {
    set(ui, source, size).width
}

/// Shrinks to fit the available width. A `height` of 0 stands for the formula's own.
pub fn show(ui: &mut Ui, source: &str, size: f32, height: f32) -> Response {
    let mut setting = set(ui, source, size);
    if setting.width > ui.available_width() {
        // Whole half points, so that the font atlas does not fill with sizes.
        setting = set(ui, source, (2.0 * size * ui.available_width() / setting.width).floor() / 2.0);
    }
    let half = setting.above.max(setting.below);
    let (rect, response) =
        ui.allocate_exact_size(vec2(setting.width, if height > 0.0 { height } else { 2.0 * half }), Sense::hover());
    let origin = rect.left_center().round().to_vec2();
    let colour = ui.visuals().text_color();
    for (corner, galley) in setting.texts {
        ui.painter().galley(corner + origin, galley, colour);
    }
    for bar in setting.bars {
        ui.painter().rect_filled(bar.translate(origin), 0.0, colour);
    }
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &setting.spoken));
    response
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_without_braces_ends_with_its_number() {
        let ctx = eframe::egui::Context::default();
        crate::app::style::install(&ctx);
        let mut output = ctx.run_ui(Default::default(), |ui| {
            for (bare, braced) in [("‖g_0‖ = 1", "‖g_{0}‖ = 1"), ("h^12 + 1", "h^{12} + 1"), ("y^* = 2", "y^{*} = 2")]
            {
                assert_eq!(width(ui, bare, 16.0), width(ui, braced, 16.0), "{bare}");
            }
        });
        output.textures_delta.clear();
    }
}
