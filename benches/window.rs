//! What the window costs on ACTIVSg70k, with no display: `cargo bench --features internals --bench window`.
//!
//! It measures the memory and the processor time of opening the grid and of moving a slider. After `--`, `frames`
//! measures the time of a frame, `map` the Grid view, `flow` the continuous flow, and `z` the measured z.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[path = "../src/heap.rs"]
mod heap;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use eframe::egui::{self, Event, PointerButton, RawInput, Rect, pos2};
use newton_flow::internals::{
    App, BranchColour, BusColour, ExactFlow, Experiment, FlowPage, Launch, Meter, Plot, Source, View,
};
use newton_flow::{Case, Grid, Method, Settings, Solver};

const CASE: &str = "case_ACTIVSg70k";
const ROUNDS: usize = 21;
const FRAME: Duration = Duration::from_millis(16);

fn milliseconds(work: impl FnOnce()) -> f64 {
    let clock = Instant::now();
    work();
    clock.elapsed().as_secs_f64() * 1e3
}

fn percentile(mut values: Vec<f64>, percent: usize) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) * percent / 100]
}

fn median(measure: impl FnMut(usize) -> f64) -> f64 {
    percentile((0..ROUNDS).map(measure).collect(), 50)
}

/// `VmRSS` or `VmHWM`, in MB. This and the processor time are known on Linux alone.
fn memory(key: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().nth(1)?.parse().ok());
    kilobytes.unwrap_or(f64::NAN) / 1000.0
}

fn resident() -> String {
    format!("{:.0} MB (peak {:.0})", memory("VmRSS"), memory("VmHWM"))
}

/// In ticks: that of this process, and that of its children.
fn processor_time() -> [f64; 2] {
    let stat = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let field = |index: usize| stat.split(' ').nth(index).and_then(|ticks| ticks.parse().ok()).unwrap_or(f64::NAN);
    [field(13) + field(14), field(15) + field(16)]
}

fn processor_time_of_a_solve() -> anyhow::Result<f64> {
    let before = processor_time()[1];
    for _ in 0..ROUNDS {
        let mut solve = Command::new(env!("CARGO_BIN_EXE_newton-flow"));
        solve.args(["solve", CASE, "--alpha", "1.35"]).stdout(Stdio::null()).stderr(Stdio::null()).status()?;
    }
    Ok((processor_time()[1] - before) / ROUNDS as f64)
}

