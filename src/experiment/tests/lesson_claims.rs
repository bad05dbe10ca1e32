//! Runs every lesson's experiment, and checks each outcome and number that its text claims.

use std::sync::Arc;

use crate::experiment::wording::blocks;
use crate::experiment::{Experiment, course};
use crate::flow::{Grid, Quantity};
use crate::solver::{FirstStep, Method, Quantum, SetBy, Settings, Solver, Status, Switching, same_solution};
use crate::study::diagnosis::finding::Cause;
use crate::study::diagnosis::nose;
use crate::study::plane::two_bus::TwoBus;
use crate::study::plane::{paths, qss1};
use crate::study::run::recording::Run;
use crate::study::run::summary::{Summary, Verdict};
use crate::study::stability::convergence::{Distortion, Local};
use crate::study::stability::spectrum;
use crate::study::tuning::coverage;
use crate::testing::{run, swept};

/// A lesson's words, less those that have been checked. No digit may be left at the end.
struct Claims {
    experiment: Experiment,
    grid: Arc<Grid>,
    unchecked: String,
}

impl Claims {
    fn of(number: usize) -> Self {
        let opened = course::bundled().unwrap().remove(course::find(&number.to_string()).unwrap()).load().unwrap();
        let lesson = opened.experiment.lesson.clone().unwrap();
        assert!(opened.warnings.is_empty());
        let said =
            lesson.script().into_iter().flat_map(|slide| blocks(&slide.say)).filter(|text| !text.starts_with('$'));
        let answer = lesson.answer.map(|answer| format!("Answer: {}", lesson.choices[answer - 1]));
        assert_eq!(
            lesson.slides.iter().filter(|slide| slide.answers).count(),
            answer.iter().count() + lesson.number.iter().count()
        );
        let unchecked = said.chain(answer).collect::<Vec<_>>().join(" ").replace("QSS1", "QSS");
        Self { experiment: opened.experiment, grid: opened.case.grid, unchecked }
    }

    #[track_caller]
    fn check(&mut self, words: &str, holds: bool) {
        assert!(self.unchecked.contains(words), "the lesson does not say: {words}");
        assert!(holds, "it is not so that: {words}");
        self.unchecked = self.unchecked.replacen(words, "", 1);
    }

    /// Words that only tell the reader what to set.
    #[track_caller]
    fn instructions(&mut self, all: &[&str]) {
        for words in all {
            self.check(words, true);
        }
    }

    fn settings(&self, change: impl FnOnce(&mut Settings)) -> Settings {
        let mut settings = self.experiment.settings.clone();
        change(&mut settings);
        settings
    }

    fn run(&self, change: impl FnOnce(&mut Settings)) -> Run {
        run(&self.grid, &self.settings(change))
    }

    /// The experiment that is on show while these words are.
    #[track_caller]
    fn beside(&self, words: &str) -> Experiment {
        let mut slides = self.experiment.slides().into_iter();
        slides.find(|(_, slide)| blocks(&slide.say).concat().contains(words)).unwrap().0
    }

    /// Checks words against the very run that is on show beside them.
    #[track_caller]
    fn shown(&mut self, words: &str, holds: impl FnOnce(&Run) -> bool) {
        let settings = self.beside(words).settings;
        self.check(words, holds(&run(&self.grid.with_changes(&settings.changes()).unwrap(), &settings)));
    }

    #[track_caller]
    fn end(self) {
        assert!(
            !self.unchecked.contains(|c: char| c.is_ascii_digit()) && !self.unchecked.contains("Answer:"),
            "{}",
            self.unchecked
        );
    }
}

fn summary(run: &Run) -> Summary {
    run.summary().unwrap()
}

fn takes(run: &Run, steps: usize) -> bool {
    summary(run).solved() && run.steps.len() == steps
}

