//! Runs every lesson's scene, and checks each outcome and number that its text claims.

use std::sync::Arc;

use super::{Experiment, course};
use crate::flow::{Grid, Quantity};
use crate::solver::{FirstStep, Method, Quantum, SetBy, Settings, Solver, Status, Switching, same_solution};
use crate::study::diagnosis::finding::Cause;
use crate::study::diagnosis::nose;
use crate::study::plane::two_bus::TwoBus;
use crate::study::plane::{paths, qss1};
use crate::study::run::recording::Run;
use crate::study::run::summary::Summary;
use crate::study::stability::convergence::{Distortion, Local};
use crate::study::stability::spectrum;
use crate::study::tuning::suggestion;
use crate::testing::{remedied, run, swept};

/// A lesson's words, less those that have been checked. No digit may be left at the end.
struct Claims {
    scene: Experiment,
    grid: Arc<Grid>,
    unchecked: String,
}

impl Claims {
    fn of(number: usize) -> Self {
        let opened = course::bundled().unwrap().remove(number - 1).load().unwrap();
        let lesson = opened.experiment.lesson.clone().unwrap();
        assert!(opened.warnings.is_empty() && lesson.control.is_some());
        let all = [lesson.question, lesson.task, lesson.explanation].join("\n");
        let prose = all.lines().filter(|line| !line.starts_with('$')).flat_map(str::split_whitespace);
        let answer = &lesson.choices[lesson.answer.unwrap() - 1];
        let unchecked = format!("{} Answer: {answer}", prose.collect::<Vec<_>>().join(" ")).replace("QSS1", "QSS");
        Self { scene: opened.experiment, grid: opened.case.grid, unchecked }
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
        all.iter().for_each(|words| self.check(words, true));
    }

    fn settings(&self, change: impl FnOnce(&mut Settings)) -> Settings {
        let mut settings = self.scene.settings.clone();
        change(&mut settings);
        settings
    }

