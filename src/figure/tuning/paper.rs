//! The paper's Figures 1 to 7.

use super::sweep;
use crate::experiment::views::{Along, ExploreOptions, Polar};
use crate::figure::run::convergence::regimes;
use crate::figure::run::traces::Traces;
use crate::figure::{Colour, Figure};
use crate::solver::Method::{self, BemJ, BemJ1, BemJ1Qss, BemJQss, Fem};
use crate::solver::Settings;
use crate::study::run::summary::Cost;
use crate::study::stability::convergence::{Distortion, Local};
use crate::study::tuning::paper::{Part, Reproduction};

fn numbered((number, caption, figure): (&str, String, Figure)) -> Figure {
    Figure {
        name: format!("figure{number}"),
        title: format!("Figure {number}: {caption}"),
        subtitle: String::new(),
        ..figure
    }
}

/// Those that need no run.
pub fn theory() -> Vec<Figure> {
    let region = |method, distortion| {
        Local::of(&Settings::new(method), distortion)
            .map(|local| regimes(local, Colour::of(method)))
            .unwrap_or_default()
    };
    let figures = [
        ("1a", "FEM, well-conditioned".into(), region(Fem, Distortion::default())),
        ("1b", "FEM, η = 2.33 and ε = −0.7".into(), region(Fem, Distortion::PAPER)),
        ("2", "BEM".into(), region(BemJ, Distortion::default())),
    ];
    figures.map(numbered).into()
}

pub fn figures(paper: &Reproduction) -> Vec<Figure> {
    let traces = |part, methods: &[Method]| Traces::new(None, paper.runs(part, methods), Along::Steps);
    let angle = |part, methods: &[Method]| traces(part, methods).voltage(&paper.grid, &[paper.slot], Polar::Angle);
    let robustness = |methods: &[Method]| sweep::curves(&paper.robustness, methods, Cost::Steps);
    let named = ExploreOptions { variables: true, ..ExploreOptions::default() };
    let bus = format!("θ at bus {}", paper.grid.number(paper.slot));
    let figures = [
        ("3a", format!("{bus}, FEM"), angle(Part::FixedSteps, &[Fem])),
        ("3b", format!("{bus}, BEM-J at fixed steps"), angle(Part::FixedSteps, &[BemJ])),
        ("4a", bus.clone(), angle(Part::WellStarted, &[BemJQss])),
        ("4b", "step size".into(), traces(Part::WellStarted, &[BemJQss]).step_size(&named)),
        ("5a", format!("{bus}, α = 1.35"), angle(Part::PoorlyStarted, &[BemJ1, BemJ1Qss])),
        ("5b", "step size, α = 1.35".into(), traces(Part::PoorlyStarted, &[BemJ1Qss]).step_size(&named)),
        ("6a", format!("{bus}, α = 1.66"), angle(Part::NearFailure, &[BemJ1])),
        ("6b", format!("{bus}, α = 1.66"), angle(Part::NearFailure, &[BemJ1Qss])),
        ("6c", "condition of J (ours)".into(), traces(Part::NearFailure, &[BemJ1, BemJ1Qss]).condition()),
        ("7a", "reference solvers".into(), robustness(&Method::PAPER[..3])),
        ("7b", "BEM-based solvers".into(), robustness(&Method::PAPER[3..])),
    ];
    theory().into_iter().chain(figures.map(numbered)).collect()
}