/// The measured z of each mode at step k, the furthest from z(h) first.
fn zs(run: &Run, k: usize) -> Vec<num_complex::Complex64> {
    let (step, snapshot) = run.mapped_step(k).unwrap();
    let spectrum = spectrum::measure(&mut crate::flow::Equations::new(&run.grid), &snapshot, false).unwrap();
    spectrum.modes.iter().map(|mode| run.z_of(step, mode).unwrap()).collect()
}

fn near(found: f64, printed: f64) -> bool {
    (found - printed).abs() <= 0.005
}

#[test]
fn newton_is_euler() {
    let mut lesson = Claims::of(1);
    let straying = |h| {
        let plane = lesson.experiment.flow.plane(&lesson.grid).unwrap();
        let mut traced = Vec::new();
        let runs = vec![lesson.settings(|s| s.h = h)];
        paths::Tracing { flows: runs.clone(), runs, plane, start: None, streamlines: None }
            .trace(&mut Solver::idle(&lesson.grid), |path| traced.push(path.points));
        let from_flow = |point: &[f64; 2]| {
            traced[1].iter().map(|on| (on[0] - point[0]).hypot(on[1] - point[1])).fold(9.0, f64::min)
        };
        traced[0].iter().map(from_flow).fold(0.0, f64::max)
    };
    let [whole, damped, creeping] = [1.0, 0.2, 0.05].map(straying);
    lesson.instructions(&["h falls to 0.2"]);
    lesson.check(
        "With h = 1 that is exactly Newton's method. It takes 8 steps here, and strays far",
        takes(&lesson.run(|_| {}), 8) && whole > 0.25,
    );
    lesson.check(
        "With h = 0.2 it keeps close to the flow, but takes 57 steps",
        takes(&lesson.run(|s| s.h = 0.2), 57) && damped < whole / 5.0,
    );
    lesson.check("Answer: Along a smooth curve", creeping < damped / 3.0);
    lesson.end();
}

#[test]
fn the_path() {
    let mut lesson = Claims::of(20);
    lesson.check("300 buses", lesson.grid.nodes.len() == 300);
    lesson.shown("Short steps of forward Euler follow it", |run| summary(run).solved());
    lesson.shown("Its first step runs far past the bend, and it never finds", |run| {
        !summary(run).solved() && run.wrong_step() == Some(1)
    });
    lesson.end();
}

#[test]
fn backward_euler() {
    let mut lesson = Claims::of(4);
    let landings = [1.0, 2.0].map(|h| {
        let mut experiment = lesson.experiment.clone();
        experiment.settings.h = h;
        let figure = crate::figure::plane::one_step::figure(&lesson.grid, &experiment).unwrap();
        let drawn = figure.series.iter().find(|series| series.name == "backward Euler").unwrap().points[1];
        let solved = lesson
            .run(|s| (s.method, s.h) = (Method::BemJ, h))
            .voltage(1, lesson.grid.slot_of_number(2).unwrap())
            .unwrap();
        assert!((drawn[0] - solved[0].to_degrees()).abs() < 0.05 && near(drawn[1], solved[1]));
        (drawn[1] - 0.86).abs().hypot(solved[0] - TwoBus::of(&lesson.grid, 1.0).unwrap().solutions().unwrap()[0][0])
    });
    lesson.check("only lands nearer to it", landings[1] < landings[0]);
    lesson.check("Answer: Its landing point", lesson.run(|s| s.method = Method::BemJ).steps[0].inner_iterations > 1);
    lesson.end();
}

