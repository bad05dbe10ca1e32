//! The paper's tables beside ours, with a verdict on each row.

use super::paper::{ALPHAS, Part, Reproduction};
use super::published::{self, Column, Counts, READINGS, TABLE_II, TABLE_III, TABLE_IV};
use crate::formatting::{count, duration, number, significant};
use crate::solver::{Method, Settings};
use crate::study::exact_flow::limit::AlphaLimit;
use crate::study::run::summary::Summary;

pub const AGREES: &str = "agrees";
/// Counts agree within this part of the paper's, or within one step.
const NEAR_COUNT: f64 = 0.1;
/// Shares agree within so many percentage points, or within the spacing of the starts.
const NEAR_SHARE: f64 = 4.0;
const RK4_IS_OPEN: &str = "differs: the paper does not give the constants of its step rule";

pub struct Table {
    pub name: &'static str,
    pub title: String,
    pub headings: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
    /// How to read it.
    note: &'static str,
    /// When a row agrees with the paper.
    agreement: &'static str,
}

impl Table {
    /// Only the paper's own problem is judged, once it has been computed.
    pub fn has_verdicts(&self) -> bool {
        let has_verdict = |row: &Vec<String>| row.last().is_some_and(|cell| !cell.is_empty());
        self.headings.last() == Some(&"verdict") && self.rows.iter().any(has_verdict)
    }

    pub fn note(&self) -> String {
        if self.has_verdicts() { format!("{} {}", self.note, self.agreement) } else { self.note.into() }
    }
}

/// Before anything is computed, they have only the paper's columns.
pub fn tables(ours: Option<&Reproduction>) -> [Table; 4] {
    let of_counts = |name, title: &str, start: usize, column: &Column| Table {
        name,
        title: title.into(),
        headings: &["method", "steps (inner)", "paper", "time", "paper", "verdict"],
        rows: Method::PAPER
            .iter()
            .zip(column)
            .map(|(&method, &paper)| row_of_counts(ours, start, method, paper))
            .collect(),
        note: "The paper's times are from its own hardware.",
        agreement: "A count agrees if it is within 10 % of the paper's, or within one step.",
    };
    [
        of_counts("table2", "Table II: from the base case, α = 1", 0, &TABLE_II),
        of_counts("table3", "Table III: from a poor start, α = 1.35", 1, &TABLE_III),
        shares(ours),
        open_choices(ours),
    ]
}

fn summary(ours: Option<&Reproduction>, part: Part, method: Method) -> Option<Summary> {
    ours?.runs(part, &[method]).first()?.summary()
}

fn written(steps: usize, inner: Option<usize>) -> String {
    inner.map_or(steps.to_string(), |inner| format!("{steps} ({inner})"))
}

fn our_counts(run: Option<Summary>) -> String {
    match run {
        Some(run) if run.solved() => written(
            run.iterations,
            matches!(run.method, Method::BemJ | Method::BemJQss).then_some(run.inner_iterations),
        ),
        Some(run) => run.outcome().label().into(),
        None => String::new(),
    }
}

fn their_counts(paper: Option<Counts>) -> String {
    paper.map_or("diverges".into(), |paper| written(paper.steps, paper.inner))
}

fn label(ours: Option<&Reproduction>, method: Method) -> String {
    ours.map_or(Settings::new(method), |ours| ours.base.with_method(method)).label().into()
}

fn row_of_counts(ours: Option<&Reproduction>, start: usize, method: Method, paper: Option<Counts>) -> Vec<String> {
    let run = summary(ours, Part::STARTS[start], method);
    let readings = READINGS.iter().enumerate().filter(|(_, reading)| reading.method == method);
    let others = readings
        .filter_map(|(index, reading)| Some((reading.words, summary(ours, Part::Reading(index, start), method)?)));
    let judged = run.filter(|_| ours.is_some_and(Reproduction::is_the_papers_problem));
    vec![
        label(ours, method),
        our_counts(run),
        their_counts(paper),
        run.filter(Summary::solved).map_or(String::new(), |run| duration(run.seconds)),
        paper.map_or(String::new(), |paper| format!("{} s", paper.seconds)),
        judged.map_or(String::new(), |run| verdict(run, paper, others)),
    ]
}

