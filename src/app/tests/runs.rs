//! Controls, files, the views of runs, and lessons.

use super::driver::*;

#[test]
fn the_quantum_converges_beside_a_failing_newton() {
    let mut window = Window::beside_newton();
    assert!(window.says("BEM-J₁-QSS converges in 8 steps. Newton's method does not converge."));
    assert!(window.says("It takes 8 factorisations"));
    assert_eq!(window.plotted("voltage", "BEM-J₁-QSS").len(), 9);
    window.toggle(&["Formulas of the step"]);
    window.press(Modifiers::NONE, Key::End);
    assert!(window.says("h = hmax = 8000"));
}

#[test]
fn changing_dq_changes_the_plotted_steps_and_undo_brings_them_back() {
    let mut window = Window::beside_newton();
    let before = window.plotted("step-size", "BEM-J₁-QSS");
    window.enter("Δq value", "2,5");
    let after = window.plotted("step-size", "BEM-J₁-QSS");
    crate::testing::assert_near(after[1][1], before[1][1] / 8.0, 1e-9);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.plotted("step-size", "BEM-J₁-QSS"), before);
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(window.plotted("step-size", "BEM-J₁-QSS"), after);
    let slider = window.0.get_by_role_and_label(Role::Slider, "Δq").rect();
    window.drag(slider.center(), slider.right_center());
    assert!(window.plotted("step-size", "BEM-J₁-QSS")[1][1] > before[1][1]);
}

#[test]
fn a_value_that_will_not_do_is_explained_and_changes_nothing() {
    let mut window = Window::beside_newton();
    window.enter("Δq value", "-3");
    assert!(window.says("greater than 0"));
    window.enter("Δq value", "1,000");
    assert!(window.says("could mean two things"));
    assert_eq!(window.experiment().settings.dq, None);
}

#[test]
fn settings_under_more_are_never_hidden_and_another_grid_opens_at_its_own_load() {
    let hidden = settings("load_scale = 0.99, q_limits = true");
    let mut window = Window::on(Experiment { settings: hidden, ..Experiment::default() });
    assert!(window.says("With load × 0.99, limits by events"));
    window.choose("Case", "case9");
    assert!(window.says("With limits by events"));
    assert_eq!(window.experiment().settings.load_scale, 1.0);
}

#[test]
fn an_open_menu_keeps_the_plain_keys_and_escape_closes_it() {
    let mut window = Window::beside_newton();
    window.click("File");
    window.press(Modifiers::NONE, Key::Num2);
    assert!(window.says("Open recent") && window.experiment().view == View::Explore);
    window.press(Modifiers::NONE, Key::Escape);
    assert!(!window.says("Open recent"));
}

#[test]
fn a_stale_run_is_never_drawn_as_the_current_one() {
    let mut window = Window::on(Experiment::on(Source::Bundled("case2869pegase")));
    let grid = grid("case2869pegase");
    for alpha in (0..25).map(|step| 1.0 + f64::from(step) / 50.0) {
        let asked = window.experiment().settings.clone();
        let expected = run(&grid, &window.experiment().settings);
        window.experiment().settings = Settings { alpha, ..asked };
        window.0.step();
        let drawn =
            window.figure("mismatch").series.iter().filter(|series| series.is_data).flat_map(|series| &series.points);
        assert!(drawn.enumerate().all(|(k, point)| point[1] == expected.mismatch(k)));
        window.experiment().settings.alpha = alpha + 1.0;
        window.0.step();
        window.experiment().settings.alpha = alpha;
        window.0.step();
    }
}

#[test]
fn controls_that_a_method_ignores_are_hidden() {
    let mut window = Window::beside_newton();
    let sliders = |window: &Window| {
        ["Δq", "hₘₐₓ", "h"].map(|name| window.0.query_by_role_and_label(Role::Slider, name).is_some())
    };
    assert_eq!(sliders(&window), [true, true, false]);
    window.choose("Method", "BEM-J₁");
    window.click("More settings");
    assert!(sliders(&window) == [false, false, true] && window.says("24 steps"));
}

#[test]
fn the_timeline_replays_a_run_and_another_bus_needs_no_new_one() {
    let mut window = Window::beside_newton();
    let finish = |window: &Window| window.0.state().model.runs.current.as_ref().unwrap().finish.clone().unwrap();
    window.toggle(&["Formulas of the step"]);
    let first = finish(&window);
    window.press(Modifiers::NONE, Key::Home);
    for _ in 0..3 {
        window.press(Modifiers::NONE, Key::ArrowRight);
    }
    assert!(window.says("step 3 of 8") && window.says("h = (Δq) / (‖f‖) = (20) / ("));
    assert_eq!(window.plotted("mismatch", "BEM-J₁-QSS").len(), 4);
    window.click("Play");
    window.wait_for(|window| window.says("step 8 of 8"));
    window.click("Plots");
    window.enter("Buses to plot", "9533");
    window.click("Plots");
    assert_eq!(window.figure("voltage").title, "θ at bus 9533");
    window.click_in("Plots", "Bus that moves most");
    assert!(window.experiment().buses != [9533] && Arc::ptr_eq(&first, &finish(&window)));
}