fn costs() -> anyhow::Result<()> {
    let solve = processor_time_of_a_solve()?;
    let mut window = Window::on(Experiment::on(Source::Bundled("case14")));
    let (small, mut ticks) = (memory("VmRSS"), processor_time()[0]);
    let mut report = |what: &str, window: &mut Window| {
        window.settle();
        // The pool gives memory back just after its last task.
        std::thread::sleep(Duration::from_millis(300));
        let solves = (processor_time()[0] - std::mem::replace(&mut ticks, processor_time()[0])) / solve;
        println!("{what}: the time of {solves:.0} solves; {:.0} MB more than on case14", memory("VmRSS") - small);
    };
    let mut large = Experiment::on(Source::Bundled(CASE));
    large.settings.alpha = 1.35;
    window.app.open(large);
    report("opening at α = 1.35", &mut window);
    let mut waits = Vec::new();
    type Move = (&'static str, fn(&mut Settings));
    let moves: [Move; 6] = [
        ("α to 1.4", |settings| settings.alpha = 1.4),
        ("α to 1.45", |settings| settings.alpha = 1.45),
        ("h_max to 1000", |settings| settings.h_max = 1000.0),
        ("Δq to 10", |settings| settings.dq = Some(10.0)),
        ("α to 1.9, where the run fails", |settings| settings.alpha = 1.9),
        ("α to 1.3", |settings| settings.alpha = 1.3),
    ];
    for (name, change) in moves {
        change(&mut window.app.experiment().settings);
        waits.push((window.app.experiment().settings.clone(), window.await_the_run()));
        report(&format!("a move of {name}"), &mut window);
    }
    for flag in ["dq", "alpha"] {
        window.app.point_at_the_preview(flag);
        report(&format!("pointing at the preview of {flag}"), &mut window);
    }
    window.app.open(Experiment::welcome());
    report("back to case300", &mut window);
    println!("in all: {}", resident());

    let mut solver = Solver::new(&Grid::new(Case::open(CASE)?)?, &Settings::default())?;
    for ((settings, wait), (name, _)) in waits.into_iter().zip(moves) {
        let mut alone = || milliseconds(|| _ = solver.restart(&settings).map(|()| solver.run()));
        let alone = percentile(vec![alone(), alone(), alone()], 50);
        println!("after the move of {name}, the run is whole in {:.2} times its time alone", wait / alone);
    }
    Ok(())
}

struct Window {
    ctx: egui::Context,
    app: App,
}

impl Window {
    fn on(experiment: Experiment) -> Self {
        let ctx = egui::Context::default();
        let mut window = Self { app: App::new(&ctx, Launch { experiment, ..Launch::default() }), ctx };
        window.settle();
        window
    }

    /// Builds and tessellates one frame.
    fn frame(&mut self, events: Vec<Event>) -> f64 {
        let input = RawInput {
            screen_rect: Some(Rect::from_min_max(pos2(0.0, 0.0), pos2(1600.0, 1000.0))),
            events,
            ..RawInput::default()
        };
        milliseconds(|| {
            let mut output = self.ctx.run_ui(input, |ui| self.app.show(ui));
            output.textures_delta.clear();
            self.ctx.tessellate(output.shapes, output.pixels_per_point);
        })
    }

    fn settle(&mut self) {
        self.frame(Vec::new());
        while self.app.is_busy() {
            std::thread::sleep(FRAME);
            self.frame(Vec::new());
        }
    }

    fn report(&mut self, what: &str, change: impl FnOnce(&mut Experiment)) {
        change(self.app.experiment());
        self.settle();
        println!("a frame of {what}: {:.2} ms", median(|_| self.frame(Vec::new())));
    }

    /// Pans, zooms and scrubs the map, each on its own.
    fn handle_map(&mut self, what: &str, change: impl FnOnce(&mut Experiment)) {
        change(self.app.experiment());
        self.settle();
        let middle = pos2(900.0, 550.0);
        let modifiers = egui::Modifiers::NONE;
        let press =
            |pressed| vec![Event::PointerButton { pos: middle, button: PointerButton::Secondary, pressed, modifiers }];
        let sway = |round: usize| if round.is_multiple_of(2) { 12.0 } else { -12.0 };
        self.frame(vec![Event::PointerMoved(middle)]);
        self.frame(press(true));
        let panning = median(|round| self.frame(vec![Event::PointerMoved(middle + egui::vec2(sway(round), 0.0))]));
        self.frame(press(false));
        let zooming = median(|round| self.frame(vec![Event::Zoom(1.0 + sway(round) / 200.0)]));
        let key = |key| vec![Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers }];
        self.frame(key(egui::Key::Home));
        let scrubbing = median(|_| self.frame(key(egui::Key::ArrowRight)));
        println!(
            "a frame of {what}: panning {panning:.2} ms, zooming {zooming:.2} ms, scrubbing {scrubbing:.2} ms; {}",
            resident()
        );
    }

    /// In milliseconds.
    fn await_the_run(&mut self) -> f64 {
        milliseconds(|| {
            while !self.app.shows_the_whole_run() {
                self.frame(Vec::new());
                std::thread::sleep(FRAME / 2);
            }
        })
    }

    /// Holds the button, and moves α to and fro.
    fn drag(&mut self, seconds: u64) {
        let press = |pressed| {
            vec![Event::PointerButton {
                pos: pos2(100.0, 900.0),
                button: PointerButton::Primary,
                pressed,
                modifiers: Default::default(),
            }]
        };
        let clock = Instant::now();
        let mut frames = vec![self.frame(press(true))];
        while clock.elapsed().as_secs() < seconds {
            self.app.experiment().settings.alpha = 1.3 + 0.3 * clock.elapsed().as_secs_f64().sin();
            frames.push(self.frame(Vec::new()));
            std::thread::sleep(FRAME);
        }
        self.frame(press(false));
        self.settle();
        let [usual, slow] = [50, 95].map(|percent| percentile(frames.clone(), percent));
        println!("{seconds} s of dragging: frames of {usual:.2} ms, 95 % within {slow:.2} ms; {}", resident());
    }
}

