//! Runs every lesson's experiment, and checks each outcome and number that its text claims.

use std::sync::Arc;

use crate::experiment::lesson::Slide;
use crate::experiment::wording::blocks;
use crate::experiment::{Experiment, course};
use crate::flow::{Grid, Quantity};
use crate::solver::{FirstStep, Method, SetBy, Settings, Solver, Status, Switching, same_solution};
use crate::study::diagnosis::finding::Cause;
use crate::study::diagnosis::nose;
use crate::study::plane::two_bus::TwoBus;
use crate::study::plane::{paths, qss1};
use crate::study::run::recording::Run;
use crate::study::run::summary::{Summary, Verdict};
use crate::study::stability::convergence::{Distortion, Local};
use crate::study::stability::spectrum;
use crate::study::tuning::suggestion;
use crate::testing::run;

/// A lesson's words, less those that have been checked. No digit may be left at the end.
struct Claims {
    experiment: Experiment,
    grid: Arc<Grid>,
    unchecked: String,
}

fn said(slide: &Slide) -> Vec<String> {
    [blocks(&slide.claim), blocks(&slide.say)].concat()
}

impl Claims {
    fn of(number: usize) -> Self {
        let opened = course::bundled().unwrap().remove(course::find(&number.to_string()).unwrap()).load().unwrap();
        let lesson = opened.experiment.lesson.clone().unwrap();
        assert!(opened.warnings.is_empty());
        let words = lesson.script().into_iter().flat_map(|slide| said(&slide)).filter(|text| !text.starts_with("$ "));
        let answer = lesson.answer.map(|answer| format!("Answer: {}", lesson.choices[answer - 1]));
        assert_eq!(
            lesson.slides.iter().filter(|slide| slide.answers).count(),
            answer.iter().count() + lesson.number.iter().count()
        );
        let unchecked = words.chain(answer).collect::<Vec<_>>().join(" ").replace("QSS1", "QSS");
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
        slides.find(|(_, slide)| said(slide).concat().contains(words)).unwrap().0
    }

    /// Checks words against the very run that is on show beside them.
    #[track_caller]
    fn shown(&mut self, words: &str, holds: impl FnOnce(&Run) -> bool) {
        let settings = self.beside(words).settings;
        self.check(words, holds(&run(&self.grid.with_changes(&settings.changes()).unwrap(), &settings)));
    }

