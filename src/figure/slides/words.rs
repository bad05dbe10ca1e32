//! Sets the words of a slide, in the largest type in which they fit.

use super::layout::Area;
use super::prose::Type;
use crate::experiment::Experiment;
use crate::experiment::lesson::{Control, Lesson, Slide};
use crate::experiment::views::View;
use crate::experiment::wording::{Paragraph, Span, paragraphs, spans};
use crate::figure::Colour;
use crate::figure::formula::{self, Measure, Setting};
use crate::figure::look::size::{CLAIM, SLIDE_TEXT};
use crate::figure::run::headline::name;
use crate::figure::run::traces::RunKey;
use crate::figure::spotlight::Spotlight;
use crate::figure::typeface::Face;
use crate::formatting::typeset;
use crate::solver::Key;

/// The room at the foot of the column for one control, or for the field of an answer.
pub const CONTROL_HEIGHT: f32 = 62.0;

/// All that a slide says.
pub struct Words<'a> {
    pub lesson: &'a Lesson,
    pub slide: &'a Slide,
    pub is_asking: bool,
    /// On the slide that gives it.
    pub answer: Option<String>,
    /// They take the place of a legend.
    pub runs: &'a [RunKey],
}

pub struct Block {
    /// It hangs below this place.
    pub corner: [f32; 2],
    pub setting: Setting,
    pub colour: Colour,
    /// The number of the answer that it offers, from 1.
    pub choice: Option<usize>,
}

#[derive(Default)]
pub struct Blocks {
    pub list: Vec<Block>,
    /// Even the smallest type was too large. What did not fit is left out.
    pub overflows: bool,
}

/// The first size in which they fit.
fn fitted(sizes: &[f32], area: Area, set: impl Fn(f32) -> Vec<Block>) -> Blocks {
    let bottom = area.corner[1] + area.size[1];
    let fits = |block: &Block| block.corner[1] + block.setting.below <= bottom && block.setting.width <= area.size[0];
    let mut list = Vec::new();
    for &size in sizes {
        list = set(size);
        if list.iter().all(fits) {
            return Blocks { list, overflows: false };
        }
    }
    for Block { corner, setting, .. } in &mut list {
        setting.pieces.retain(|piece| corner[1] + piece.at[1] + piece.size / 2.0 <= bottom);
        setting.bars.retain(|(at, _)| corner[1] + at[1] <= bottom);
    }
    Blocks { list, overflows: true }
}

impl Words<'_> {
    pub fn headline(&self, area: Area, measure: Measure) -> Blocks {
        let text = spans(if self.slide.claim.trim().is_empty() { &self.lesson.title } else { &self.slide.claim });
        fitted(&CLAIM, area, |size| {
            let setting = Type { face: Face::Bold, size, measure }.paragraph(&text, area.size[0]);
            let corner = [area.corner[0], area.corner[1] + ((area.size[1] - setting.below) / 2.0).max(0.0)];
            vec![Block { corner, setting, colour: Colour::Text, choice: None }]
        })
    }

    /// At the foot of the column.
    pub fn room_for_controls(&self) -> f32 {
        let of_control = |control: &Control| match control {
            Control::Distortion => 2.0,
            Control::Suggest => 0.0,
            Control::Setting(_) | Control::Qss1Dq => 1.0,
        };
        let field = f32::from(self.is_asking && self.lesson.number.is_some());
        CONTROL_HEIGHT * (field + self.slide.controls.iter().map(of_control).sum::<f32>())
    }

    pub fn column(&self, mut area: Area, measure: Measure) -> Blocks {
        area.size[1] -= self.room_for_controls();
        fitted(&SLIDE_TEXT, area, |size| {
            let (mut blocks, mut top) = (Vec::new(), area.corner[1]);
            let mut add = |setting: Setting, colour, choice, gap: f32| {
                top += if blocks.is_empty() { 0.0 } else { gap * size };
                let corner = [area.corner[0], top];
                top += setting.below;
                blocks.push(Block { corner, setting, colour, choice });
            };
            let text = |face, size, spans: &[Span]| Type { face, size, measure }.paragraph(spans, area.size[0]);
            if let Some(answer) = &self.answer {
                add(text(Face::Bold, size, &spans(answer)), Colour::Good, None, 0.0);
            }
            for paragraph in paragraphs(&self.slide.say) {
                let setting = match paragraph {
                    Paragraph::Text(spans) => text(Face::Regular, size, &spans),
                    Paragraph::Formula(source) => hung(formula::set_within(&source, size + 2.0, area.size[0], measure)),
                };
                add(setting, Colour::Text, None, 0.7);
            }
            let choices = ('a'..).zip(&self.lesson.choices).filter(|_| self.is_asking);
            for (number, (letter, choice)) in (1..).zip(choices) {
                let choice = spans(&format!("({letter}) {choice}"));
                add(text(Face::Regular, size, &choice), Colour::Text, Some(number), 0.7);
            }
            let spotlight = Spotlight::of(self.slide);
            for (index, run) in self.runs.iter().filter(|run| !spotlight.hides(&run.name)).enumerate() {
                let fate = if self.is_asking { String::new() } else { run.fate.predicate(false) };
                let words = [Span::Words(format!("{} {fate}", name(run)))];
                add(text(Face::Bold, size - 2.0, &words), run.colour, None, if index == 0 { 1.3 } else { 0.4 });
            }
            blocks
        })
    }
}

/// With its top, and not its middle, at the origin.
fn hung(formula: Setting) -> Setting {
    let (mut hung, rise) = (Setting::default(), formula.above);
    hung.place(formula, [0.0, rise]);
    hung
}

/// Whether the column names the runs, so that the plots need no legend for them.
pub fn names_the_runs(experiment: &Experiment) -> bool {
    experiment.view == View::Explore && !experiment.shows_only_a_model()
}

/// For the foot of a slide: which problem its picture shows.
pub fn subject(experiment: &Experiment) -> String {
    let mut parts = vec![experiment.case.short_name()];
    let is_swept =
        |key: Key| experiment.view == View::Tune && experiment.tune.over.iter().any(|range| range.parameter == key);
    for key in [Key::Alpha, Key::LoadScale].into_iter().filter(|&key| !is_swept(key)) {
        let value = experiment.settings.number(key);
        parts.extend((value != 1.0).then(|| format!("{} = {}", key.noun(), typeset(value))));
    }
    if experiment.is_on_no_grid() { String::new() } else { parts.join(", ") }
}