#[test]
fn z_and_s() {
    let mut lesson = Claims::of(3);
    let slot = lesson.experiment.slots(&lesson.grid)[0];
    let error = |run: &Run, k| run.voltage(k, slot).unwrap()[0] - run.solution.as_ref().unwrap()[slot][0];
    let z_is = |run: &Run, z: f64| (error(run, 4) / error(run, 3) - z).abs() < 0.05;
    let [forward, backward] =
        [Method::Fem, Method::BemJ1].map(|method| Local::of(&Settings::new(method), Distortion::default()).unwrap());
    lesson.shown("Here h = 0.5, so each step multiplies the error by 0.5", |run| z_is(run, 0.5));
    lesson.instructions(&["when h = 1.5"]);
    let asked = lesson.experiment.lesson.as_ref().unwrap().number.unwrap();
    lesson.shown("the error halves and changes sign", |run| z_is(run, -0.5) && asked.of(run) == Some(-0.5));
    lesson.check("means h < 2", near(forward.regimes(3.0).pop().unwrap().0[0], 2.0));
    lesson.shown("At h = 2.1, z is −1.1", |run| z_is(run, -1.1) && !summary(run).solved());
    lesson.check("The flow itself has s = −1", near(backward.s(1e-6)[0], -1.0));
    lesson.check("At h = 100, z is near the centre", backward.z(100.0) < 0.01 && backward.s(100.0)[0] > -0.05);
    lesson.end();
}

#[test]
fn ill_conditioning() {
    let mut lesson = Claims::of(21);
    let [light, heavy] = [0.5, 0.998].map(|load_scale| {
        let mut solver = Solver::idle(&lesson.grid);
        solver.estimate_conditions(true);
        let run = Run::solve(
            &mut solver,
            &lesson.settings(|s| s.load_scale = load_scale),
            crate::study::run::frame::Keep::Voltages,
        );
        run.steps.last().unwrap().condition.unwrap()
    });
    let distorted = Local::of(&lesson.experiment.settings, Distortion::PAPER).unwrap();
    lesson.check("κ(J) is about 3,500", (light / 3500.0 - 1.0).abs() < 0.02);
    lesson.check("At a load scale of 0.998, κ(J) is about 175,000", (heavy / 175_000.0 - 1.0).abs() < 0.02);
    lesson.check("Answer: It grows", heavy > 10.0 * light);
    lesson.check("η = 2.33 and ε = −0.7", Distortion::PAPER == Distortion { eta: 2.33, epsilon: -0.7 });
    lesson.check(
        "only h below 0.6 converges, and Newton's h = 1 diverges",
        near(distorted.regimes(3.0).pop().unwrap().0[0], 0.6),
    );
    lesson.shown("The solve with J is accurate", |run| run.steps[0].fallbacks == 0 && zs(run, 1)[0].norm() > 0.3);
    lesson.end();
}

#[test]
fn quantise_the_state() {
    let mut lesson = Claims::of(5);
    let times: Vec<f64> = qss1::quantised(|[y]| [-y], [1.0], 0.1, 5.0)
        .into_iter()
        .filter(|moment| moment.event.is_some())
        .map(|moment| moment.t)
        .collect();
    lesson.check("With Δq = 0.1 there are 10 events", times.len() == 10);
    lesson.check("Answer: Early", times.windows(3).all(|t| t[2] - t[1] > t[1] - t[0]));
    lesson.shown("here that is the reactive power", |run| {
        run.steps[1].set_by == Some(SetBy::Quantum) && run.steps[1].fastest.unwrap().quantity == Quantity::Reactive
    });
    lesson.shown("the first step at h = 1", |run| {
        run.steps[0].h == Some(1.0) && run.steps.last().unwrap().set_by == Some(SetBy::HMax)
    });
    lesson.shown("at Δq = 1 the run takes 21 steps", |run| takes(run, 21));
    lesson.end();
}