#[test]
fn an_idle_window_does_not_repaint() {
    let mut window = Window::beside_newton();
    for &view in &View::ALL[..4] {
        window.click(view.label());
        assert!(window.0.try_run().is_ok() || window.0.try_run().is_ok() || window.0.try_run().is_ok(), "{view}");
    }
}

#[test]
fn a_bad_file_shows_its_error_and_leaves_the_case_in_place() {
    let mut window = Window::beside_newton();
    window.open(&data("refuse/short_row.m"));
    assert!(window.says("short_row.m, line 8") && window.says("300 buses") && window.says("converges in 8 steps"));
    window.open(&data("formats/plain.raw"));
    assert!(window.says("5 buses") && !window.says("line 8") && window.says("α does nothing"));
    window.click("Start from the solution");
    assert!(window.experiment().settings.start == Start::Solution && !window.says("α does nothing"));
}

#[test]
fn a_failed_run_offers_a_remedy_that_works() {
    let mut window =
        Window::on(Experiment { settings: settings("method = 'fem', alpha = 2"), ..Experiment::default() });
    assert!(window.says("jumped past a point where J is singular"));
    // How long a diverging run wanders depends on rounding.
    let last = window.0.state().model.runs.last_step();
    assert!(
        last == 49 && window.says(&format!("step 1 of {last}")) && window.figure("mismatch").axes[0].range[1] < 10.0
    );
    window.click(&format!("Show all {last} steps"));
    assert!(window.says(&format!("step {last} of {last}")) && window.figure("mismatch").axes[0].range[1] > last as f64);
    window.click("Show step 1");
    assert!(window.says("step 1 of "));
    window.click("Set h to 0.5 (converges in 24 steps)");
    assert!(window.says("converges in"));
}

#[test]
fn dragging_along_the_line_in_the_z_plane_sets_this_step_by_hand() {
    let mut window = Window::launch(Launch { experiment: Experiment::welcome(), ..Launch::default() });
    let [step, newton] = ["this step", "Newton's whole step"]
        .map(|name| window.figure("z-plane").series.iter().find(|series| series.name == name).unwrap().points[0]);
    // Backward Euler with h = 3 takes three quarters of Newton's step.
    let goal = [1.0 + 0.75 * (newton[0] - 1.0), 0.75 * newton[1]];
    window.drag(window.on_screen("z-plane", step), window.on_screen("z-plane", goal));
    crate::testing::assert_near(window.experiment().settings.set_h.h(1).unwrap(), 3.0, 0.15);
    assert!(window.says("You have set h") && window.says("Release step 1"));
}

#[test]
fn the_bus_table_sorts_by_mismatch_and_lays_out_only_what_is_visible() {
    let mut experiment = Experiment::on(Source::Bundled("case_ACTIVSg70k"));
    experiment.explore.plots = vec![Plot::Buses];
    let mut window = Window::on(experiment);
    window.press(Modifiers::NONE, Key::Home);
    let worst = crate::formatting::typeset(window.0.state().model.runs.shown().unwrap().start_mismatch);
    assert!(window.says(&worst) && window.0.query_all_by_role(Role::Label).count() < 1000);
    for _ in 0..2 {
        window.click("Sort by Bus");
    }
    assert!(window.says("70000"));
}

#[test]
fn compare_lists_every_method_and_opens_one() {
    let mut window = Window::beside_newton();
    window.click("Compare");
    window.click("Add runs");
    window.click("Add The paper's seven");
    assert_eq!(window.0.get_all_by_label("converged").count(), 5);
    window.click("Factorisations");
    assert_eq!(window.plotted("mismatch", "BEM-J-QSS").last().unwrap()[0], 36.0);
    window.click("Explore BEM-J");
    assert_eq!((window.experiment().view, window.experiment().settings.method), (View::Explore, Method::BemJ));
}

#[test]
fn tune_suggests_a_quantum_and_a_cell_opens_its_run() {
    let mut window = Window::beside_newton();
    window.click("Tune");
    window.click("Suggest Δq");
    assert!(window.says("561 runs") && window.says("converges from all 17 starts (α from 1 to 2)"));
    let corner = window.place("BEM-J₁-QSS", [0.99, 0.99]);
    window.drag(corner, corner);
    let experiment = window.experiment();
    assert_eq!(
        (experiment.view, experiment.settings.dq, experiment.settings.alpha),
        (View::Explore, Some(1000.0), 1.0)
    );
}