/// `others` are the runs of other readings of the paper, each with its words.
fn verdict<'a>(run: Summary, paper: Option<Counts>, others: impl Iterator<Item = (&'a str, Summary)>) -> String {
    let is_near =
        |ours: usize, theirs: usize| ours.abs_diff(theirs) as f64 <= (NEAR_COUNT * theirs as f64).round().max(1.0);
    let Some(paper) = paper else {
        let limit = 1.0 + published::of(&TABLE_IV, run.method).unwrap_or(0.0) / 100.0;
        return match run.method {
            _ if !run.solved() => AGREES.into(),
            _ if limit > run.alpha => {
                format!(
                    "differs: the paper's own Table IV suggests that it converges up to α = {}",
                    significant(limit, 4)
                )
            }
            Method::Rk4 => RK4_IS_OPEN.into(),
            _ => "differs".into(),
        };
    };
    if run.solved() && is_near(run.iterations, paper.steps) {
        return match paper.inner {
            Some(inner) if !is_near(run.inner_iterations, inner) => {
                "differs in the inner iterations: the paper does not say when they end".into()
            }
            _ => AGREES.into(),
        };
    }
    let distance = |run: &Summary| {
        let inner = paper.inner.map_or(0.0, |inner| run.inner_iterations.abs_diff(inner) as f64 / inner as f64);
        run.iterations.abs_diff(paper.steps) as f64 / paper.steps as f64 + inner
    };
    let nearer = others.filter(|(_, other)| other.solved() && distance(other) < distance(&run));
    match nearer.min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1))) {
        Some((words, other)) => format!("differs: with {words}, it takes {}", our_counts(Some(other))),
        None => "differs".into(),
    }
}

fn percent(share: Option<f64>) -> String {
    share.map_or(String::new(), |share| format!("{share:.2} %"))
}

fn shares(ours: Option<&Reproduction>) -> Table {
    let theirs = |method| published::of(&TABLE_IV, method);
    let mut table = Table {
        name: "table4",
        title: "Table IV: the share of α in (1, 2] that converges".into(),
        headings: &["method", "converged", "paper", "other solutions", "of the flow's", "verdict"],
        rows: Vec::new(),
        note: "Each limit of α is found by bisection among the paper's 500 values. That assumes that a method converges \
               for every α below its limit, and for none above it.",
        agreement: "A share agrees within 4 percentage points.",
    };
    let blank = String::new;
    let Some(ours) = ours else {
        let row = |method| vec![label(None, method), blank(), percent(theirs(method)), blank(), blank(), blank()];
        return Table { rows: Method::PAPER.map(row).into(), ..table };
    };
    let spacing = 100.0 / ours.robustness.sweep.ranges[0].count as f64;
    if !ours.bisects {
        let sampled = ours.robustness.by_configuration().map(|(_, cells)| cells.iter().flatten().count()).min();
        table.title = format!("Table IV: {} of α in (1, 2]", count(sampled.unwrap_or(0), "value"));
        table.note = "The values are evenly spaced.";
        table.agreement = "A share agrees within 4 percentage points, or within the spacing of these values.";
    }
    let flow = ours.share_of_the_flow();
    for (settings, cells) in ours.robustness.by_configuration() {
        let (method, own) = (settings.method, ours.share(cells));
        let is_judged = ours.is_the_papers_problem() && (ours.bisects || cells.iter().all(Option::is_some));
        let verdict = match (own.zip(theirs(method)).filter(|_| is_judged), method) {
            (None, _) => "",
            (Some((own, theirs)), _) if (own - theirs).abs() <= NEAR_SHARE.max(spacing) => AGREES,
            (_, Method::Rk4) => RK4_IS_OPEN,
            (_, Method::BemJ | Method::BemJQss) => {
                "differs: we halve a step that fails, and the paper gives no rule for that"
            }
            _ => "differs",
        };
        table.rows.push(vec![
            settings.label().into(),
            percent(own),
            percent(theirs(method)),
            cells.iter().flatten().filter(|run| run.other_solution).count().to_string(),
            percent(flow.zip(own).filter(|(flow, _)| *flow > 0.0).map(|(flow, own)| 100.0 * own / flow)),
            verdict.into(),
        ]);
    }
    let name = match ours.limit {
        Some(AlphaLimit::At(alpha)) => format!("The flow (α ≤ {})", number(alpha)),
        _ => "The flow".into(),
    };
    table.rows.extend(flow.map(|_| vec![name, percent(flow), blank(), blank(), blank(), blank()]));
    table
}

