//! Lessons as a PDF: one page for each slide, with its words, its formulas and its plots.

use std::fmt::Write;
use std::sync::Arc;

use super::layout::{Area, Layout, Shape};
use super::words::{Block, Words, names_the_runs, subject};
use super::{place, too_long};
use crate::experiment::grid_options::GridPage;
use crate::experiment::lesson::Slide;
use crate::experiment::views::{Plot, View};
use crate::experiment::{Experiment, Theme};
use crate::figure::export::svg::{self, Drawing, escaped};
use crate::figure::export::{TextTable, pdf};
use crate::figure::formula::{Piece, width_in_its_font};
use crate::figure::look::size::{PROJECTED, SMALL};
use crate::figure::request::Viewing;
use crate::figure::spotlight::Spotlight;
use crate::figure::typeface::{FAMILIES, Face};
use crate::figure::view::{self, Figures};
use crate::figure::{Colour, Figure};
use crate::files::{Fault, FileError, Output};
use crate::flow::{Cancel, Grid};
use crate::formatting::count;
use crate::worker::Results;

/// The plots' own type is enlarged by this for the back of a room.
const ENLARGED: f64 = 1.15;
const TABLE_ROWS: usize = 18;

/// What a slide shows, with its lights and its hidden curves still to be applied.
pub fn figures_of(
    (experiment, slide): &(Experiment, Slide),
    is_asking: bool,
    grid: &Arc<Grid>,
    results: &mut Results,
    cancel: &Cancel,
) -> Result<Figures, String> {
    if experiment.view == View::Paper && experiment.paper.figures.is_empty() {
        return Err(
            "a slide of the Paper view must choose its figures, as in `paper.figures = [\"1a\", \"1b\"]`".into()
        );
    }
    view::whole_figures(experiment, grid, Viewing::of_slide(slide, is_asking), results, |_| !cancel.requested())
}

/// Returns a warning for each thing that a page does not show as its lesson has it.
pub fn save(
    lessons: &[Experiment],
    shape: Shape,
    output: &Output,
    results: &mut Results,
    cancel: &Cancel,
) -> Result<Vec<String>, FileError> {
    let refused = |cause: String| Fault::new(cause).in_file(output.path());
    let (layout, mut pages, mut warnings) = (Layout::of(shape.size()), Vec::new(), Vec::new());
    for experiment in lessons {
        let lesson = experiment.lesson.as_ref().ok_or_else(|| refused("this experiment has no lesson".into()))?;
        let opened = experiment.clone().load()?;
        warnings.extend(opened.warnings);
        let mut slides = opened.experiment.slides();
        for refusal in
            slides.iter_mut().flat_map(|(shown, _)| shown.keep_the_edits_that_fit(opened.case.grid.case_as_read()))
        {
            warnings.extend(Some(refusal).filter(|refusal| !warnings.contains(refusal)));
        }
        for (index, staged @ (experiment, slide)) in slides.iter().enumerate() {
            let (place, is_asking) = (place(index, &lesson.title), index == 0 && lesson.asks());
            let shown = figures_of(staged, is_asking, &opened.case.grid, results, cancel);
            if cancel.requested() {
                return Err(refused("the export was cancelled".into()));
            }
            let shown = shown.map_err(|cause| refused(format!("{place}: {cause}")))?;
            warnings.extend(omissions(staged, &shown).iter().map(|words| format!("On {place}, {words}.")));
            let answer = lesson.right_answer(shown.run.as_deref()).filter(|_| slide.answers);
            let answer = answer.map(|answer| format!("The answer: {answer}."));
            let runs = if names_the_runs(experiment) { &shown.legend[..] } else { &[] };
            let words = Words { lesson, slide, is_asking, answer, runs };
            let mut page = Page::default();
            for (part, blocks) in [
                ("headline", words.headline(layout.headline, &width_in_its_font)),
                ("text", words.column(layout.column, &width_in_its_font)),
            ] {
                warnings.extend(blocks.overflows.then(|| too_long(part, index, &lesson.title)));
                for block in &blocks.list {
                    page.block(block);
                }
            }
            let lit = |figure: &Figure| {
                let mut figure = Spotlight::of(slide).on(figure.clone());
                for series in figure.series.iter_mut().filter(|series| runs.iter().any(|run| run.name == series.name)) {
                    series.in_legend = false;
                }
                figure
            };
            page.picture(&shown.drawn().map(lit).collect::<Vec<_>>(), shown.table.as_ref(), layout.picture);
            page.footer(&subject(experiment), pages.len() + 1, layout.footer);
            pages.push(page.finished(shape));
        }
        results.close_the_case();
    }
    warnings.extend(crate::figure::export::lacking_letters(&pages));
    output
        .write(&pdf::pdf(&pages, 0.75 * f64::from(shape.size()[0])).map_err(|fault| fault.in_file(output.path()))?)?;
    Ok(warnings)
}

fn omissions((experiment, slide): &(Experiment, Slide), shown: &Figures) -> Vec<String> {
    let is_unlit = |name: &&String| !shown.drawn().any(|figure| Spotlight::finds(name, figure));
    let mut all: Vec<String> =
        slide.lights.iter().filter(is_unlit).map(|name| format!("`{name}` lights nothing")).collect();
    if experiment.view == View::Explore && experiment.explore.plots.contains(&Plot::Buses) {
        all.push("the table of buses is left out of the PDF".into());
    }
    if experiment.view == View::Grid && experiment.grid.page != GridPage::Map && shown.run.is_some() {
        all.push("the PDF shows the map in place of the grid's tables".into());
    }
    if let Some(table) = shown.table.as_ref().filter(|table| table.rows.len() > TABLE_ROWS) {
        all.push(format!("the table has {}, and the PDF shows the first {TABLE_ROWS}", count(table.rows.len(), "row")));
    }
    all
}

