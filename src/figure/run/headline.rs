//! The sentence that says how the runs have ended.

use super::traces::RunKey;
use crate::figure::Colour;
use crate::formatting::{count, grouped};
use crate::solver::Settings;

/// Further runs are counted, and a legend names them.
pub const NAMED_RUNS: usize = 2;

#[derive(Clone, PartialEq)]
pub struct Phrase {
    pub text: String,
    pub colour: Colour,
    /// The run that it names, and whether that is on the plots.
    pub run: Option<(Box<Settings>, bool)>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Headline(pub Vec<Phrase>);

impl Headline {
    pub fn saying(text: impl Into<String>) -> Self {
        Self::default().and(text)
    }

    pub fn and(mut self, text: impl Into<String>) -> Self {
        self.0.push(Phrase { text: text.into(), colour: Colour::Text, run: None });
        self
    }

    fn and_name(mut self, key: &RunKey) -> Self {
        let run = Some((Box::new(key.settings.clone()), key.is_shown));
        self.0.push(Phrase { text: name(key), colour: key.colour, run });
        self
    }

    fn and_result(self, key: &RunKey) -> Self {
        self.and_name(key).and(format!(" {}", key.fate.predicate(false)))
    }

    /// The first is the current run, and the others are pinned.
    pub fn of(runs: &[RunKey]) -> Self {
        let start = Self::default();
        match runs {
            [] => start,
            [only] => start.and_result(only),
            [first, second] if first.fate == second.fate => {
                let predicate = first.fate.predicate(true);
                start.and_name(first).and(" and ").and_name(second).and(format!(" {predicate}"))
            }
            [first, second] => start.and_result(first).and(" ").and_result(second),
            [first, pinned @ ..] => start.and_result(first).and(format!(" {}", tally(pinned, "pinned run"))),
        }
    }

    /// For runs of equal standing.
    pub fn of_all(runs: &[RunKey]) -> Self {
        if runs.len() <= NAMED_RUNS { Self::of(runs) } else { Self::saying(tally(runs, "run")) }
    }

    /// While a lesson asks how they end.
    pub fn naming(runs: &[RunKey]) -> Self {
        match runs {
            [only] => Self::default().and_name(only),
            [first, second] => Self::default().and_name(first).and(" and ").and_name(second),
            _ => Self::default(),
        }
    }

    #[cfg(test)]
    pub fn text(&self) -> String {
        self.0.iter().map(|phrase| phrase.text.as_str()).collect()
    }
}

fn tally(runs: &[RunKey], noun: &str) -> String {
    share(runs.iter().filter(|run| run.fate.is_solved()).count(), runs.len(), noun)
}

/// Says how many of several runs are solved.
pub fn share(solved: usize, of: usize, noun: &str) -> String {
    let all = count(of, noun);
    match solved {
        0 => format!("None of the {all} reaches the operating solution."),
        1 => format!("1 of the {all} reaches the operating solution."),
        _ if solved == of => format!("All {all} reach the operating solution."),
        _ => format!("{} of the {all} reach the operating solution.", grouped(solved)),
    }
}

/// As the subject of a sentence.
pub fn name(key: &RunKey) -> String {
    let label = key.settings.label();
    let method = if key.settings.is_newton() { "Newton's method" } else { label };
    match key.bare_name.strip_prefix(label) {
        Some("") => method.into(),
        Some(rest) if let Some(settings) = rest.strip_prefix(", ") => format!("{method} ({settings})"),
        _ => key.bare_name.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::views::Along;
    use crate::figure::run::traces::Traces;
    use crate::testing::{grid, run, settings};

    fn headline(case: &str, all: &[&str]) -> String {
        let grid = grid(case);
        let runs: Vec<_> = all.iter().map(|each| run(&grid, &settings(each))).collect();
        Headline::of(&Traces::new(runs.first(), &runs[1..], Along::Steps).keys()).text()
    }

    #[test]
    fn the_headline_says_how_each_run_has_ended() {
        let (newton, limited) = ("method = 'fem', alpha = 2", "alpha = 2, dq = 10, first_step = 'quantum'");
        assert_eq!(
            headline("case300", &[limited, newton]),
            "BEM-J₁-QSS converges in 8 steps. Newton's method does not converge."
        );
        assert_eq!(headline("case300", &["dq = 0.001"]), "BEM-J₁-QSS converges too slowly.");
        assert_eq!(headline("case2", &["alpha = 2"]), "BEM-J₁-QSS converges to another solution.");
        assert_eq!(
            headline("case300", &[newton, "method = 'fem', alpha = 3"]),
            "Newton's method (α = 2) and Newton's method (α = 3) do not converge."
        );
        assert!(
            headline("case300", &[limited, newton, "method = 'fem'"])
                .ends_with("8 steps. 1 of the 2 pinned runs reaches the operating solution.")
        );
    }
}
