//! What `newton-flow sweep` prints.

use std::io::{self, Write};

use serde::Serialize;

use super::output::{Origin, Runs, write_json, write_table};
use super::plan::{finished, names, reports};
use crate::figure::export;
use crate::figure::tuning::names::labels;
use crate::figure::tuning::tables;
use crate::formatting::NAMED_BUSES;
use crate::solver::Key;
use crate::study::run::summary::{Cost, Excluded, Outcome, Summary};
use crate::study::tuning::comparison::{Comparison, Part, Problem};
use crate::study::tuning::scores::{Score, Scores};
use crate::study::tuning::suggestion::{NoSuggestion, Suggestion};

pub struct Report<'a> {
    pub comparison: &'a Comparison,
    pub scores: Scores,
    pub cost: Cost,
    pub suggestion: Result<Suggestion, NoSuggestion>,
}

#[derive(Serialize)]
struct Counts {
    problems: usize,
    solved: usize,
    common_problems: usize,
    mean_cost: Option<f64>,
}

impl From<Score> for Counts {
    fn from(score: Score) -> Self {
        Self {
            problems: score.problems,
            solved: score.solved,
            common_problems: score.common,
            mean_cost: score.mean_cost(),
        }
    }
}

#[derive(Serialize)]
struct OnAGrid<'a> {
    case: &'a str,
    #[serde(flatten)]
    counts: Counts,
}

#[derive(Serialize)]
struct OfARun<'a> {
    name: &'a str,
    #[serde(flatten)]
    counts: Counts,
    by_case: Vec<OnAGrid<'a>>,
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    runs: Runs<'a>,
    cost: Cost,
    summary: Vec<OfARun<'a>>,
}

impl Report<'_> {
    pub fn write_json(&self, out: &mut dyn Write, case: String) -> io::Result<()> {
        let (names, mut summary) = (names(self.comparison.sweep()), Vec::new());
        for (rival, name) in names.iter().enumerate() {
            let grids = self.comparison.parts.iter().zip(&self.scores.by_grid);
            let by_case =
                grids.map(|(part, scores)| OnAGrid { case: &part.case, counts: scores[rival].into() }).collect();
            summary.push(OfARun { name, counts: self.scores.pooled[rival].into(), by_case });
        }
        let suggestion = self.suggestion.clone().ok();
        let runs = Runs { origin: Origin::of(case), runs: reports(self.comparison, &names), suggestion };
        write_json(out, &Json { runs, cost: self.cost, summary })
    }

    pub fn write_overview(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { comparison, scores, cost, .. } = self;
        let table = tables::summary(comparison, scores, *cost);
        write_table(
            out,
            &table.headings.iter().map(String::as_str).collect::<Vec<_>>(),
            &[0, 1],
            table.rows.into_iter(),
        )?;
        if comparison.rivals() > 1 {
            writeln!(out, "Every run meets the same problems. {}", tables::COMMON)?;
        }
        self.write_failures(out)?;
        let contested = scores
            .hardest
            .iter()
            .take_while(|&&problem| comparison.runs(problem).iter().flatten().any(|run| !run.solved()));
        self.write_problems(out, "Solved by only some runs, the hardest first", contested.copied().collect())?;
        self.write_problems(out, "Solved by no run", scores.unsolved.clone())?;
        for reason in [Excluded::SplitsTheGrid, Excluded::NoSolution] {
            let problems = scores.left_out.iter().filter(|entry| entry.1 == reason).map(|entry| entry.0).collect();
            self.write_problems(out, &format!("Not counted ({})", reason.label()), problems)?;
        }
        match &self.suggestion {
            Ok(found) => writeln!(out, "\n{}: {}", labels(comparison.sweep())[found.rival].0, found.sentence()),
            Err(NoSuggestion::NotSwept | NoSuggestion::Unused) => Ok(()),
            Err(why) => writeln!(out, "\n{why}"),
        }
    }

    /// How the runs ended that did not solve their problems.
    fn write_failures(&self, out: &mut dyn Write) -> io::Result<()> {
        let comparison = self.comparison;
        let ending = |run: &Summary| if run.given_up { "given up" } else { run.outcome().label() };
        let has_failed = |run: &&Summary| run.excluded.is_none() && !run.solved();
        let mut endings: Vec<&str> = Outcome::FAILURES.map(Outcome::label).into_iter().chain(["given up"]).collect();
        endings.retain(|&words| comparison.finished().filter(has_failed).any(|run| ending(run) == words));
        if endings.is_empty() {
            return Ok(());
        }
        let row = |(rival, (name, _)): (usize, (String, _))| {
            let failed = comparison.problems().filter_map(|problem| comparison.run(problem, rival)).filter(has_failed);
            let counts =
                endings.iter().map(|&words| failed.clone().filter(|run| ending(run) == words).count().to_string());
            [name].into_iter().chain(counts).collect()
        };
        let rows: Vec<Vec<String>> = labels(comparison.sweep()).into_iter().enumerate().map(row).collect();
        writeln!(out)?;
        write_table(out, &[&["failures"], &endings[..]].concat(), &[0], rows.into_iter())
    }

    fn write_problems(&self, out: &mut dyn Write, title: &str, problems: Vec<Problem>) -> io::Result<()> {
        if !problems.is_empty() {
            writeln!(out, "\n{title}: {}", problems.len())?;
        }
        for &problem in problems.iter().take(NAMED_BUSES) {
            writeln!(out, "  {}", self.comparison.label(problem, None))?;
        }
        if problems.len() > NAMED_BUSES { writeln!(out, "  and {} more", problems.len() - NAMED_BUSES) } else { Ok(()) }
    }
}

pub fn write_runs(out: &mut dyn Write, parts: &[Part]) -> io::Result<()> {
    let headings = "method alpha dq h_max h load_scale outcome iterations inner_iterations factorizations mismatch seconds noise seed acceleration \
        name start outage excluded command case version";
    let names = names(&parts[0].swept.sweep);
    let row = |(part, index, run): (&Part, usize, Summary)| {
        let mut row = vec![run.method.to_string()];
        row.extend([run.alpha, run.dq, run.h_max, run.h, run.load_scale].map(|value| value.to_string()));
        row.push(if run.given_up { "given up" } else { run.outcome().label() }.into());
        row.extend([run.iterations, run.inner_iterations, run.factorizations].map(|count| count.to_string()));
        row.extend(
            [run.mismatch, run.seconds]
                .map(|value| if value.is_finite() { format!("{value:.3e}") } else { String::new() }),
        );
        row.extend([run.noise.to_string(), run.seed.to_string(), run.acceleration.to_string()]);
        let sweep = &part.swept.sweep;
        let settings = sweep.settings(index);
        let outage = sweep.outage_axis().map(|axis| sweep.ranges[axis].label(sweep.index_in(axis, index)));
        row.extend([
            names[index / sweep.cells()].clone(),
            Key::StartFrom.text(&settings).unwrap_or(settings.start.to_string()),
            outage.unwrap_or_default(),
            run.excluded.map_or("", Excluded::label).into(),
            part.command(&settings),
            part.case.clone(),
            env!("CARGO_PKG_VERSION").into(),
        ]);
        row
    };
    export::write_csv(out, &headings.split_whitespace().collect::<Vec<_>>(), finished(parts).map(row))
}