fn fill(colour: Colour) -> String {
    format!(r#"fill="{}""#, svg::hex(colour, Theme::Light))
}

#[derive(Default)]
struct Page(String);

impl Page {
    /// By the middle of its height.
    fn text(&mut self, [x, y]: [f32; 2], size: f32, style: &str, text: &str) {
        let (y, text) = (y + 0.35 * size, escaped(text));
        let _ = writeln!(
            self.0,
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" xml:space="preserve" {style}>{text}</text>"#
        );
    }

    fn block(&mut self, Block { corner: [left, top], setting, colour, .. }: &Block) {
        let fill = fill(*colour);
        for Piece { text, face, size, at } in &setting.pieces {
            let font = match face {
                Face::Italic => r#"font-family="serif" font-style="italic""#,
                Face::Serif => r#"font-family="serif""#,
                Face::Bold => r#"font-weight="600""#,
                Face::Regular | Face::Spare => "",
            };
            self.text([left + at[0], top + at[1]], *size, &format!("{font} {fill}"), text);
        }
        for ([x, y], length) in &setting.bars {
            let _ = writeln!(
                self.0,
                r#"<rect x="{}" y="{}" width="{length}" height="1.1" {fill}/>"#,
                left + x,
                top + y - 0.5
            );
        }
    }

    fn footer(&mut self, subject: &str, number: usize, Area { corner, size }: Area) {
        let (middle, muted) = (corner[1] + size[1] / 2.0, fill(Colour::Muted));
        self.text([corner[0], middle], SMALL, &muted, subject);
        self.text([corner[0] + size[0], middle], SMALL, &format!(r#"text-anchor="end" {muted}"#), &number.to_string());
    }

    fn picture(&mut self, figures: &[Figure], table: Option<&TextTable>, mut area: Area) {
        let count = figures.len();
        if let Some(table) = table {
            let needed = (table.rows.len() + 1) as f32 * 1.55 * PROJECTED;
            let height = if count == 0 { area.size[1] } else { needed.min(area.size[1] / 2.0) };
            area.size[1] -= height;
            self.table(
                table,
                Area { corner: [area.corner[0], area.corner[1] + area.size[1]], size: [area.size[0], height] },
            );
        }
        let is_stacked = count == 2 && area.size[0] < 1.25 * area.size[1];
        let columns = if is_stacked { 1 } else { count.div_ceil(if count > 2 { 2 } else { 1 }).max(1) };
        let size = [area.size[0] / columns as f32, area.size[1] / count.div_ceil(columns).max(1) as f32];
        let cell = |index: usize| {
            let place = [index % columns, index / columns];
            Area { corner: [0, 1].map(|i| area.corner[i] + size[i] * place[i] as f32), size }
        };
        for (index, figure) in figures.iter().enumerate() {
            // A drawing has a margin of its own, at its left and at its top.
            let (size, [x, y]) = (size.map(f64::from), cell(index).corner.map(|at| at - 12.0));
            let enlarged = [ENLARGED, 1.0, 0.8][count.min(3) - 1];
            let drawing = svg::draw_within(figure, Theme::Light, size.map(|side| side / enlarged));
            let scale = (size[0] / drawing.size[0]).min(size[1] / drawing.size[1]);
            // Each plot has a clip of its own.
            let own = drawing
                .svg
                .replace(r#"id="plot""#, &format!(r#"id="plot{index}""#))
                .replace("#plot)", &format!("#plot{index})"));
            // Its white ground must not cover the words.
            self.0.insert_str(0, &format!(r#"<g transform="translate({x} {y}) scale({scale})">{own}</g>"#));
        }
    }

    fn table(&mut self, table: &TextTable, Area { corner, size: room }: Area) {
        let rows: Vec<&Vec<String>> = [&table.headings].into_iter().chain(table.rows.iter().take(TABLE_ROWS)).collect();
        let needed =
            |column: usize| rows.iter().map(|row| Face::Regular.width(&row[column], 1.0) + 1.4).fold(0.0, f64::max);
        let widths: Vec<f32> = (0..table.headings.len()).map(|column| needed(column) as f32).collect();
        let size = (room[0] / widths.iter().sum::<f32>()).min(room[1] / rows.len() as f32 / 1.55).min(PROJECTED + 4.0);
        for (line, row) in rows.iter().enumerate() {
            let style = format!(r#"text-anchor="end" {}"#, fill(if line == 0 { Colour::Muted } else { Colour::Text }));
            let mut x = corner[0] - 1.4 * size;
            for (cell, width) in row.iter().zip(&widths) {
                x += width * size;
                self.text([x, corner[1] + 1.55 * size * (line as f32 + 0.5)], size, &style, cell);
            }
        }
    }

    fn finished(self, shape: Shape) -> Drawing {
        let size @ [width, height] = shape.size().map(f64::from);
        let start = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}""#);
        Drawing { svg: format!(r#"{start} font-family="{FAMILIES}">{}</svg>"#, self.0), size }
    }
}