#[test]
fn poor_starts() {
    let mut lesson = Claims::of(11);
    let at = |alpha: f64, method: Method| summary(&lesson.run(|s| (s.alpha, s.method) = (alpha, method)));
    let [good, poor] = [1.0, 1.35].map(|alpha| Method::PAPER.map(|method| at(alpha, method)));
    let shares = [Method::Fem, Method::BemJ1Qss, Method::BemJQss]
        .map(|method| [1.4, 1.8].iter().filter(|&&alpha| at(alpha, method).solved()).count());
    lesson.instructions(&["At α = 1.35, how", "at α = 1.35"]);
    lesson.check("from α = 1.4 it fails", poor[0].solved() && shares[0] == 0);
    lesson.shown("After 2 Newton steps from α = 1.4, the voltage is more than 0.1 p.u. too high at 527 buses", |run| {
        (0..70_000)
            .filter(|&slot| run.voltage(2, slot).unwrap()[1] - run.solution.as_ref().unwrap()[slot][1] > 0.1)
            .count()
            == 527
    });
    lesson.check("All seven methods converge", good.iter().all(Summary::solved));
    lesson.check(
        "from 24 steps to 8, where the paper reports 25 and 11",
        [good[3].iterations, good[5].iterations] == [24, 8],
    );
    lesson.check(
        "Newton's method is still the cheapest",
        good[2..].iter().all(|run| run.factorizations > good[0].factorizations),
    );
    lesson.check(
        "the fewest steps, but 30 factorisations",
        poor.iter().all(|run| run.iterations >= poor[6].iterations || !run.solved()) && poor[6].factorizations == 30,
    );
    lesson.check("RK4 diverge here, and ours do not", poor[2].solved());
    lesson.check(
        "up to 2. The paper reports 40 % for Newton's method, 68 % for BEM-J₁-QSS and 82 % for BEM-J-QSS",
        shares == [0, 1, 2],
    );
    lesson.end();
}

#[test]
fn what_the_quantum_buys() {
    let mut lesson = Claims::of(19);
    let [fixed, quantum, search] = [Method::BemJ1, Method::BemJ1Qss, Method::LineSearch].map(|method| {
        let results = swept(&lesson.grid, &Settings::new(method), &["alpha=1:2.6:33"]);
        let costs: Vec<usize> =
            results.runs.iter().flatten().filter(|run| run.solved()).map(|run| run.factorizations).collect();
        (costs.len(), (costs.iter().sum::<usize>() as f64 / costs.len() as f64).round())
    });
    lesson.check("A fixed step of h = 1 converges from the same starts", fixed.0 == quantum.0);
    lesson.check("about 22 factorisations, where the QSS rule needs about 7", [fixed.1, quantum.1] == [22.0, 7.0]);
    lesson.check("it is as cheap, and converges from more starts", search.1 <= quantum.1 && search.0 > quantum.0);
    let large = crate::testing::grid("case_ACTIVSg70k");
    let ends = |method| Solver::new(&large, &Settings { alpha: 1.5, ..Settings::new(method) }).unwrap().run();
    lesson.check(
        "it stalls at α = 1.5, where QSS converges",
        [Method::BemJ1Qss, Method::LineSearch].map(ends) == [Status::Converged, Status::Stalled],
    );
    let limit =
        crate::study::exact_flow::limit::alpha_limit(&mut Solver::idle(&lesson.grid), &Settings::default(), 3.0)
            .unwrap();
    lesson.check("Beyond α = 2.39", near(limit.value().unwrap(), 2.39));
    lesson.end();
}

#[test]
fn the_right_choice_is_not_always_in_one_place() {
    let pairs = course::bundled()
        .unwrap()
        .into_iter()
        .filter_map(|experiment| experiment.lesson)
        .filter(|lesson| lesson.choices.len() == 2);
    let answers: Vec<usize> = pairs.filter_map(|lesson| lesson.answer).collect();
    assert!(
        [1, 2].iter().all(|place| 3 * answers.iter().filter(|&answer| answer == place).count() >= answers.len()),
        "{answers:?}"
    );
    assert!((1..=19).all(|number| course::find(&number.to_string()).is_ok()));
}

