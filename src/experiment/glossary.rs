//! The terms that the window uses, in plain words.

use std::ops::Range;

pub struct Term {
    pub name: &'static str,
    /// How it is written in a sentence, in lower case unless it is a symbol. A plural counts too.
    spellings: &'static [&'static str],
    pub meaning: &'static str,
}

const fn term(name: &'static str, spellings: &'static [&'static str], meaning: &'static str) -> Term {
    Term { name, spellings, meaning }
}

#[rustfmt::skip]
pub const TERMS: &[Term] = &[
    term("α", &["α"], "α makes the start poor. It multiplies the angle between every bus and the slack bus."),
    term("Backward Euler, BEM", &["backward euler", "BEM-J₁", "BEM-J"], "A step that follows the flow at the point where it lands. Near a solution it is stable at any size. J₁ means one inner iteration."),
    term("Basin", &["basin"], "All the starts from which a method reaches one solution."),
    term("Damping", &["damping", "damped"], "A damped method takes only a part of Newton's step."),
    term("Δq from the curvature", &["cautious estimate", "curvature"], "The length over which the linear prediction of a step can be trusted. This estimate is cautious: much larger steps often converge too."),
    term("Δq, the quantum", &["Δq", "quantum"], "How far the fastest variable may move in one step. The step size follows from it."),
    term("Eigenvalue", &["eigenvalue", "eigenvector", "spectrum"], "A step scales certain patterns of error, its eigenvectors, each by its own factor. The spectrum is all those factors."),
    term("Factorisation", &["factorisation"], "Splitting the Jacobian into two triangular matrices, to solve with it. On a large grid it is nearly all the work."),
    term("First step", &["first step"], "The paper takes it at h = 1, whatever Δq is, and it decides most runs. Letting Δq set it too is our addition."),
    term("Flow", &["newton flow", "continuous flow", "flow time", "streamline"], "The continuous flow is the smooth path y′ = −J⁻¹ g, along which every mismatch shrinks at the same rate. Each method is a way to step along it."),
    term("Forward Euler, FEM", &["forward euler", "FEM"], "A step that follows the flow at the point where it starts. With h = 1 it is Newton's method."),
    term("h, the step size", &["step size", "hₘₐₓ"], "How much flow time a step covers. hₘₐₓ is the most that is allowed."),
    term("Ill-conditioned", &["ill-conditioned", "ill-conditioning"], "A grid is ill-conditioned if its Jacobian is nearly singular. A small mismatch then causes a very large step."),
    term("Inner iteration", &["inner iteration", "inner loop"], "Backward Euler must solve for its landing point. Each round of that costs a factorisation."),
    term("Jacobian, J", &["jacobian"], "The matrix of how each mismatch changes with each angle and voltage."),
    term("Mismatch, g", &["mismatch"], "The power that does not balance at a bus. ‖g‖ is the largest, and a solution has none."),
    term("Newton's method", &["newton's method"], "Replace the equations by their tangents, solve those, and repeat."),
    term("Nose", &["nose"], "The nose is the tip of the curve of voltage against load. It marks the largest load that the grid can carry."),
    term("Operating solution", &["operating solution", "another solution"], "The equations have many solutions. The operating solution is the one that the grid follows as its load rises from a light load."),
    term("p.u.", &["p.u."], "Per unit: as a part of the nominal voltage, or of the base power."),
    term("PQ and PV buses", &["PQ", "PV"], "At a PQ bus both powers are given. At a PV bus a generator holds the voltage, and its reactive power is unknown."),
    term("QSS", &["BEM-J₁-QSS", "BEM-J-QSS", "QSS1", "QSS"], "Quantised state system: the step size is chosen so that the state moves by a fixed amount, Δq."),
    term("Reactive limit", &["reactive limit"], "The most or the least reactive power that a generator can give. At a limit, the generator no longer holds its voltage."),
    term("Remaining mismatch", &["remaining mismatch", "nearest point"], "If there is no solution, the nearest point is the one with the least mismatch. The remaining mismatch is the power that does not balance there."),
    term("Singular", &["singular", "det J"], "Where the Jacobian is singular, it cannot be inverted, and the continuous flow ends. If det J changes its sign in a step, the step has jumped past such a point."),
    term("Slack", &["slack"], "The bus whose angle is fixed, and whose generator makes up whatever power is lacking."),
    term("θ and V", &["θ"], "The angle and the magnitude of a bus's voltage: the unknowns of a power flow."),
    term("z and s", &["z-plane", "s-plane", "predicted"], "z is the factor by which a step multiplies the error, so a run converges if |z| < 1. s = log(z) / h is the same as a rate."),
];

/// The first mention of each term, by its bytes, in order.
pub fn mentions(text: &str) -> Vec<(Range<usize>, &'static Term)> {
    let lower = text.to_ascii_lowercase();
    let is_inside_word = |letter: Option<char>| letter.is_some_and(|letter| letter.is_alphanumeric() || letter == '-');
    let first_of = |spelling: &&str| {
        let within = if spelling.contains(|letter: char| letter.is_ascii_uppercase()) { text } else { &lower };
        within.match_indices(spelling).find_map(|(start, _)| {
            let end = start + spelling.len() + usize::from(text[start + spelling.len()..].starts_with('s'));
            (!is_inside_word(text[..start].chars().next_back()) && !is_inside_word(text[end..].chars().next()))
                .then_some(start..end)
        })
    };
    let first =
        |term: &'static Term| Some((term.spellings.iter().filter_map(first_of).min_by_key(|found| found.start)?, term));
    let mut found: Vec<_> = TERMS.iter().filter_map(first).collect();
    found.sort_by_key(|(range, _)| range.start);
    found.dedup_by(|later, earlier| later.0.start < earlier.0.end);
    found
}

#[test]
fn a_term_is_found_once_as_a_whole_word_in_any_case() {
    let text = "Mismatches aside, BEM-J₁-QSS took 8 factorisations; the mismatch is no diagnose. Mismatch.";
    let found: Vec<_> = mentions(text).into_iter().map(|(range, term)| (&text[range], term.name)).collect();
    assert_eq!(found, [("BEM-J₁-QSS", "QSS"), ("factorisations", "Factorisation"), ("mismatch", "Mismatch, g")]);
}
