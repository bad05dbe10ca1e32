//! Lessons as a PDF: one page for each slide, with its words, its formulas and its plots.

use std::fmt::Write;
use std::sync::Arc;

use crate::experiment::lesson::{Lesson, Slide};
use crate::experiment::views::View;
use crate::experiment::wording::blocks as paragraphs;
use crate::experiment::{Experiment, Theme};
use crate::figure::Colour;
use crate::figure::export::svg::{self, Drawing, escaped};
use crate::figure::export::{TextTable, pdf};
use crate::figure::formula::{self, Piece};
use crate::figure::request::Viewing;
use crate::figure::spotlight::Spotlight;
use crate::figure::typeface::{FAMILIES, Face};
use crate::figure::view::{self, Figures};
use crate::files::{Fault, FileError, Output};
use crate::flow::{Cancel, Grid};
use crate::study::run::recording::Run;
use crate::worker::Results;

const PAGE: [f64; 2] = [1024.0, 768.0];
const MARGIN: f64 = 32.0;
const TEXT: f64 = 20.0;
/// The plots' own type is 14 units high, and is enlarged by this for the back of a room.
const ENLARGED: f64 = 1.15;
const TABLE_ROWS: usize = 16;

/// What a slide shows, with its lights and its hidden curves still to be applied.
pub fn figures_of(
    (experiment, slide): &(Experiment, Slide),
    is_asking: bool,
    grid: &Arc<Grid>,
    results: &mut Results,
    cancel: &Cancel,
) -> Result<Figures, String> {
    if experiment.view == View::Paper {
        return Err("the Paper view cannot be a slide; `newton-flow paper --out DIR` writes its figures".into());
    }
    view::whole_figures(experiment, grid, Viewing::of_slide(slide, is_asking), results, |_| !cancel.requested())
}

/// Returns a warning for each name that a slide lights or hides, and that is not in its plots.
pub fn save(
    lessons: &[Experiment],
    output: &Output,
    results: &mut Results,
    cancel: &Cancel,
) -> Result<Vec<String>, FileError> {
    let refused = |cause: String| Fault::new(cause).in_file(output.path());
    let (mut pages, mut warnings) = (Vec::new(), Vec::new());
    for experiment in lessons {
        let lesson = experiment.lesson.as_ref().ok_or_else(|| refused("this experiment has no lesson".into()))?;
        let grid = experiment.clone().load()?.case.grid;
        let script = experiment.slides();
        for (index, staged @ (_, slide)) in script.iter().enumerate() {
            let place = format!("slide {} of \"{}\"", index + 1, lesson.title);
            let is_asking = index == 0 && lesson.asks();
            let shown = figures_of(staged, is_asking, &grid, results, cancel);
            if cancel.requested() {
                return Err(refused("the export was cancelled".into()));
            }
            let shown = shown.map_err(|cause| refused(format!("{place}: {cause}")))?;
            let spotlight = Spotlight { lights: slide.lights.clone(), hides: slide.hides.clone(), zoom: slide.zoom };
            for name in slide.lights.iter().filter(|name| !shown.drawn().any(|figure| Spotlight::finds(name, figure))) {
                warnings.push(format!("On {place}, `{name}` lights nothing."));
            }
            let mut page = Page::titled(&lesson.title, index + 1, script.len());
            page.words(lesson, slide, is_asking, shown.run.as_deref());
            page.figures(&shown, &spotlight);
            pages.push(page.finished());
        }
        results.close_the_case();
    }
    output.write(&pdf::pdf(&pages, 0.75 * PAGE[0]).map_err(|fault| fault.in_file(output.path()))?)?;
    Ok(warnings)
}