#[test]
fn bad_starts() {
    let mut lesson = Claims::of(7);
    let [good, bad] = [1.0, 2.0].map(|alpha| lesson.run(|s| s.alpha = alpha));
    let magnitude = |run: &Run| run.finish.as_ref().unwrap().buses[1].vm;
    let solvable = |scale| TwoBus::of(&lesson.grid, scale).unwrap().solutions().is_some();
    let meet = solvable(1.465) && !solvable(1.475);
    let vanished = !solvable(1.5);
    lesson.check("From α = 1 the run ends at V = 0.86", near(magnitude(&good), 0.86));
    lesson.check("From α = 2 it converges just as well, to V = 0.29", near(magnitude(&bad), 0.29));
    lesson.check("at a load scale of 1.47", meet);
    lesson.check("beyond it there is none", vanished);
    lesson
        .check("this start was on the wrong side", bad.ending.as_ref().unwrap().cause == Some(Cause::StartOnOtherSide));
    lesson.check("Answer: Not always", summary(&bad).other_solution);
    lesson.end();
}

#[test]
fn tune_dq() {
    let mut lesson = Claims::of(8);
    let ranges: Vec<String> = lesson.experiment.tune.over.iter().map(ToString::to_string).collect();
    let results = swept(&lesson.grid, &lesson.experiment.settings, &[&ranges[0], &ranges[1]]);
    let failed: Vec<&Summary> = results.runs.iter().flatten().filter(|run| !run.solved()).collect();
    let suggestion = coverage::suggest(&results, &lesson.experiment.settings).unwrap();
    let patient = lesson.run(|s| (s.alpha, s.dq, s.max_iter) = (failed[0].alpha, Some(1.0), 400));
    lesson.check(
        "Both failures are in the top row",
        failed.len() == 2 && failed.iter().all(|run| run.alpha == lesson.experiment.tune.over[1].to),
    );
    lesson.check(
        "At Δq = 1 the run is on its way",
        failed[0].dq == 1.0 && failed[0].verdict() == Verdict::TooSlow && summary(&patient).solved(),
    );
    lesson.check("At Δq = 1000", failed[1].dq == 1000.0 && failed[1].verdict() == Verdict::Lost);
    lesson.check("from 3.16 to 316 converges", near(suggestion.safe[0], 3.16) && suggestion.safe[1].round() == 316.0);
    lesson.check("the suggestion, Δq = 100", suggestion.dq == 100.0);
    lesson.check("Δq = 20 is inside the safe range", (suggestion.safe[0]..suggestion.safe[1]).contains(&20.0));
    lesson.check("Answer: No", failed.len() == 2);
    lesson.end();
}

#[test]
fn the_branch_quantum() {
    let mut lesson = Claims::of(9);
    let papers = lesson.run(|_| {});
    let ours = lesson.run(|s| s.quantum = Quantum::Branch);
    let fastest = |run: &Run| run.steps[1].fastest.unwrap().quantity;
    lesson
        .check("From α = 2, the paper's BEM-J₁-QSS fails", papers.settings.alpha == 2.0 && !summary(&papers).solved());
    lesson
        .check("the fastest are generators' powers", matches!(fastest(&papers), Quantity::Reactive | Quantity::Active));
    let unwatched = lesson.run(|s| (s.first_step, s.max_iter) = (Some(FirstStep::Quantum), 100));
    let blind = run(&lesson.grid, &lesson.beside("fails again").settings);
    lesson.check(
        "The shorter first step is what saves this run",
        summary(&unwatched).solved() && !summary(&blind).solved(),
    );
    lesson.check("to Δq = 0.3", ours.settings.dq() == 0.3);
    lesson.check("It also limits the first step", ours.steps[0].set_by == Some(SetBy::Quantum));
    lesson.check("operating solution in 15 steps", takes(&ours, 15));
    lesson.check(
        "Answer: The angle across each branch",
        ours.steps.iter().any(|step| step.fastest.unwrap().quantity == Quantity::BranchAngle),
    );
    lesson.end();
}