fn map() {
    let mut experiment = Experiment { view: View::Grid, ..Experiment::on(Source::Bundled(CASE)) };
    experiment.settings.method = Method::Fem;
    experiment.settings.h = 0.05;
    experiment.settings.alpha = 1.2;
    let mut window = Window::on(experiment);
    window.handle_map("the map of a 100-step run, by V", |_| {});
    window.handle_map("the map by mismatch and loading", |experiment| {
        (experiment.grid.buses, experiment.grid.branches) = (BusColour::Mismatch, Some(BranchColour::Loading))
    });
}

fn flows() -> anyhow::Result<()> {
    for (case, alpha) in [("case300", 2.0), ("case300", 2.5), (CASE, 1.35), (CASE, 1.9)] {
        let mut settings = Settings::default();
        settings.alpha = alpha;
        let mut solver = Solver::new(&Grid::new(Case::open(case)?)?, &settings)?;
        let flow = median(|_| milliseconds(|| _ = ExactFlow::trace(&mut solver, &settings)));
        println!("the exact flow on {case} at α = {alpha}: {flow:.1} ms");
    }
    Ok(())
}

fn measured_z() -> anyhow::Result<()> {
    let mut settings = Settings::default();
    settings.alpha = 1.35;
    let mut solver = Solver::new(&Grid::new(Case::open(CASE)?)?, &settings)?;
    Meter::of(&mut solver);
    let share = median(|_| {
        let mut stepping = milliseconds(|| _ = solver.restart(&settings));
        let (mut meter, mut step) = (None, None);
        // That sets the start once more.
        let mut measuring = milliseconds(|| meter = Meter::of(&mut solver)) - stepping;
        loop {
            stepping += milliseconds(|| step = solver.step());
            let Some((meter, step)) = meter.as_mut().zip(step.as_ref()) else { return measuring / stepping };
            measuring += milliseconds(|| _ = std::hint::black_box(meter.measure(&solver, step)));
        }
    });
    println!("measuring z adds {:.1} % to a run", 100.0 * share);
    Ok(())
}

fn frames() {
    let mut experiment = Experiment::on(Source::Bundled(CASE));
    experiment.settings.alpha = 1.35;
    for method in
        [Method::Fem, Method::Fdpf, Method::Rk4, Method::BemJ1, Method::BemJ, Method::BemJ1Qss, Method::BemJQss]
    {
        experiment.settings.method = method;
        experiment.pinned.add(experiment.settings.clone());
    }
    experiment.settings.method = Method::BemJ1Qss;
    experiment.settings.dq = Some(10.0);
    let mut window = Window::on(experiment);
    println!("seven pinned runs: {}", resident());
    window.report("Explore", |_| {});
    window.drag(20);
    window.report("Explore with the table of buses", |experiment| experiment.explore.plots.push(Plot::Buses));
    window.report("70,000 phasors", |experiment| {
        (experiment.view, experiment.flow.page) = (View::Flow, FlowPage::Phasors)
    });
    drop(window);

    let mut window = Window::on(Experiment::on(Source::Bundled("case2")));
    window.app.experiment().view = View::Flow;
    println!("400 × 400 starts on two buses: {:.0} ms", milliseconds(|| window.settle()));
    window.report("their basins", |_| {});
}

fn main() -> anyhow::Result<()> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        heap::prepare();
        newton_flow::on_freed_memory(heap::give_back);
    }
    match std::env::args().skip(1).find(|word| !word.starts_with('-')).as_deref() {
        Some("frames") => frames(),
        Some("map") => map(),
        Some("flow") => flows()?,
        Some("z") => measured_z()?,
        _ => costs()?,
    }
    Ok(())
}