fn fill(colour: Colour) -> String {
    format!(r#"fill="{}""#, svg::hex(colour, Theme::Light))
}

struct Page {
    body: String,
    /// How far down it is filled.
    y: f64,
}

impl Page {
    fn titled(title: &str, number: usize, count: usize) -> Self {
        let mut page = Self { body: String::new(), y: 68.0 };
        page.text([MARGIN, 44.0], 21.0, &format!(r#"font-weight="600" {}"#, fill(Colour::Muted)), title);
        page.text(
            [PAGE[0] - MARGIN, 44.0],
            15.0,
            &format!(r#"text-anchor="end" {}"#, fill(Colour::Muted)),
            &format!("{number} of {count}"),
        );
        page
    }

    fn text(&mut self, [x, y]: [f64; 2], size: f64, style: &str, text: &str) {
        let _ = writeln!(
            self.body,
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" xml:space="preserve" {style}>{}</text>"#,
            escaped(text)
        );
    }

    fn paragraph(&mut self, text: &str, style: &str) {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines
                .last_mut()
                .filter(|line| Face::Regular.width(&format!("{line} {word}"), TEXT) < PAGE[0] - 2.0 * MARGIN)
            {
                Some(line) => *line += &format!(" {word}"),
                None => lines.push(word.into()),
            }
        }
        for line in lines {
            self.text([MARGIN, self.y + TEXT], TEXT, style, &line);
            self.y += 1.35 * TEXT;
        }
    }

    fn formula(&mut self, source: &str) {
        let setting = formula::set(source, 23.0, &formula::width_in_its_font);
        let [left, middle] = [(PAGE[0] - f64::from(setting.width)) / 2.0, self.y + 4.0 + f64::from(setting.above)];
        for Piece { text, face, size, at } in &setting.pieces {
            let style = if *face == Face::Italic {
                r#"font-family="serif" font-style="italic""#
            } else {
                r#"font-family="serif""#
            };
            self.text(
                [left + f64::from(at[0]), middle + f64::from(at[1] + 0.33 * size)],
                f64::from(*size),
                style,
                text,
            );
        }
        for &([x, y], length) in &setting.bars {
            let _ = writeln!(
                self.body,
                r#"<rect x="{}" y="{}" width="{length}" height="1.2"/>"#,
                left + f64::from(x),
                middle + f64::from(y)
            );
        }
        self.y = middle + f64::from(setting.below) + 4.0;
    }

    fn words(&mut self, lesson: &Lesson, slide: &Slide, is_asking: bool, run: Option<&Run>) {
        if slide.answers
            && let Some(answer) = lesson.right_answer(run)
        {
            self.paragraph(&format!("The answer: {answer}."), &fill(Colour::Good));
        }
        for text in paragraphs(&slide.say) {
            match text.strip_prefix('$') {
                Some(source) => self.formula(source.trim_end_matches('$').trim()),
                None => self.paragraph(&text, ""),
            }
        }
        if is_asking {
            for (letter, choice) in ('a'..).zip(&lesson.choices) {
                self.paragraph(&format!("({letter}) {choice}"), "");
            }
        }
    }

    fn figures(&mut self, shown: &Figures, spotlight: &Spotlight) {
        let count = shown.drawn().count() + usize::from(shown.table.is_some());
        let columns = if count <= 2 { count.max(1) } else { count.div_ceil(2) };
        let top = (self.y + 6.0).min(PAGE[1] - 260.0);
        let cell = [(PAGE[0] - MARGIN) / columns as f64, (PAGE[1] - top - 8.0) / count.div_ceil(columns).max(1) as f64];
        let corner = |index: usize| {
            [MARGIN / 2.0 + cell[0] * (index % columns) as f64, top + cell[1] * (index / columns) as f64]
        };
        for (index, figure) in shown.drawn().enumerate() {
            let room = if count > 2 { cell.map(|side| side * 1.15) } else { cell.map(|side| side / ENLARGED) };
            let drawing = svg::draw_within(&spotlight.on(figure.clone()), Theme::Light, room);
            let scale = (cell[0] / drawing.size[0]).min(cell[1] / drawing.size[1]);
            // Each plot has a clip of its own.
            let own = drawing
                .svg
                .replace(r#"id="plot""#, &format!(r#"id="plot{index}""#))
                .replace("#plot)", &format!("#plot{index})"));
            let [x, y] = corner(index);
            let _ = writeln!(self.body, r#"<g transform="translate({x} {y}) scale({scale})">{own}</g>"#);
        }
        if let Some(table) = &shown.table {
            self.table(table, corner(count - 1), cell[0] - MARGIN);
        }
    }

    fn table(&mut self, table: &TextTable, [left, top]: [f64; 2], width: f64) {
        let rows: Vec<&Vec<String>> = [&table.headings].into_iter().chain(table.rows.iter().take(TABLE_ROWS)).collect();
        let needed =
            |column: usize| rows.iter().map(|row| Face::Regular.width(&row[column], 1.0) + 1.2).fold(0.0, f64::max);
        let widths: Vec<f64> = (0..table.headings.len()).map(needed).collect();
        let size = (width / widths.iter().sum::<f64>()).min(18.0);
        for (line, row) in rows.iter().enumerate() {
            let mut x = left;
            for (cell, width) in row.iter().zip(&widths) {
                x += width * size;
                self.text(
                    [x, top + 50.0 + 1.6 * size * line as f64],
                    size,
                    &format!(r#"text-anchor="end" {}"#, fill(if line == 0 { Colour::Muted } else { Colour::Text })),
                    cell,
                );
            }
        }
    }

    fn finished(self) -> Drawing {
        let [width, height] = PAGE;
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="{FAMILIES}" {}>{}</svg>"#,
            fill(Colour::Text),
            self.body
        );
        Drawing { svg, size: PAGE }
    }
}