#[test]
fn in_flow_the_paths_follow_the_start_and_the_solutions_vanish_under_load() {
    let mut experiment = Experiment { view: View::Flow, ..Experiment::on(Source::Bundled("case2")) };
    experiment.flow.beside = Some(Method::Fem);
    experiment.flow.basin = false;
    let mut window = Window::on(experiment);
    assert_eq!(window.0.state().model.plotter.drawn.len(), 2);
    window.choose("Beside", "nothing");
    window.drag(window.place("The Newton flow", [0.5, 0.5]), window.place("The Newton flow", [0.35, 0.85]));
    assert!(window.says("V = 0.291 p.u."));
    assert_eq!(
        window.plotted("plane", "continuous flow")[0].map(f64::round),
        window.experiment().flow.start.unwrap().map(f64::round)
    );
    window.click("Basins");
    assert!(window.figure("plane").raster.as_ref().unwrap().cells.iter().all(|cell| cell.unwrap().value.is_finite()));
    window.experiment().flow.basin = false;
    window.experiment().settings.load_scale = 1.5;
    window.settle();
    assert!(window.figure("plane").notes.iter().any(|note| note.text.contains("vanished")));
}

#[test]
fn clicking_a_phasor_chooses_its_bus() {
    let mut window =
        Window::on(Experiment { view: View::Flow, buses: vec![1], ..Experiment::on(Source::Bundled("case2")) });
    window.choose("Page", "Bus voltages");
    let frame = window.0.get_by_label_contains("Plot: Bus voltages").rect();
    let load_bus = frame.center() + vec2(0.826, 0.232) * frame.size().min_elem() / 2.6;
    window.drag(load_bus, load_bus);
    assert_eq!(window.experiment().buses, [2]);
}

#[test]
fn every_view_draws_in_both_modes_and_every_control_has_a_name() {
    let mut experiment = Experiment::on(Source::Bundled("case2"));
    experiment.paper.own_case = true;
    experiment.flow.basin = false;
    experiment.explore.plots = Plot::ALL.into();
    let mut window = Window::on(experiment);
    window.click("More settings");
    let pages =
        View::ALL.iter().map(|view| view.label()).chain(["Flow"]).chain(FlowPage::ALL.iter().map(|page| page.label()));
    for (presenting, page) in
        [false, true].into_iter().flat_map(|presenting| pages.clone().map(move |page| (presenting, page)))
    {
        if presenting != window.0.state().model.plotter.presenting {
            window.press(Modifiers::NONE, Key::F5);
            window.press(Modifiers::NONE, Key::C);
        }
        if FlowPage::ALL.iter().any(|of_flow| of_flow.label() == page) {
            window.0.get_by_role_and_label(Role::ComboBox, "Page").click();
            window.settle();
        }
        window.0.get_all_by_label(page).last().unwrap().click_accesskit();
        window.settle();
        eframe::egui::Popup::close_all(&window.0.ctx);
        window.settle();
        let drawn = window.0.state().model.plotter.drawn.len();
        // The paper's figures stand below its tables.
        assert!(
            page == "Paper" && window.says("Table II") || drawn == 1 || drawn > 1 && !presenting,
            "{page} draws {drawn}"
        );
        for role in [Role::Button, Role::Slider, Role::ComboBox, Role::TextInput, Role::CheckBox] {
            for node in window.0.query_all_by_role(role) {
                assert!(node.accesskit_node().label().is_some_and(|label| !label.is_empty()), "{page}: {node:?}");
            }
        }
    }
}

