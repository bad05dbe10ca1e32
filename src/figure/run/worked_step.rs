//! One step written out as formulas with its own numbers.

use crate::formatting::count;
use crate::solver::Step;
use crate::solver::stepping::formulas::{Line, number};
use crate::study::run::recording::Run;

/// The most lines that a step has.
pub const LINES: usize = 7;

pub fn lines(run: &Run, k: usize) -> Vec<Line> {
    let Some(step) = k.checked_sub(1).and_then(|index| run.steps.get(index)) else { return start(run) };
    let mut lines = run.settings.method.definition().write_out(&run.settings, step);
    let measured = format!(r"\frac{{‖g_{{{k}}}‖}}{{‖g_{{{}}}‖}} = {}", k - 1, number(run.contraction(k)));
    let help = "The part of the mismatch that this step left. Near the solution it equals |z|.";
    lines.extend([Line::new("Measured", measured, help), work(step)]);
    lines
}

fn start(run: &Run) -> Vec<Line> {
    let settings = &run.settings;
    let noise = if settings.noise > 0.0 { format!(" + {} n", number(settings.noise)) } else { String::new() };
    let angles = format!(r"θ_0 = θ_\text{{slack}} + {} (θ - θ_\text{{slack}}){noise}", number(settings.alpha));
    let definition = settings.method.definition();
    let flow = match definition.own_flow(settings) {
        Some(flow) => Some(Line::new(flow.title, flow.formula, flow.help)),
        None => definition.error_factor().map(|_| {
            Line::new("The Newton flow", "y′ = f(y) = -J^{-1} g(y)", "Along it, every mismatch falls as exp(−t).")
        }),
    };
    let start = [
        Line::new(
            "The start",
            angles,
            "α stretches every angle away from the slack's. Any noise n is normal, and drawn for each bus.",
        ),
        Line::new(
            "Its mismatch",
            format!(r"‖g_0‖ = {} \text{{p.u.}}", number(run.start_mismatch)),
            "The largest power that does not balance at a bus.",
        ),
    ];
    start.into_iter().chain(flow).collect()
}

fn work(step: &Step) -> Line {
    let caption = match (step.events.len(), step.inner_iterations) {
        (0, 0) => step.phase.map_or("Work", |phase| phase.label).to_owned(),
        (0, inner) => count(inner, "inner iteration"),
        (events, _) => count(events, "limit event"),
    };
    Line::new(
        caption,
        format!(r"\text{{{}}}", count(step.factorizations, "factorisation")),
        "What this step cost. Each inner iteration factorises J once.",
    )
}
