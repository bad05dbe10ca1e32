use super::comparison::Problem;
use super::scores::{Scores, performance_ratios};
use super::suggestion::{NoSuggestion, suggest};
use crate::Settings;
use crate::experiment::Experiment;
use crate::figure::Stroke;
use crate::figure::tuning::profile::profile;
use crate::study::run::summary::Cost;
use crate::testing::{compared, comparison_of, grid, run, settings};

#[test]
fn the_suggested_quantum_converges_everywhere_and_keeps_off_the_edge() {
    let usual = Settings::default();
    let results = compared("case300", &usual, &["dq=0.01:1000:21:log", "alpha=1:2:6"]);
    let suggestion = suggest(&results, &usual).unwrap();
    assert!(
        suggestion.whole_range && suggestion.safe[0] < suggestion.dq && suggestion.safe[0] > 0.01,
        "{suggestion:?}"
    );
    for run in results.finished().filter(|run| (suggestion.safe[0]..=suggestion.safe[1]).contains(&run.dq)) {
        assert!(run.solved(), "{run:?}");
    }
    assert!(suggestion.safe[1] == 1000.0 || suggestion.dq < suggestion.safe[1]);
    let too_far = suggest(&compared("case300", &usual, &["dq=1:100:5:log", "alpha=1:2.2:7"]), &usual).unwrap();
    assert!(too_far.sentence().starts_with("No Δq tried converges over the whole range"));
    assert!(too_far.sentence().contains("from 6 of 7 starts (α from 1 to 2.2)"), "{}", too_far.sentence());
    assert_eq!(suggest(&compared("case300", &usual, &["alpha=1:2:3"]), &usual), Err(NoSuggestion::NotSwept));
}

#[test]
fn a_suggestion_for_several_grids_counts_what_its_value_solves_in_any_order_of_the_ranges() {
    let ours = settings("first_step = 'quantum'");
    let mut ranges = ["case=case57,case300", "dq=0.1:1000:9:log", "alpha=1,2,3"];
    let found = suggest(&compared("case9", &ours, &ranges), &ours).unwrap();
    let solves = |case, alpha| {
        run(&grid(case), &Settings { alpha, dq: Some(found.dq), ..ours.clone() }).summary().unwrap().solved()
    };
    let solved = ["case57", "case300"].iter().flat_map(|case| [1.0, 2.0, 3.0].map(|alpha| solves(case, alpha)));
    assert_eq!(found.covers.solved, solved.filter(|&solved| solved).count());
    assert_eq!((found.whole_range, &found.covers.missed[..]), (false, &["case300, α = 3".to_owned()][..]));
    ranges.reverse();
    assert_eq!(suggest(&compared("case9", &ours, &ranges), &ours).unwrap().sentence(), found.sentence());
}

fn rivals(pins: &str, over: &str) -> Experiment {
    Experiment::parse(&format!("format = 5\ncase = 'case9'\npinned = [{pins}]\ntune.over = [{over}]")).unwrap().0
}

#[test]
fn scores_and_ratios_are_those_of_the_single_runs() {
    let results =
        comparison_of(&rivals("{ method = 'fem' }", "'alpha=1,2,2.3', 'case=case14,case300', 'load-scale=0.9,1'"));
    let costs = |problem: Problem| {
        let grid = grid(&results.parts[problem.part].case);
        let alone = [0, 1].map(|rival| run(&grid, &results.settings(problem, rival)).summary().unwrap());
        alone.map(|run| if run.solved() { run.factorizations as f64 } else { f64::INFINITY })
    };
    let costs: Vec<[f64; 2]> = results.problems().map(costs).collect();
    let common: Vec<_> = costs.iter().filter(|both| both.iter().all(|cost| cost.is_finite())).collect();
    let (scores, ratios) =
        (Scores::of(&results, Cost::Factorizations), performance_ratios(&results, &[0, 1], Cost::Factorizations));
    assert!(costs.len() == 12 && common.len() < scores.pooled[0].solved && !scores.unsolved.is_empty());
    for rival in 0..2 {
        let (score, solved) = (scores.pooled[rival], costs.iter().filter(|both| both[rival].is_finite()).count());
        let mean = common.iter().map(|both| both[rival]).sum::<f64>() / common.len() as f64;
        assert_eq!((score.problems, score.solved, score.mean_cost()), (12, solved, Some(mean)));
        assert_eq!(scores.by_grid.iter().map(|grid| grid[rival].solved).sum::<usize>(), solved);
        let ratio =
            |both: &[f64; 2]| if both[rival].is_finite() { both[rival] / both[0].min(both[1]) } else { f64::INFINITY };
        assert_eq!(ratios[rival], costs.iter().map(ratio).collect::<Vec<_>>());
    }
    assert!(results.runs(scores.hardest[0]).unwrap().iter().any(|run| !run.solved()));
}

#[test]
fn each_grid_has_its_own_outages_and_curves_that_coincide_are_both_seen() {
    let results = comparison_of(&rivals("{ rule = 'if(k == 1, 1, dq / f)' }", "'case=case9,case14', 'outage=all'"));
    let scores = Scores::of(&results, Cost::Factorizations);
    assert_eq!((results.problems().count(), scores.left_out.len()), (9 + 20, 3 + 1));
    assert_eq!(results.label(scores.left_out[3].0, None), "case14, branch 7-8 out");
    let figure = profile(&results, Cost::Factorizations);
    let [first, second, marks @ ..] = &figure.series[..] else { panic!() };
    assert_eq!((&first.points, first.points[0], second.stroke), (&second.points, [1.0, 100.0], Stroke::Dashed));
    assert!(marks[0].points[0][0] != marks[1].points[0][0] && marks[0].marker != marks[1].marker);
}
