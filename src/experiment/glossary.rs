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
    term("α", &["α"], "How bad the start is. Every angle is put α times as far from the slack's as the file has it."),
    term("Backward Euler, BEM", &["backward euler", "BEM-J₁", "BEM-J"], "A step that follows the flow at the point where it lands. Near a solution it is stable at any size. J₁ means one inner iteration."),
    term("Basin", &["basin"], "All the starts from which a method reaches one solution."),
    term("Damping", &["damping", "damped"], "Taking only a part of Newton's step."),
    term("Δq, the quantum", &["Δq", "quantum"], "How far the fastest variable may move in one step. The step size follows from it."),
    term("Eigenvalue", &["eigenvalue", "eigenvector", "spectrum"], "A step scales certain patterns of error, its eigenvectors, each by its own factor. The spectrum is all those factors."),
    term("Factorisation", &["factorisation"], "Splitting the Jacobian into two triangular matrices, to solve with it. On a large grid it is nearly all the work."),
    term("First step", &["first step"], "The paper takes it at h = 1, whatever Δq is, and it decides most runs. Letting Δq set it too is our addition."),
    term("Flow", &["newton flow", "flow time", "streamline"], "The smooth path y′ = −J⁻¹ g, along which every mismatch shrinks at one rate. The methods are ways to step along it."),
    term("Forward Euler, FEM", &["forward euler", "FEM"], "A step that follows the flow at the point where it starts. With h = 1 it is Newton's method."),
    term("h, the step size", &["step size", "hₘₐₓ"], "How much flow time a step covers. hₘₐₓ is the most that is allowed."),
    term("Ill-conditioned", &["ill-conditioned", "ill-conditioning"], "Said of a grid whose Jacobian is nearly singular, so that a small mismatch calls for a huge step."),
    term("Inner iteration", &["inner iteration", "inner loop"], "Backward Euler must solve for its landing point. Each round of that costs a factorisation."),
    term("Jacobian, J", &["jacobian"], "The matrix of how each mismatch changes with each angle and voltage."),
    term("Mismatch, g", &["mismatch"], "The power that does not balance at a bus. ‖g‖ is the largest, and a solution has none."),
    term("Newton's method", &["newton's method"], "Replace the equations by their tangents, solve those, and repeat."),
    term("Nose", &["nose"], "The tip of the curve of voltage against load: the most that the grid can carry. Below it lies a second, low solution."),
    term("Own solution", &["own solution", "another solution"], "The equations have many solutions. A case's own is the one that is joined to light load: the upper branch of the nose."),
    term("p.u.", &["p.u."], "Per unit: as a part of the nominal voltage, or of the base power."),
    term("PQ and PV buses", &["PQ", "PV"], "At a PQ bus both powers are given. At a PV bus a generator holds the voltage, and its reactive power is unknown."),
    term("QSS", &["BEM-J₁-QSS", "BEM-J-QSS", "QSS1", "QSS"], "Quantised state system: choose the step by how far the state moves, and not by the clock."),
    term("Reach", &["the reach"], "How far a step's straight line can be trusted, measured at each step. A Δq up to it is on the safe side; the edge of failure is often several times further."),
    term("Reactive limit", &["reactive limit"], "The most or the least reactive power that a generator can give. There it lets its voltage go."),
    term("Shortfall", &["shortfall", "nearest point"], "Where there is no solution, the point with the least mismatch, and the power that is lacking there."),
    term("Singular surface", &["singular surface", "singular"], "The points where the Jacobian cannot be inverted. Newton's flow ends there, and a long step may jump across."),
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
