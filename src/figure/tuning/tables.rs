//! A comparison in words and in tables.

use super::names::labels;
use crate::figure::export::TextTable;
use crate::formatting::{count, fixed, grouped, number, percent, shortened};
use crate::solver::Choice;
use crate::study::run::summary::{Cost, Summary, Verdict};
use crate::study::tuning::comparison::{Comparison, Problem};
use crate::study::tuning::scores::{Score, Scores};

pub const ALL_GRIDS: &str = "all";

/// A row for each rival: pooled, and then on each grid.
pub fn summary(comparison: &Comparison, scores: &Scores, cost: Cost) -> TextTable {
    let mean = format!("mean {}", cost.label().to_lowercase());
    let headings = ["grid", "run", "solved", "of", "%", "common", &mean].map(String::from).into();
    let grids = comparison.parts.iter().map(|part| part.name.as_str()).zip(&scores.by_grid);
    let pooled = (comparison.parts.len() > 1).then_some((ALL_GRIDS, &scores.pooled));
    let (labels, mut rows) = (labels(comparison.sweep()), Vec::new());
    for (grid, scores) in pooled.into_iter().chain(grids) {
        for ((name, _), score) in labels.iter().zip(scores) {
            let share = percent(score.percent().unwrap_or(f64::NAN), 1);
            let [solved, problems, common] =
                [score.solved, score.problems, score.common].map(|count| count.to_string());
            let mean = fixed(score.mean_cost().unwrap_or(f64::NAN), 2);
            rows.push(vec![grid.into(), name.clone(), solved, problems, share, common, mean]);
        }
    }
    TextTable { name: "summary".into(), headings, rows }
}

pub const COMMON: &str = "The mean cost is over the common problems, which are those that every run solves.";

/// Its cost, or why it has none.
pub fn outcome(run: &Summary, cost: Cost) -> String {
    match (run.excluded, run.verdict()) {
        (Some(excluded), _) => excluded.label().into(),
        (None, Verdict::Converged) => number(run.cost(cost)),
        (None, Verdict::Lost) => "fails".into(),
        (None, verdict) => verdict.label().into(),
    }
}

/// Every problem, the hardest first and those that were left out last, with each rival's cost where it solves it.
pub fn problems(comparison: &Comparison, scores: &Scores, cost: Cost) -> TextTable {
    let mut headings = vec!["problem".to_owned(), "left out".into()];
    headings.extend(labels(comparison.sweep()).into_iter().map(|(name, _)| name));
    let row = |(problem, reason): (Problem, &str)| {
        let cell = |run: &Summary| if run.solved() { outcome(run, cost) } else { "–".into() };
        let costs = comparison.runs(problem).into_iter().flatten().map(cell);
        [comparison.label(problem, None), reason.into()].into_iter().chain(costs).collect()
    };
    let counted = scores.unsolved.iter().chain(&scores.hardest).map(|&problem| (problem, ""));
    let left_out = scores.left_out.iter().map(|&(problem, reason)| (problem, reason.label()));
    TextTable { name: "problems".into(), headings, rows: counted.chain(left_out).map(row).collect() }
}

/// Who solves the most, and who is the cheapest.
pub fn verdict(comparison: &Comparison, scores: &Scores, cost: Cost) -> [String; 2] {
    let (labels, pooled) = (labels(comparison.sweep()), &scores.pooled);
    let best_by = |value: &dyn Fn(&Score) -> f64| {
        let least = pooled.iter().map(value).fold(f64::INFINITY, f64::min);
        (0..pooled.len()).filter(|&rival| value(&pooled[rival]) == least).collect::<Vec<_>>()
    };
    let name = |rival: usize| shortened(&labels[rival].0, 48);
    let most = best_by(&|score| -(score.solved as f64));
    let share = format!("{} of the {}", grouped(pooled[most[0]].solved), count(pooled[0].problems, "problem"));
    let solved = match most[..] {
        [only] if pooled.len() == 1 => format!("{} solves {share}.", name(only)),
        [only] => format!("{} solves the most: {share}.", name(only)),
        _ if most.len() == pooled.len() => format!("Each run solves {share}."),
        _ => format!("{} runs solve the most: {share}.", most.len()),
    };
    let Some(least) = pooled.iter().filter_map(Score::mean_cost).reduce(f64::min) else {
        return [solved, if pooled.len() > 1 { "No problem is solved by every run.".into() } else { String::new() }];
    };
    let mean =
        format!("{} {}", number(least), if cost == Cost::Time { "ms".into() } else { cost.label().to_lowercase() });
    let common = format!("On the {} that every run solves", count(pooled[0].common, "problem"));
    let cheapest = match best_by(&|score| score.mean_cost().unwrap_or(f64::INFINITY))[..] {
        _ if pooled.len() == 1 => format!("Those take {mean} on average."),
        [only] => format!("{common}, {} is the cheapest, with {mean} on average.", name(only)),
        ref tied => format!("{common}, {} runs are the cheapest, with {mean} on average.", tied.len()),
    };
    [solved, cheapest]
}