fn open_choices(ours: Option<&Reproduction>) -> Table {
    let mut rows = Vec::new();
    for (index, reading) in READINGS.iter().enumerate() {
        let method = reading.method;
        let row = |words: &str, part: &dyn Fn(usize) -> Part| {
            let mut row = vec![label(ours, method), words.to_owned()];
            for (start, column) in (0..ALPHAS.len()).zip([&TABLE_II, &TABLE_III]) {
                row.extend([
                    our_counts(summary(ours, part(start), method)),
                    their_counts(published::of(column, method).flatten()),
                ]);
            }
            row
        };
        if READINGS[..index].iter().all(|earlier| earlier.method != method) {
            rows.push(row("our choices", &|start| Part::STARTS[start]));
        }
        rows.push(row(reading.words, &|start| Part::Reading(index, start)));
    }
    Table {
        name: "open-choices",
        title: "What the paper leaves open".into(),
        headings: &["method", "with", "α = 1", "paper", "α = 1.35", "paper"],
        rows,
        note: "These rows show how far an unstated choice moves a count. None is known to be the authors'.",
        agreement: "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::batch::pool::SolverPool;
    use crate::testing::{grid, run, settings};

    fn reproduced(samples: Option<usize>) -> Reproduction {
        let methods = [Method::Fem, Method::BemJ1Qss, Method::Fdpf];
        let mut paper = Reproduction::new(&grid("case300"), &Settings::default(), &methods, samples).unwrap();
        paper.clone().solve(&SolverPool::on_every_core(&Default::default()), |progress| paper.apply(progress));
        paper
    }

    #[test]
    fn bisection_finds_the_share_of_all_500_starts_in_nine_runs() {
        let [bisected, sampled] = [None, Some(500)].map(reproduced);
        let shares = |paper| Vec::from_iter(shares(Some(paper)).rows.into_iter().map(|row| row[..2].to_vec()));
        assert_eq!(shares(&bisected), shares(&sampled));
        assert!(bisected.robustness.done <= 3 * 9 && bisected.progress()[0] == bisected.progress()[1]);
        // The paper says nothing about this grid.
        assert!(tables(Some(&bisected))[..3].iter().flat_map(|table| &table.rows).all(|row| row[5].is_empty()));
    }

    #[test]
    fn a_verdict_names_the_reading_that_comes_nearest() {
        let large = grid("case_ACTIVSg70k");
        let solved = |keys: &str| run(&large, &settings(keys)).summary().unwrap();
        let (newton, damped) = (solved("method = 'fem'"), solved("method = 'fem', h = 0.5"));
        assert_eq!(
            verdict(newton, TABLE_II[0], [("damping", damped)].into_iter()),
            "differs: with damping, it takes 24"
        );
        assert_eq!(verdict(damped, TABLE_II[0], [("none", newton)].into_iter()), AGREES);
        assert!(verdict(Summary { alpha: 1.35, ..newton }, None, [].into_iter()).ends_with("α = 1.398"));
    }
}