#[test]
fn every_glyph_in_the_sources_and_lessons_is_in_the_font() {
    fn texts(folder: &Path) -> String {
        let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let text = |path: std::path::PathBuf| {
            let text = if path.is_dir() { texts(&path) } else { std::fs::read_to_string(path).unwrap_or_default() };
            text.split("#[cfg(test)]").next().unwrap().to_owned()
        };
        entries.map(text).collect()
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let glyphs: std::collections::BTreeSet<char> =
        ["src", "assets"].map(|folder| texts(&root.join(folder))).concat().chars().filter(|c| !c.is_ascii()).collect();
    let window = Window::beside_newton();
    let missing =
        |&glyph: &char| !window.0.ctx.fonts_mut(|fonts| fonts.has_glyph(&eframe::egui::FontId::default(), glyph));
    assert_eq!(glyphs.into_iter().filter(missing).collect::<String>(), "");
}

#[test]
fn a_lesson_asks_sets_the_experiment_and_explains() {
    let mut window = Window::beside_newton();
    window.click("Lessons");
    window.click("★ Ill-conditioning");
    window.click("It shrinks");
    assert!(window.says("11 buses") && !window.says("almost singular"));
    window.click("Next");
    window.wait_for(|window| window.says("You were right"));
    window.enter("Load scale value", "0.8");
    assert!(window.says("converges in 3 steps") && window.says("almost singular"));
}

#[test]
fn saving_asks_before_it_replaces_and_what_is_saved_opens_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let mut window = Window::beside_newton();
    std::fs::write(path("talk.toml"), "precious").unwrap();
    window.press(Modifiers::COMMAND, Key::S);
    window.enter("Path", &path("talk"));
    assert!(window.says("exists already") && std::fs::read(path("talk.toml")).unwrap() == b"precious");
    window.click("Replace");
    assert!(window.0.state().model.memory.preferences.recent[0].ends_with("talk.toml"));
    window.click("Export Mismatch");
    window.click("CSV…");
    window.enter("Path", &path("g"));
    assert!(std::fs::read_to_string(path("g.csv")).unwrap().contains("BEM-J₁-QSS,8.0,"));
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    window.enter("Path", &path("solved"));
    window.open(Path::new(&path("solved.m")));
    window.click("Unpin Newton");
    assert!(window.says("300 buses") && window.experiment().pinned.is_empty());
    window.open(Path::new(&path("talk.toml")));
    assert_eq!(*window.experiment(), beside_newton());
    window.press(Modifiers::COMMAND, Key::K);
    assert!(window.says("--method bem-j1-qss --alpha 2"));
}

/// A value other than the default, as its flag takes it.
fn unusual(key: crate::solver::Key) -> String {
    use crate::solver::settings::declaration::{Allowed, Kind};
    match (key.kind(), key.declaration().allowed) {
        (Kind::Switch, _) => String::new(),
        (Kind::Text, _) if key == crate::solver::Key::Rule => "'dq / f2'".into(),
        (Kind::Text, _) => "case9".into(),
        (Kind::List, _) if key == crate::solver::Key::SetH => "1=0.25 --set-h 3=2".into(),
        (Kind::List, _) => "'bus 5 load_mw=1.5' --edit 'branch 4-5 x_pu=0.1'".into(),
        (Kind::Choice(entries), _) => entries[1][0].into(),
        (Kind::Number, Allowed::Whole(..)) => "7".into(),
        (Kind::Number, _) => "0.123456789".into(),
    }
}

#[test]
fn every_setting_survives_flags_file_window_and_copied_command() {
    let keys = crate::solver::Key::ALL;
    let flags: Vec<String> = keys.iter().map(|&key| format!("--{} {}", key.name(), unusual(key))).collect();
    let given = crate::cli::settings_from(&flags.join(" "));
    for key in keys {
        assert!(!key.is_default(&given), "{key:?}");
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("all.toml");
    Experiment { settings: given.clone(), ..Experiment::on(Source::Bundled("case9")) }
        .save(&crate::testing::output(&path))
        .unwrap();
    let mut window = Window::beside_newton();
    window.open(&path);
    if !window.says("Tolerance") {
        window.click("More settings");
    }
    let copied = window.copy_with(Modifiers::COMMAND, Key::K);
    assert_eq!(crate::cli::settings_from(copied.strip_prefix("newton-flow solve case9").unwrap()), given);
    let unseen: Vec<_> = keys.iter().filter(|key| !window.says(key.label())).collect();
    // FDPF has no step rule, and a control is on show only with a method that uses it.
    let mut seen = Vec::new();
    for other in [
        "rule = 'dq / f'",
        "first_step = 'fixed'",
        "method = 'bem-j'",
        "method = 'relax'",
        "method = 'gauss-seidel'",
        "step = 'adaptive'",
    ] {
        window.experiment().settings = Settings { q_limits: true, noise: 0.1, ..settings(other) };
        window.settle();
        let label = |key: crate::solver::Key| if key == crate::solver::Key::Rule { "Formula" } else { key.label() };
        seen.extend(unseen.iter().filter(|key| window.says(label(***key))));
    }
    assert_eq!(Vec::from_iter(unseen.iter().filter(|key| !seen.contains(*key))), Vec::<&&crate::solver::Key>::new());
}

#[test]
fn draw_again_gives_other_noise() {
    let mut window =
        Window::on(Experiment { settings: settings("noise = 0.05"), ..Experiment::on(Source::Bundled("case14")) });
    let before = window.plotted("voltage", "BEM-J₁-QSS")[0];
    window.click("More settings");
    window.click("Draw again");
    assert!(window.experiment().settings.seed == 2 && window.plotted("voltage", "BEM-J₁-QSS")[0] != before);
}