    fn run(&self, change: impl FnOnce(&mut Settings)) -> Run {
        run(&self.grid, &self.settings(change))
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
        let (plane, mut traced) = (lesson.scene.flow.plane(&lesson.grid).unwrap(), Vec::new());
        let runs = vec![lesson.settings(|s| s.h = h)];
        paths::Tracing { flows: runs.clone(), runs, plane, start: None, streamlines: None }
            .trace(&mut Solver::idle(&lesson.grid), |path| traced.push(path.points));
        let from_flow = |point: &[f64; 2]| {
            traced[1].iter().map(|on| (on[0] - point[0]).hypot(on[1] - point[1])).fold(9.0, f64::min)
        };
        traced[0].iter().map(from_flow).fold(0.0, f64::max)
    };
    let [whole, damped, creeping] = [1.0, 0.2, 0.05].map(straying);
    lesson.instructions(&["Lower h to 0.2"]);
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
fn the_step_size() {
    let mut lesson = Claims::of(2);
    let [slow, newton, long, wild] = [0.5, 1.0, 1.5, 2.1].map(|h| lesson.run(|s| s.h = h));
    let slot = lesson.scene.slots(&lesson.grid)[0];
    let error = |run: &Run, k| run.voltage(k, slot).unwrap()[0] - run.solution.as_ref().unwrap()[slot][0];
    let z_is = |run: &Run, z: f64| (error(run, 4) / error(run, 3) - z).abs() < 0.05;
    lesson.instructions(&["with h = 1.5, a step", "Set h to 1, then 1.5, then 2.1"]);
    lesson.check("With h = 0.5, forward Euler creeps up on the solution in 16 steps", takes(&lesson.run(|_| {}), 16));
    lesson.check("At h = 0.5, z is 0.5", z_is(&slow, 0.5));
    lesson.check("At h = 1, z is 0: almost one shot, and 3 steps", takes(&newton, 3) && newton.contraction(1) < 0.05);
    lesson.check("At h = 1.5, z is −0.5", z_is(&long, -0.5));
    lesson.check("16 steps, as before", takes(&long, 16));
    lesson.check("At h = 2.1, z is −1.1", z_is(&wild, -1.1));
    let patient = lesson.run(|s| (s.h, s.max_iter) = (2.1, 1000));
    lesson.check("the run never converges", summary(&patient).status == Status::Diverged);
    lesson.check("Answer: Overshoot each time, and be no quicker", long.steps.len() >= slow.steps.len());
    lesson.end();
}

#[test]
fn from_z_to_s() {
    let mut lesson = Claims::of(3);
    let [exact, distorted] = [lesson.scene.explore.distortion, Distortion::PAPER]
        .map(|distortion| Local::of(&lesson.scene.settings, distortion).unwrap());
    let limit = |local: Local| local.regimes(3.0).pop().unwrap().0[0];
    lesson.instructions(&["Put h back to 1"]);
    lesson.check("for h below 2", near(limit(exact), 2.0));
    lesson.check(
        "h = 1, sits at the very centre",
        exact.z(lesson.scene.settings.h) == 0.0 && summary(&lesson.run(|_| {})).solved(),
    );
    lesson.check("z = 0 lies infinitely far to the left", exact.s(1.0)[0] == f64::NEG_INFINITY);
    lesson.check("η = 2.33 and ε = −0.7", Distortion::PAPER == Distortion { eta: 2.33, epsilon: -0.7 });
    lesson.check("only h below 0.6 converges", near(limit(distorted), 0.6));
    lesson.check("z = −2.33", near(distorted.z(1.0), -2.33));
    lesson.check("Here they lie close to the undistorted z", zs(&lesson.run(|_| {}), 1).iter().all(|z| z.norm() < 0.1));
    lesson.check("Answer: No", distorted.z(1.0).abs() > 1.0);
    lesson.end();
}

#[test]
fn backward_euler() {
    let mut lesson = Claims::of(4);
    let (long, once) =
        (lesson.run(|s| s.h = 100.0), lesson.run(|s| (s.h, s.method, s.step) = (100.0, Method::BemJ1, None)));
    lesson.instructions(&["What does BEM do at h = 100", "Raise h to 100"]);
    lesson.check(
        "Forward Euler failed beyond h = 2",
        !summary(&lesson.run(|s| (s.h, s.method) = (2.05, Method::Fem))).solved(),
    );
    lesson.check("The 17 steps at h = 1 become 4 at h = 100", takes(&lesson.run(|_| {}), 17) && takes(&long, 4));
    lesson.check("Those 4 steps cost 9 factorisations", summary(&long).factorizations == 9);
    lesson.check("needs 4 factorisations", summary(&once).solved() && summary(&once).factorizations == 4);
    lesson.check(
        "Answer: It converges, and sooner",
        (0.0..0.5).contains(&(Method::BemJ.definition().error_factor().unwrap().z)(100.0)),
    );
    lesson.end();
}

#[test]
fn quantise_the_state() {
    let mut lesson = Claims::of(5);
    let moments = |dq| qss1::quantised(|[y]| [-y], [1.0], dq, 5.0);
    let events =
        |dq| moments(dq).into_iter().filter(|moment| moment.event.is_some()).map(|moment| moment.t).collect::<Vec<_>>();
    let close = |dq: f64| moments(dq).iter().all(|moment| (moment.y[0] - (-moment.t).exp()).abs() <= dq);
    let times = events(lesson.scene.flow.qss1_dq);
    lesson.instructions(&["from 1 towards 0", "Δq to 0.05"]);
    lesson.check("With Δq = 0.1 there are 10 events", times.len() == 10);
    lesson.check("the last wait is 10 times the first", near((times[9] - times[8]) / times[0], 10.0));
    lesson.check("With Δq = 0.05 there are 20", events(0.05).len() == 20);
    lesson.check("y stays within Δq of the exact curve", close(0.1) && close(0.05));
    lesson.check("push Euler's h past 2", qss1::euler(|[y]| [-y], [1.0], 2.2, 5.0).pop().unwrap().1[0].abs() > 1.0);
    lesson.check("Answer: Early", times.windows(3).all(|t| t[2] - t[1] > t[1] - t[0]));
    lesson.end();
}

#[test]
fn dq_and_h_max() {
    let mut lesson = Claims::of(6);
    let (usual, braked, capped) = (lesson.run(|_| {}), lesson.run(|s| s.dq = Some(1.0)), lesson.run(|s| s.h_max = 1.0));
    let last_steps = |run: &Run| run.steps.iter().filter(|step| step.mismatch < 0.1).count();
    let mut limiting = usual.steps.iter().filter(|step| step.set_by == Some(SetBy::Quantum));
    lesson.instructions(&["Set Δq to 1,", "set hₘₐₓ to 1"]);
    lesson.check("Put Δq back to 20", lesson.scene.settings.dq() == 20.0);
    let whole_first_step = lesson.run(|s| s.h = 1000.0);
    lesson.check(
        "taken at h = 1, and that half of a Newton step is what saves both runs",
        summary(&lesson.run(|s| s.dq = Some(1e6))).solved() && !summary(&whole_first_step).solved(),
    );
    lesson.check("it takes 8 steps", takes(&usual, 8));
    lesson.check("at a fixed h = 1, takes 24", takes(&run(&lesson.grid, &lesson.scene.pinned[0]), 24));
    lesson.check("reactive power, Q", limiting.all(|step| step.fastest.unwrap().quantity == Quantity::Reactive));
    lesson.check("At Δq = 1 the run takes 21 steps", takes(&braked, 21));
    lesson.check("at hₘₐₓ = 1 it is BEM-J₁ again, with 24 steps", takes(&capped, 24));
    lesson.check("Answer: The beginning", last_steps(&braked) <= last_steps(&usual) + 1);
    lesson.end();
}

#[test]
fn bad_starts() {
    let mut lesson = Claims::of(7);
    let [good, bad] = [1.0, 2.0].map(|alpha| lesson.run(|s| s.alpha = alpha));
    let magnitude = |run: &Run| run.finish.as_ref().unwrap().buses[1].vm;
    let solvable = |scale| TwoBus::of(&lesson.grid, scale).unwrap().solutions().is_some();
    let (meet, vanished) = (solvable(1.465) && !solvable(1.475), !solvable(1.5));
    lesson.instructions(&["Raise α slowly to 2"]);
    lesson.check("From α = 1 the run ends at V = 0.86", near(magnitude(&good), 0.86));
    lesson.check("From α = 2 it converges just as well, to V = 0.29", near(magnitude(&bad), 0.29));
    lesson.check("at a load scale of 1.47", meet);
    lesson.check("raise the load scale to 1.5", vanished);
    lesson
        .check("this start was on the wrong side", bad.ending.as_ref().unwrap().cause == Some(Cause::StartOnOtherSide));
    lesson.check("Answer: Not always", summary(&bad).other_solution);
    lesson.end();
}

#[test]
fn tune_dq() {
    let mut lesson = Claims::of(8);
    let ranges: Vec<String> = lesson.scene.tune.over.iter().map(ToString::to_string).collect();
    let results = swept(&lesson.grid, &lesson.scene.settings, &[&ranges[0], &ranges[1]]);
    let failed: Vec<&Summary> = results.runs.iter().flatten().filter(|run| !run.solved()).collect();
    let suggestion = suggestion::suggest(&results, &lesson.scene.settings).unwrap();
    let patient = lesson.run(|s| (s.alpha, s.dq, s.max_iter) = (failed[0].alpha, Some(1.0), 400));
    lesson.check("Its authors chose Δq = 20", Settings::default().dq() == 20.0);
    lesson.check(
        "Both failures are in the top row",
        failed.len() == 2 && failed.iter().all(|run| run.alpha == lesson.scene.tune.over[1].to),
    );
    lesson.check(
        "At Δq = 1 the run is on its way",
        failed[0].dq == 1.0 && failed[0].status == Status::MaxIterations && summary(&patient).solved(),
    );
    lesson.check("At Δq = 1000", failed[1].dq == 1000.0 && failed[1].mismatch > 1.0);
    lesson.check("from 3.16 to 316 converges", near(suggestion.safe[0], 3.16) && suggestion.safe[1].round() == 316.0);
    lesson.check("The suggestion, Δq = 100", suggestion.dq == 100.0);
    lesson.check("Δq = 20 is inside the safe range", (suggestion.safe[0]..suggestion.safe[1]).contains(&20.0));
    lesson.check("Answer: No", failed.len() == 2);
    lesson.end();
}

#[test]
fn the_branch_quantum() {
    let mut lesson = Claims::of(9);
    let (papers, ours) = (remedied(&lesson.grid, &lesson.scene.settings), lesson.run(|s| s.quantum = Quantum::Branch));
    let fastest = |run: &Run| run.steps[1].fastest.unwrap().quantity;
    lesson
        .check("From α = 2, the paper's BEM-J₁-QSS fails", papers.settings.alpha == 2.0 && !summary(&papers).solved());
    lesson
        .check("the fastest are generators' powers", matches!(fastest(&papers), Quantity::Reactive | Quantity::Active));
    let remedy = &papers.ending.as_ref().unwrap().remedy.as_ref().unwrap().settings;
    let blind = lesson.run(|s| (s.quantum, s.first_step, s.max_iter) = (Quantum::Branch, Some(FirstStep::Fixed), 20));
    lesson.check(
        "That, and not what is watched, is what saves this run",
        *remedy == lesson.settings(|s| s.first_step = Some(FirstStep::Quantum)) && !summary(&blind).solved(),
    );
    lesson.check("to Δq = 0.3", ours.settings.dq() == 0.3);
    lesson.check("It also limits the first step", ours.steps[0].set_by == Some(SetBy::Quantum));
    lesson.check("own solution in 15 steps", takes(&ours, 15));
    lesson.check(
        "Answer: The angle across each branch",
        ours.steps.iter().any(|step| step.fastest.unwrap().quantity == Quantity::BranchAngle),
    );
    lesson.end();
}

#[test]
fn limits_as_events() {
    let mut lesson = Claims::of(10);
    let (rounds, events) = (lesson.run(|_| {}), lesson.run(|s| s.switching = Some(Switching::Events)));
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
fn where_it_goes_wrong() {
    let mut lesson = Claims::of(11);
    let (newton, quantum, grid) = (lesson.run(|_| {}), run(&lesson.grid, &lesson.scene.pinned[0]), lesson.grid.clone());
    let layout = crate::layout::Layout::new(&grid.case, &lesson.scene.positions(&grid).unwrap(), |_| true);
    let from_slack = |slot: usize| {
        let [here, slack] = [slot, grid.slacks[0]].map(|slot| layout.point(grid.nodes[slot].bus as usize));
        (here[0] - slack[0]).hypot(here[1] - slack[1])
    };
    let error =
        |run: &Run, slot: usize| (run.voltage(2, slot).unwrap()[1] - run.solution.as_ref().unwrap()[slot][1]).abs();
    let off: Vec<usize> = (0..grid.nodes.len()).filter(|&slot| error(&newton, slot) > 0.1).collect();
    let widest = (0..grid.nodes.len()).map(from_slack).fold(0.0, f64::max);
    let is_near = |&slot: &usize| from_slack(slot) < 0.25 * widest;
    let worst = (0..grid.nodes.len()).max_by(|&a, &b| error(&quantum, a).total_cmp(&error(&quantum, b))).unwrap();
    lesson.check(
        "On 70,000 buses, α = 1.4",
        grid.nodes.len() == 70_000 && !summary(&lesson.run(|s| s.max_iter = 100)).solved(),
    );
    lesson.check(
        "After 2 steps, fewer than 5 % of the buses are off by more than 0.1 p.u.",
        (1..3500).contains(&off.len()),
    );
    lesson.check("Answer: In one region, around the slack", off.iter().all(is_near));
    lesson.check("the same pull in the same place", is_near(&worst) && summary(&quantum).solved());
    lesson.check("At α = 1.3 it is shallow enough", summary(&lesson.run(|s| s.alpha = 1.3)).solved());
    lesson.instructions(&["lower α to 1.3"]);
    lesson.end();
}

#[test]
fn why_newton_jumps() {
    let mut lesson = Claims::of(12);
    let (newton, quantum) = (lesson.run(|s| s.max_iter = 100), lesson.run(|s| s.method = Method::BemJ1Qss));
    lesson.check(
        "has z = 0, the very centre of the circle. Yet from this start it never converges",
        !summary(&newton).solved(),
    );
    lesson.check("every λ is −1", zs(&quantum, 8).iter().all(|z| z.norm() < 1e-3));
    lesson.check("one has z = −24", zs(&newton, 1)[0].re.round() == -24.0);
    lesson.check("Answer: Far outside the circle", newton.crossings().next() == Some(1));
    lesson.check(
        "takes half of the same step, and stays on its side",
        quantum.steps[0].h == Some(1.0) && quantum.crossings().count() == 0,
    );
    lesson.check(
        "in 8 steps, although its first step too has a z outside",
        takes(&quantum, 8) && zs(&quantum, 1)[0].norm() > 1.0,
    );
    lesson.end();
}

#[test]
fn a_flow_that_cannot_get_lost() {
    let mut lesson = Claims::of(13);
    let (relax, quantum) = (lesson.run(|_| {}), lesson.run(|s| s.method = Method::BemJ1Qss));
    let magnitude = |run: &Run| run.finish.as_ref().unwrap().buses[1].vm;
    let (plane, mut solver) = (lesson.scene.flow.plane(&lesson.grid).unwrap(), Solver::idle(&lesson.grid));
    plane.begin(&mut solver, &lesson.scene.settings, Some([-100f64.to_radians(), 0.3]));
    let collapsed = solver.run() == Status::Converged && near(solver.buses()[1].vm, 0.29);
    lesson.check(
        "At α = 2 the start lies beyond",
        quantum.ending.as_ref().unwrap().cause == Some(Cause::StartOnOtherSide),
    );
    lesson.check("From α = 2 it crosses the curve, and ends at V = 0.86", near(magnitude(&relax), 0.86));
    lesson.check("ends at V = 0.29", near(magnitude(&quantum), 0.29));
    lesson.check("θ = −100° and V = 0.3, it reaches the low-voltage solution", collapsed);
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
    lesson.check("9 at a load scale of 4", takes(&lesson.run(|s| s.load_scale = 4.0), 9));
    lesson.check("the nose comes at 1.76", near(limited, 1.76));
    lesson.check("Answer: No", !summary(&lesson.run(|s| (s.load_scale, s.method) = (4.02, Method::Auto))).solved());
    lesson.end();
}

#[test]
fn the_first_step() {
    let mut lesson = Claims::of(15);
    let (papers, ours) = (lesson.run(|_| {}), lesson.run(|s| s.first_step = Some(FirstStep::Quantum)));
    lesson.check("at h = 1 whatever Δq is", papers.steps[0].h == Some(1.0) && !summary(&papers).solved());
    let mut solver = Solver::new(&lesson.grid, &ours.settings).unwrap();
    solver.measure_reach(true);
    let first = solver.step().unwrap();
    lesson.check("more than 5 times further", first.step > 5.0 * first.reach.unwrap());
    lesson.check("converges in 9 steps", takes(&ours, 9));
    lesson.check("Answer: No", [0.1, 1.0].iter().all(|&dq| !summary(&lesson.run(|s| s.dq = Some(dq))).solved()));
    lesson.end();
}