#[test]
fn limits_as_events() {
    let mut lesson = Claims::of(10);
    let rounds = lesson.run(|_| {});
    let events = lesson.run(|s| s.switching = Some(Switching::Events));
    let held = |run: &Run| run.finish.as_ref().unwrap().at_limits.clone();
    let leaps = |run: &Run| (1..=run.steps.len()).any(|k| run.contraction(k) > 1.0);
    let end = |run: &Run| (0..118).map(|slot| run.voltage(run.steps.len(), slot).unwrap()).collect::<Vec<_>>();
    lesson.check("See the mismatch leap up", leaps(&rounds));
    lesson.check("with no leap", !leaps(&events));
    lesson.check("the same 6 generators at a limit", held(&rounds).len() == 6 && held(&rounds) == held(&events));
    lesson.check(
        "Rounds cost 8 factorisations, and events 5",
        [&rounds, &events].map(|run| summary(run).factorizations) == [8, 5],
    );
    lesson.check("Answer: The same answer, for less work", same_solution(&end(&rounds), &end(&events), 1e-5));
    lesson.end();
}

#[test]
fn why_newton_jumps() {
    let mut lesson = Claims::of(12);
    let newton = lesson.run(|s| s.max_iter = 100);
    let quantum = lesson.run(|s| s.method = Method::BemJ1Qss);
    lesson.check(
        "has z = 0, the very centre of the circle. Yet from this start it never converges",
        !summary(&newton).solved(),
    );
    lesson.check("every λ is −1", zs(&quantum, 8).iter().all(|z| z.norm() < 1e-3));
    lesson.check("one has z = −24", zs(&newton, 1)[0].re.round() == -24.0);
    lesson.check("Answer: Far outside the circle", newton.crossings().next() == Some(1));
    lesson.check(
        "takes half of the same step, and det J keeps its sign",
        quantum.steps[0].h == Some(1.0) && quantum.crossings().count() == 0,
    );
    lesson.check("its first step too has a z outside", zs(&quantum, 1)[0].norm() > 1.0);
    lesson.shown("converges in 8 steps", |run| takes(run, 8));
    lesson.shown("involves only a few buses", |run| {
        let equations = &mut crate::flow::Equations::new(&run.grid);
        let snapshot = run.snapshot(0).unwrap();
        spectrum::measure(equations, &snapshot, true).unwrap().modes[0].shape.iter().filter(|&&size| size > 0.5).count()
            < 30
    });
    lesson.end();
}

#[test]
fn a_flow_with_no_wall() {
    let mut lesson = Claims::of(13);
    let relax = lesson.run(|s| s.method = Method::Relax);
    let quantum = lesson.run(|_| {});
    let magnitude = |run: &Run| run.finish.as_ref().unwrap().buses[1].vm;
    let plane = lesson.experiment.flow.plane(&lesson.grid).unwrap();
    let mut solver = Solver::idle(&lesson.grid);
    plane.begin(&mut solver, &relax.settings, Some([-20f64.to_radians(), 0.1]));
    let collapsed = solver.run() == Status::Converged && near(solver.buses()[1].vm, 0.29);
    lesson.check(
        "At α = 2 the start lies beyond",
        quantum.ending.as_ref().unwrap().cause == Some(Cause::StartOnOtherSide),
    );
    lesson.check("From α = 2 it crosses the curve, and ends at V = 0.86", near(magnitude(&relax), 0.86));
    lesson.check("ends at V = 0.29", near(magnitude(&quantum), 0.29));
    lesson.check("θ = −20° and V = 0.1, it reaches the low-voltage solution", collapsed);
    lesson.check("Answer: Yes", summary(&relax).solved());
    lesson.end();
}

#[test]
fn the_nose() {
    let mut lesson = Claims::of(14);
    let [free, limited] = [false, true].map(|q_limits| {
        nose::trace(&mut Solver::idle(&lesson.grid), &Settings { q_limits, ..Settings::default() })
            .unwrap()
            .limit()
            .unwrap()
    });
    lesson.check("at a load scale of 4.00", near(free, 4.0));
    lesson.check("needs 3 steps at the file's load", takes(&lesson.run(|_| {}), 3));
    lesson.shown("it needs 9 steps at that load", |run| takes(run, 9) && run.settings.load_scale == 4.0);
    lesson.check("the nose comes at 1.76", near(limited, 1.76));
    lesson.check("Answer: No", !summary(&lesson.run(|s| (s.load_scale, s.method) = (4.02, Method::Auto))).solved());
    lesson.end();
}

