//! What the rivals of a sweep are called, and what must be said where the sweep does not run them as they are.

use crate::experiment::Experiment;
use crate::figure::Colour;
use crate::figure::run::naming::{identify, names_in, setting_in_words};
use crate::solver::Settings;
use crate::study::tuning::sweep::Sweep;

/// A name and a colour for each configuration. What the sweep overrides tells none of them apart.
pub fn identities(sweep: &Sweep) -> Vec<(String, Colour)> {
    let mut all = identify(&sweep.configurations.iter().map(|each| &each.settings).collect::<Vec<_>>());
    for (index, ((name, colour), each)) in all.iter_mut().zip(&sweep.configurations).enumerate() {
        if let Some(own) = &each.name {
            name.clone_from(own);
        }
        if each.colour > 0 {
            *colour = Colour::Pin(each.colour);
        } else if !matches!(colour, Colour::Method(_, 0)) {
            // Tones of one colour are too alike for curves that overlap.
            *colour = Colour::Pin(index as u8);
        }
    }
    all
}

/// The same for a table or a legend. A name of the user's must not suggest a problem that its run did not meet.
pub fn labels(sweep: &Sweep) -> Vec<(String, Colour)> {
    let mut all = identities(sweep);
    for ((name, _), _) in
        all.iter_mut().zip(&sweep.configurations).filter(|(_, run)| run.is_overruled && run.name.is_some())
    {
        *name += " (not from its own start and load)";
    }
    all
}

/// A sentence for each run of the experiment's list that loses its own problem, or its own row, in this sweep of it.
pub fn notes(experiment: &Experiment, sweep: &Sweep) -> Vec<String> {
    let (runs, rivals) = (experiment.configurations(), identities(sweep));
    let (mut notes, mut seen) = (Vec::new(), Vec::new());
    for (run, made) in runs.iter().zip(names_in(experiment, &runs)) {
        let Some(place) = sweep.place_of(&run.on_the_problem_of(&experiment.settings)) else { continue };
        let name = experiment.name_of(run).unwrap_or(&made);
        let overruled = experiment.overruled(run, &sweep.ranges);
        let words = |settings: &Settings| {
            overruled.iter().map(|&key| setting_in_words(settings, key)).collect::<Vec<_>>().join(", ")
        };
        if !overruled.is_empty() {
            let (own, shared) = (words(run), words(&experiment.settings));
            notes.push(format!(
                "A sweep gives every run the same problems, so “{name}” has {shared} here, and not {own}."
            ));
        }
        let has_lost_its_name = experiment.name_of(run).is_some_and(|own| own != rivals[place].0);
        if seen.contains(&place) && (has_lost_its_name || !experiment.overruled(run, &[]).is_empty()) {
            notes.push(format!(
                "In this sweep, “{name}” is the same run as “{}”, so it is not listed again.",
                rivals[place].0
            ));
        }
        seen.push(place);
    }
    notes
}