    /// For words that credit a cause. The effect is there in the run on show, and goes when the cause is taken away.
    #[track_caller]
    fn caused(&mut self, words: &str, effect: impl Fn(&Run) -> bool, take_away: impl FnOnce(&mut Settings)) {
        let mut settings = self.beside(words).settings;
        self.shown(words, &effect);
        take_away(&mut settings);
        assert!(!effect(&run(&self.grid, &settings)), "it is so without its cause too: {words}");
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

fn solved(run: &Run) -> bool {
    summary(run).solved()
}

/// The largest h of forward Euler that shrinks the error in step k.
fn euler_limit(run: &Run, k: usize) -> f64 {
    run.measured_z(k).unwrap().slope.unwrap().euler_h_limit()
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
    lesson.check("forward Euler with h = 1", lesson.settings(|_| {}).is_newton());
    lesson.check("With h = 1, it takes 8 steps and strays far", takes(&lesson.run(|_| {}), 8) && whole > 0.25);
    lesson.check(
        "With h = 0.2, it keeps close to the flow but takes 57 steps",
        takes(&lesson.run(|s| s.h = 0.2), 57) && damped < whole / 5.0,
    );
    lesson.check("Answer: Along a curve", creeping < damped / 3.0);
    lesson.caused("The start decides which solution", solved, |s| s.alpha = 2.0);
    lesson.end();
}

#[test]
fn why_a_power_flow_fails() {
    let mut lesson = Claims::of(20);
    lesson.shown("solves the equations g(y) = 0", solved);
    lesson.caused("fails from a poor start", |run| !solved(run), |s| s.alpha = 1.0);
    lesson.shown("runs far past the solution", |run| run.measured_z(1).unwrap().z.re < -1.0);
    lesson.caused("Its first step is too long", |run| !solved(run), |s| s.set_h.set(1, 0.4));
    lesson.end();
}

#[test]
fn backward_euler() {
    let mut lesson = Claims::of(4);
    let figure = crate::figure::plane::one_step::figure(&lesson.grid, &lesson.experiment).unwrap();
    let drawn = figure.series.iter().find(|series| series.name == "backward Euler").unwrap().points[1];
    let looped = lesson.run(|s| s.method = Method::BemJ);
    let landing = looped.voltage(1, lesson.grid.slot_of_number(2).unwrap()).unwrap();
    lesson.check("find that point", (drawn[0] - landing[0].to_degrees()).abs() < 0.05 && near(drawn[1], landing[1]));
    let first = |method, h| lesson.run(|s| (s.method, s.h) = (method, h)).steps[0].step;
    let [newton, backward, forward] =
        [(Method::Fem, 1.0), (Method::BemJ1, 1e3), (Method::Fem, 2.0)].map(|(method, h)| first(method, h));
    lesson.check("never more than Newton's whole step", backward < newton && forward > newton);
    lesson.check("Answer: Its landing point", looped.steps[0].inner_iterations > 1);
    lesson.end();
}

#[test]
fn z_and_s() {
    let mut lesson = Claims::of(3);
    let size = |run: &Run| run.measured_z(1).unwrap().z.norm();
    lesson.instructions(&["starts at 1, and the solution is at 0"]);
    lesson.shown("has |z| = 1.87", |run| near(size(run), 1.87));
    lesson.caused("A shorter step lands inside", |run| size(run) < 1.0, |s| s.h = 1.0);
    lesson.shown("At h = 0.5, the step leaves 70 %", |run| near(size(run), 0.7));
    lesson.shown("only h < 0.65 shrinks", |run| near(euler_limit(run, 1), 0.65));
    lesson.shown("By step 14, the measured curve lies on", |run| (run.measured_z(14).unwrap().z - 0.5).norm() < 0.01);
    lesson.shown("converges for h < 2", |run| near(euler_limit(run, 14), 2.0));
    let limit = |run: &Run, k| run.measured_z(k).unwrap().slope.unwrap().backward_h_limit();
    lesson.shown("no backward step is too long", |run| limit(run, 14) == f64::INFINITY);
    lesson.shown("In step 1 of this run, BEM-J₁ needs h < 1.83", |run| near(limit(run, 1), 1.83));
    lesson.end();
}

#[test]
fn ill_conditioning() {
    let mut lesson = Claims::of(21);
    let [light, heavy] = [0.8, 0.998].map(|load_scale| {
        let mut solver = Solver::idle(&lesson.grid);
        solver.estimate_conditions(true);
        let settings = lesson.settings(|s| s.load_scale = load_scale);
        let run = Run::solve(&mut solver, &settings, crate::study::run::frame::Keep::Voltages);
        run.steps.last().unwrap().condition.unwrap()
    });
    let distorted = Local::of(&lesson.experiment.settings, Distortion::PAPER).unwrap();
    lesson.shown("every h < 2 shrinks", |run| near(euler_limit(run, 1), 2.0));
    lesson.shown("only h < 0.67 shrinks", |run| near(euler_limit(run, 1), 0.67));
    lesson.caused("the grid is ill-conditioned", |run| euler_limit(run, 1) < 1.0, |s| s.load_scale = 0.8);
    lesson
        .check("about 5,200 to 175,000", (light / 5200.0 - 1.0).abs() < 0.02 && (heavy / 175_000.0 - 1.0).abs() < 0.02);
    lesson.instructions(&["Answer: It shrinks", "Figure 1"]);
    lesson.check("finds h < 0.6", near(distorted.regimes(3.0).pop().unwrap().0[0], 0.6));
    lesson.end();
}

#[test]
fn quantise_the_state() {
    let mut lesson = Claims::of(5);
    let crowd_early = |flow: fn([f64; 1]) -> [f64; 1]| {
        let events = qss1::quantised(flow, [1.0], 0.1, 5.0).into_iter().filter(|moment| moment.event.is_some());
        let times: Vec<f64> = events.map(|moment| moment.t).collect();
        times.len() > 5 && times.windows(3).all(|t| t[2] - t[1] > t[1] - t[0] + 1e-9)
    };
    // In a flow of one speed, they do not.
    lesson.check("Answer: Early", crowd_early(|[y]| [-y]) && !crowd_early(|_| [-0.2]));
    lesson.shown("$h / (1 + h)$ of Newton's step, so this variable moves by 4.96", |run| {
        run.steps[1].set_by == Some(SetBy::Quantum)
            && near(run.steps[1].h.unwrap(), 1.01)
            && near(run.steps[1].step, 4.96)
    });
    lesson.caused(
        "the method becomes Newton's",
        |run| run.steps.last().unwrap().h > Some(1000.0),
        |s| s.method = Method::BemJ1,
    );
    lesson.caused("more and shorter steps", |run| solved(run) && run.steps.len() > 20, |s| s.dq = Some(10.0));
    lesson.shown("takes it at h = 1", |run| run.steps[0].h == Some(1.0));
    lesson.end();
}

#[test]
fn what_the_quantum_buys() {
    let mut lesson = Claims::of(19);
    let grid = lesson.grid.clone();
    // The steps of a run that reaches the operating solution, and otherwise how it ends.
    let ends = |alpha: f64, keys: &str| {
        let settings = Settings { alpha, ..crate::testing::settings(keys) };
        let run = crate::study::batch::attempt::summarise(&mut Solver::idle(&grid), &settings);
        if run.solved() { Ok(run.iterations) } else { Err((run.status, run.iterations)) }
    };
    let (newton, fixed, growing) = ("method = 'fem', max_iter = 30", "method = 'bem-j1'", "dq = 1e6");
    lesson.check("Newton's method fails. BEM-J₁ with a fixed h = 1", ends(1.66, newton).is_err());
    lesson.shown("each step removes only half", |run| takes(run, 27) && near(run.contraction(25), 0.5));
    lesson.check(
        "With Δq = 10⁶, the quantum hardly acts. So the speed comes from the growing h, and the paper's Δq = 20 costs",
        [growing, "", "dq = 1e6, h_max = 1"].map(|keys| ends(1.66, keys)) == [Ok(8), Ok(16), Ok(27)],
    );
    let diverges = |keys| matches!(ends(1.7, keys), Err((Status::Diverged, _)));
    lesson
        .check("At α = 1.7, the fixed h and the growing h both diverge", diverges(growing) && ends(1.7, "") == Ok(18));
    let quantum = lesson.run(|s| (s.method, s.alpha) = (Method::BemJ1Qss, 1.7));
    lesson.check("makes step 2 shorter than either", quantum.steps[1].h < Some(1.0));
    lesson.check("and that saves the run", ends(1.7, "set_h = ['2=1'], max_iter = 40").is_err());
    lesson.check("It diverges at step 70", ends(1.7, fixed) == Err((Status::Diverged, 70)));
    lesson.instructions(&["Figure 6", "reports step 62, but for α = 1.66", "takes 25 steps", "$h / (1 + h)$"]);
    let limited = "first_step = 'quantum'";
    lesson.check(
        "fails from α = 1.72",
        ends(1.718, "").is_ok() && ends(1.72, "").is_err() && ends(1.72, limited).is_ok(),
    );
    lesson.check("even α = 2 converges", ends(2.0, limited).is_ok() && ends(2.0, "max_iter = 30").is_err());
    lesson.check(
        "needs 6 factorisations here, and BEM-J₁-QSS needs 8",
        [newton, ""].map(|keys| ends(1.0, keys)) == [Ok(6), Ok(8)],
    );
    lesson.check("takes 24 if we damp it", ends(1.0, "method = 'fem', h = 0.5") == Ok(24));
    lesson.check("Newton's step can be too long", ends(1.7, newton).is_err());
    lesson.end();
}

#[test]
fn the_lecture_has_about_thirty_slides_and_every_released_name_opens_a_lesson() {
    let slides: usize = course::lecture().unwrap().iter().map(|lesson| lesson.slides().len()).sum();
    assert!((28..=33).contains(&slides) && course::LESSONS.len() <= 15, "{slides}");
    for (released, present) in [
        ("newtons-tangent", "tangent"),
        ("the-path", "fails"),
        ("poor-starts", "poor starts"),
        ("a-flow-with-no-wall", "J cannot stop"),
        ("branch-quantum", "branch quantum"),
    ] {
        let lesson = course::bundled().unwrap().swap_remove(course::find(released).unwrap()).lesson.unwrap();
        assert!(lesson.title.contains(present), "{released}");
    }
    for lesson in course::bundled().unwrap().into_iter().filter_map(|experiment| experiment.lesson) {
        assert!(lesson.script().iter().all(|slide| !slide.claim.is_empty()), "{}", lesson.title);
        assert_eq!(lesson.faults_of_its_formulas(), Vec::<String>::new());
    }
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
    assert!((1..=21).all(|number| course::find(&number.to_string()).is_ok()));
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
    lesson.caused(
        "From α = 2 it crosses the curve, and ends at V = 0.86",
        |run| near(magnitude(run), 0.86),
        |s| s.method = Method::BemJ1Qss,
    );
    let mut solver = Solver::idle(&lesson.grid);
    let plane = lesson.experiment.flow.plane(&lesson.grid).unwrap();
    plane.begin(&mut solver, &Settings::new(Method::Relax), Some([-20f64.to_radians(), 0.1]));
    let collapses = solver.run() == Status::Converged && near(solver.buses()[1].vm, 0.29);
    lesson.check("θ = −20° and V = 0.1, it reaches the low-voltage solution", collapses);
    lesson.end();
}

#[test]
fn tune_dq() {
    let mut lesson = Claims::of(8);
    let ranges: Vec<String> = lesson.experiment.tune.over.iter().map(ToString::to_string).collect();
    let results = crate::testing::compared(
        &lesson.experiment.case.short_name(),
        &lesson.experiment.settings,
        &[&ranges[0], &ranges[1]],
    );
    let failed: Vec<&Summary> = results.finished().filter(|run| !run.solved()).collect();
    let suggestion = suggestion::suggest(&results, &lesson.experiment.settings).unwrap();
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
    let papers = lesson.run(|s| (s.alpha, s.max_iter) = (2.0, 20));
    let is_a_power = matches!(papers.steps[1].fastest.unwrap().quantity, Quantity::Reactive | Quantity::Active);
    lesson.check("mostly watches generators' powers", is_a_power);
    lesson.shown("to Δq = 0.3. From α = 2, only ours converges", |run| {
        run.settings.dq() == 0.3 && solved(run) && !solved(&papers)
    });
    lesson.caused("With the paper's first step, it fails again", |run| !solved(run), |s| s.first_step = None);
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
    lesson.check("The mismatch leaps up", leaps(&rounds));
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
    lesson.instructions(&["grows 24 times"]);
    lesson.caused("The first step jumps past a singular J", |run| run.crossings().next() == Some(1), |s| s.h = 0.5);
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
    lesson.check("the nose comes at 1.76", near(limited, 1.76) && limited < free);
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
        "do not meet at all",
        TwoBus::of(&lesson.grid, lesson.beside("at all").settings.load_scale).unwrap().solutions().is_none(),
    );
    let [good, flat, past] =
        ["36.87°", "From 80°", "Past the top"].map(|words| lesson.beside(words).flow.tangents.guesses());
    lesson.check("After 3 steps the guess is 36.87°", near(good[3], 36.87));
    lesson.check("From 80°", flat[0] == 80.0);
    lesson.check("The next guess is worse", (flat[1] - good[3]).abs() > (flat[0] - good[3]).abs());
    lesson.check("finds the other solution", (past[3] - (180.0 - good[3])).abs() < 0.1);
    lesson.end();
}

#[test]
fn three_methods() {
    let mut lesson = Claims::of(18);
    lesson.instructions(&["Bus 1", "bus 2", "bus 3"]);
    lesson.shown("it takes 13", |run| takes(run, 13) && summary(run).factorizations == 0);
    lesson.shown("It takes 7 steps", |run| takes(run, 7) && summary(run).factorizations == 2);
    lesson.shown("It takes 4, and the last only confirms", |run| takes(run, 4) && run.mismatch(3) < run.settings.tol);
    lesson.check("Answer: Newton", lesson.run(|s| s.method = Method::Fem).contraction(2) < 0.01);
    lesson.end();
}