#[test]
fn the_first_step() {
    let mut lesson = Claims::of(15);
    let papers = lesson.run(|_| {});
    let ours = lesson.run(|s| s.first_step = Some(FirstStep::Quantum));
    lesson.check("at h = 1 whatever Δq is", papers.steps[0].h == Some(1.0) && !summary(&papers).solved());
    let mut solver = Solver::new(&lesson.grid, &ours.settings).unwrap();
    solver.measure_reach(true);
    let first = solver.step().unwrap();
    lesson.check("more than 5 times further", first.step > 5.0 * first.reach.unwrap());
    lesson.shown("With Δq = 1 it does not converge either", |run| summary(run).verdict() == Verdict::Lost);
    lesson.check("that step is shorter, and the run converges in 9 steps", first.h < Some(1.0) && takes(&ours, 9));
    lesson.check("Answer: No", [0.1, 1.0].iter().all(|&dq| !summary(&lesson.run(|s| s.dq = Some(dq))).solved()));
    lesson.end();
}

#[test]
fn what_the_equations_ask() {
    let mut lesson = Claims::of(16);
    let system = TwoBus::of(&lesson.grid, 1.0).unwrap();
    let load = lesson.grid.case.buses[1].clone();
    let [high, low] = system.solutions().unwrap();
    let balances = |side: usize| {
        let surplus = system.surplus([-0.5, system.balancing_magnitudes(side, -0.5)[0]]);
        [surplus.re, surplus.im][side].abs() < 1e-9
    };
    lesson.instructions(&["at bus 1", "at bus 2", "Bus 2"]);
    lesson.check("takes 60 MW and 15 Mvar", [load.load_mw, load.load_mvar] == [60.0, 15.0]);
    lesson.check("exactly 60 MW arrive", balances(0));
    lesson.check("exactly 15 Mvar arrive", balances(1));
    lesson.check("V = 0.86", near(high[1], 0.86));
    lesson.check("Answer: Two", system.surplus(low).norm() < 1e-9 && low[1] < high[1] / 2.0);
    lesson.check(
        "no solution at all",
        TwoBus::of(&lesson.grid, lesson.beside("at all").settings.load_scale).unwrap().solutions().is_none(),
    );
    lesson.end();
}

#[test]
fn newtons_tangent() {
    let mut lesson = Claims::of(17);
    let [good, flat, past] =
        ["36.87°", "From 80°", "Past the top"].map(|words| lesson.beside(words).flow.tangents.guesses());
    lesson.check("After 3 steps the guess is 36.87°", near(good[3], 36.87));
    lesson.check("From 80°", flat[0] == 80.0);
    lesson.check("Answer: Only from a good guess", (flat[1] - good[3]).abs() > (flat[0] - good[3]).abs());
    lesson.check("to the other solution", (past[3] - (180.0 - good[3])).abs() < 0.1);
    lesson.end();
}

#[test]
fn three_methods() {
    let mut lesson = Claims::of(18);
    lesson.instructions(&["Bus 1", "bus 2", "bus 3"]);
    lesson.shown("it takes 13", |run| takes(run, 13) && summary(run).factorizations == 0);
    lesson.shown("It takes 7 steps", |run| takes(run, 7) && summary(run).factorizations == 2);
    lesson.shown("It takes 4, and the last only confirms", |run| takes(run, 4) && run.mismatch(3) < run.settings.tol);
    lesson.check("Answer: Newton", lesson.run(|_| {}).contraction(2) < 0.01);
    lesson.end();
}
