//! What the window costs on ACTIVSg70k, with no display: `cargo bench --features internals`.
//! With `-- map`, the Grid view alone, so that its memory is its own. With `-- previews`, the sliders' previews.
//! With `-- flow`, the exact flow.

use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui::{self, Event, PointerButton, RawInput, Rect, pos2};
use newton_flow::internals::{
    App, BranchColour, BusColour, ExactFlow, Experiment, FlowPage, Host, Keep, Launch, Plot, RunEvent, Source, View,
    Worker, record,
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

fn resident() -> String {
    let status = if cfg!(target_os = "linux") { std::fs::read_to_string("/proc/self/status").ok() } else { None };
    let megabytes = |key: &str| {
        status.as_ref()?.lines().find(|line| line.starts_with(key))?.split_whitespace().nth(1)?.parse::<u64>().ok()
    };
    megabytes("VmRSS")
        .zip(megabytes("VmHWM"))
        .map_or("unknown".into(), |(now, peak)| format!("{} MB (peak {})", now / 1000, peak / 1000))
}

fn solving_again() -> anyhow::Result<()> {
    let grid = Grid::new(Case::open(CASE)?)?;
    let settings = Settings::default();
    let mut solver = Solver::new(&grid, &settings)?;
    let mut factorizations = Vec::new();
    let mut runs = Vec::new();
    let mut first_points = Vec::new();
    let (wakes, woken) = crossbeam_channel::unbounded();
    let mut worker = Worker::new(&Host {
        wake: Arc::new(move || _ = wakes.send(())),
        failures: crossbeam_channel::unbounded().0,
        scheduler: Default::default(),
    });
    for _ in 0..ROUNDS {
        runs.push(milliseconds(|| _ = solver.restart(&settings).map(|()| solver.run())));
        solver.restart(&settings)?;
        factorizations.push(milliseconds(|| _ = solver.step()));
        let grid = grid.clone();
        let settings = settings.clone();
        first_points.push(milliseconds(|| {
            worker.submit(move |workspace, emit| record(workspace.solver(&grid), &settings, &Keep::Everything, emit));
            while woken.recv().is_ok() && !worker.receive().iter().any(|event| matches!(event, RunEvent::Stepped(..))) {
            }
        }));
        worker.finish();
    }
    let [factorization, run, first_point] = [factorizations, runs, first_points].map(|times| percentile(times, 50));
    println!(
        "a step with one factorisation: {factorization:.1} ms; a run of BEM-J₁-QSS in the same buffers: {run:.0} ms"
    );
    println!(
        "from a request to its step k = 1: {first_point:.1} ms, or {:.2} factorisations",
        first_point / factorization
    );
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

    /// Milliseconds from a change until the previews are as far as `is_enough` asks.
    fn await_previews(&mut self, change: impl FnOnce(&mut Settings), is_enough: impl Fn(&App) -> bool) -> f64 {
        self.settle();
        change(&mut self.app.experiment().settings);
        milliseconds(|| {
            while !is_enough(&self.app) {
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

fn previews() {
    let mut window = Window::on(Experiment::welcome());
    window.app.experiment().settings.first_step = None;
    let are_whole = |app: &App| {
        ["alpha", "dq", "h-max", "h"]
            .iter()
            .filter_map(|flag| app.preview_progress(flag))
            .all(|[done, all]| done == all)
    };
    let whole = median(|round| window.await_previews(|settings| settings.alpha = 1.8 + 0.02 * round as f64, are_whole));
    println!("case300, from a change of α until all four previews are whole: {whole:.0} ms");
    let mut window = Window::on(Experiment::on(Source::Bundled(CASE)));
    for alpha in [1.35, 1.7, 2.0] {
        // A slider's own move leaves its preview as it is, so α changes with it.
        let change = |settings: &mut Settings| {
            settings.alpha = alpha;
            settings.dq = Some(10.0 * alpha);
        };
        let nine = window.await_previews(change, |app| app.preview_progress("dq").is_some_and(|[done, _]| done >= 9));
        println!("{CASE} at α = {alpha}, until the preview of Δq has nine values: {nine:.0} ms; {}", resident());
    }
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

fn main() -> anyhow::Result<()> {
    if std::env::args().any(|word| word == "map") {
        map();
        return Ok(());
    }
    if std::env::args().any(|word| word == "flow") {
        return flows();
    }
    if std::env::args().any(|word| word == "previews") {
        previews();
        return Ok(());
    }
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
    let first_screen = window.app.experiment().explore.plots.clone();
    window.report("Explore with the plots of format 3", |experiment| {
        experiment.explore.plots = vec![Plot::Voltage, Plot::StepSize, Plot::Mismatch, Plot::ZPlane, Plot::SPlane]
    });
    window.report("Explore", |experiment| experiment.explore.plots = first_screen);
    for _ in 0..3 {
        window.drag(20);
    }
    window.report("Explore with the table of buses", |experiment| experiment.explore.plots.push(Plot::Buses));
    window.report("70,000 phasors", |experiment| {
        (experiment.view, experiment.flow.page) = (View::Flow, FlowPage::Phasors)
    });
    drop(window);

    let mut window = Window::on(Experiment::on(Source::Bundled("case2")));
    window.app.experiment().view = View::Flow;
    println!("400 × 400 starts on two buses: {:.0} ms", milliseconds(|| window.settle()));
    window.report("their basins", |_| {});
    solving_again()
}
