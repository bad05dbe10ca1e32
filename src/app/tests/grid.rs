//! The Grid view, and editing the network.

use super::driver::*;
use crate::experiment::grid_options::{BusColour, GridPage};

fn voltage(window: &Window, bus: u32) -> f64 {
    let finish = window.0.state().model.runs.shown().unwrap().finish.clone().unwrap();
    finish.buses.iter().find(|result| result.bus == bus).unwrap().vm
}

fn on_screen(window: &Window, mark: &str) -> Pos2 {
    window.on_screen("grid", window.plotted("grid", mark)[0])
}

#[test]
fn an_edit_solves_again_beside_the_pinned_run_and_can_be_undone_or_removed() {
    let mut window = on_the_grid("case14");
    let before = voltage(&window, 14);
    window.click("Pin this run");
    assert!(window.experiment().pinned[0].follows);
    window.click_in("Options of BEM-J₁-QSS", "Use the current start, load and edits");
    window.click("Edit");
    window.enter("Find a bus", "bus 14");
    window.enter("Load (MW) of bus 14", "64.9");
    assert!(voltage(&window, 14) < before - 0.03 && window.says("Remove bus 14 load_mw=64.9"));
    assert!(window.copy_with(Modifiers::COMMAND, Key::K).ends_with("--edit \"bus 14 load_mw=64.9\""));
    window.click("Explore");
    window.click_in("Plots", "V");
    let ends = ["as in the file", "bus 14"]
        .map(|name| window.plotted("voltage", &format!("BEM-J₁-QSS, {name}")).pop().unwrap()[1]);
    assert!((ends[0] - before).abs() < 1e-6 && (ends[1] - voltage(&window, 14)).abs() < 1e-6);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(voltage(&window, 14), before);
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    window.click("Remove bus 14 load_mw=64.9");
    assert_eq!(voltage(&window, 14), before);
}

#[test]
fn a_refused_edit_is_taken_back_and_an_island_is_named() {
    let mut window = on_the_grid("case14");
    window.experiment().grid.page = GridPage::Branches;
    window.settle();
    assert!(window.says("13.393 MW") && window.says("156.88"));
    window.enter("Add a branch", "3 - 99");
    assert!(window.says("there is no bus 99") && window.experiment().settings.edits.is_empty());
    window.experiment().settings.edits.0.push("branch 7-8 status=0".parse().unwrap());
    window.settle();
    assert!(window.says("The edits cut off an island") && window.says("converges in"));
}

#[test]
fn a_three_bus_system_is_entered_from_nothing_and_saved() {
    let mut window = Window::beside_newton();
    window.press(Modifiers::COMMAND, Key::N);
    window.enter("Set-point (p.u.) of gen 1", "1.05");
    for (bus, mw, mvar) in [(2, "256.6", "110.2"), (3, "138.6", "45.2")] {
        window.click("Add a bus");
        window.enter(&format!("Load (MW) of bus {bus}"), mw);
        window.enter(&format!("Load (Mvar) of bus {bus}"), mvar);
    }
    for (ends, r, x) in [("1-2", "0.02", "0.04"), ("1-3", "0.01", "0.03"), ("2-3", "0.0125", "0.025")] {
        window.enter("Add a branch", ends);
        window.enter(&format!("r (p.u.) of branch {ends}"), r);
        window.enter(&format!("x (p.u.) of branch {ends}"), x);
    }
    // Saadat, Power System Analysis, example 6.7.
    crate::testing::assert_near(voltage(&window, 2), 0.98183, 1e-5);
    window.click("Matrices");
    assert!(window.says("20.0000−50.0000j") && window.says("∂V3"));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("three.m");
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    window.enter("Path", path.to_str().unwrap());
    let saved = crate::Case::open(&path).unwrap();
    assert_eq!((saved.branches.len(), saved.positions.places.len(), saved.buses[1].load_mw), (3, 3, 256.6));
}

#[test]
fn a_dragged_bus_stays_where_it_is_put_and_is_saved() {
    let mut window = on_the_grid("case9");
    let from = on_screen(&window, "slack");
    let before = window.plotted("grid", "slack")[0];
    window.0.hover_at(from);
    window.settle();
    window.drag(from, from + vec2(40.0, 0.0));
    let folder = tempfile::tempdir().unwrap();
    window.experiment().save(&crate::testing::output(&folder.path().join("a.toml"))).unwrap();
    let reopened = Window::on(Experiment::read(&folder.path().join("a.toml")).unwrap().0);
    let after = reopened.plotted("grid", "slack")[0];
    assert!(after[0] > before[0] + 0.1 && after == window.plotted("grid", "slack")[0]);
}

#[test]
fn the_map_follows_the_timeline_on_a_scale_that_holds_still() {
    let mut window = on_the_grid("case_ACTIVSg2000");
    window.experiment().settings.alpha = 1.3;
    window.experiment().grid.buses = BusColour::Mismatch;
    window.settle();
    let hottest = |window: &Window| {
        (
            window.figure("grid").network.as_ref().unwrap().buses.iter().max().unwrap().unwrap(),
            window.figure("grid").colour_bars.clone(),
        )
    };
    let at_the_end = hottest(&window);
    window.press(Modifiers::NONE, Key::Home);
    assert_eq!((at_the_end.0, hottest(&window)), (0, (255, at_the_end.1)));
    window.enter("Find a bus", "odessa");
    assert!(window.says("Reset zoom") && window.experiment().buses == [1001]);
}

#[test]
fn ambiguous_tables_are_settled_in_a_preview_and_the_answers_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grid.csv");
    std::fs::write(&path, crate::case::table::TEMPLATE.replace("B total", "B")).unwrap();
    let mut window = Window::beside_newton();
    window.open(&path);
    assert!(window.says("Is B the whole line's charging") && window.says("300 buses"));
    window.click("B/2, that at each end");
    window.click("Open");
    assert_eq!(window.0.state().model.grid().unwrap().case.branches[0].charging_pu, 0.04);
    assert!(window.copy_with(Modifiers::COMMAND, Key::K).ends_with("--table charging=half"));
    let saved = folder.path().join("a.toml");
    window.experiment().save(&crate::testing::output(&saved)).unwrap();
    assert_eq!(Experiment::open(&saved).unwrap().case.grid.case.branches[0].charging_pu, 0.04);
}

#[test]
fn bare_numbers_are_named_in_the_preview_and_saved_with_the_experiment() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.txt"), "1 0 0\n2 0.5 0\n").unwrap();
    std::fs::write(folder.path().join("b.txt"), "1 2 0.1\n").unwrap();
    let mut window = Window::beside_newton();
    window.open(&folder.path().join("a.txt"));
    // The first choice is wrong, and is corrected.
    for (chooser, choice) in
        [("Column 2 of a.txt", "Load Q"), ("Column 2 of a.txt", "Load P"), ("Column 3 of b.txt", "X")]
    {
        window.click(chooser);
        window.click(choice);
    }
    assert!(window.says("Load 50 MW") && window.says("With a guess"));
    window.click("Take the guesses");
    window.click("Open");
    assert!(window.says("2 buses") && window.0.state().model.runs.shown().unwrap().summary().unwrap().solved());
    let saved = folder.path().join("a.toml");
    window.experiment().save(&crate::testing::output(&saved)).unwrap();
    assert!(std::fs::read_to_string(&saved).unwrap().contains("format = 4"));
    assert_eq!(Experiment::open(&saved).unwrap().case.grid.case.buses[1].load_mw, 50.0);
}

#[test]
fn pasted_tables_become_a_case_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::beside_newton();
    let tabbed = crate::case::table::TEMPLATE.replace(',', "\t");
    for part in <[&str; 2]>::from(tabbed.split_at(tabbed.find("From").unwrap())) {
        window.0.input_mut().events.push(eframe::egui::Event::Paste(part.into()));
        window.settle();
    }
    window.click("Save and open…");
    window.enter("Path", folder.path().join("mine").to_str().unwrap());
    assert!(window.says("3 buses, 3 branches") && folder.path().join("mine.m").exists());
}

#[test]
fn settings_outlast_their_case_and_a_lesson_stays_out_of_a_saved_experiment() {
    let folder = tempfile::tempdir().unwrap();
    let lesson = course::bundled().unwrap().swap_remove(0);
    let case = Source::File(folder.path().join("gone.m"));
    let mut window = Window::on(Experiment { case, settings: settings("method = 'RK4', alpha = 1.25"), ..lesson });
    assert!(window.says("no such file") && window.experiment().settings == settings("method = 'rk4', alpha = 1.25"));
    window.press(Modifiers::COMMAND, Key::S);
    window.enter("Path", folder.path().join("mine.toml").to_str().unwrap());
    assert!(Experiment::read(&folder.path().join("mine.toml")).unwrap().0.lesson.is_none());
}

#[test]
fn a_comma_that_could_mark_thousands_is_refused() {
    let parse = |text| {
        crate::app::widgets::number::parse_number(text, crate::solver::settings::declaration::Allowed::Above(0.0)).ok()
    };
    assert_eq!(
        ["1,500", "8,000", "1,5", "0,125", "1,0625"].map(parse),
        [None, None, Some(1.5), Some(0.125), Some(1.0625)]
    );
}

#[test]
fn tab_leads_from_one_cell_of_a_new_case_to_the_next() {
    let mut window = Window::beside_newton();
    window.press(Modifiers::COMMAND, Key::N);
    window.click("Add a bus");
    window.enter("Add a branch", "1-2");
    window.click("Branches");
    window.0.get_by_role_and_label(Role::TextInput, "r (p.u.) of branch 1-2").focus();
    window.0.run_steps(2);
    for typed in ["0.02", "0.07"] {
        window.0.event(eframe::egui::Event::Text(typed.into()));
        window.0.step();
        window.press(Modifiers::NONE, Key::Tab);
    }
    let branch = &window.0.state().model.grid().unwrap().case.branches[0];
    assert_eq!([branch.r_pu, branch.x_pu], [0.02, 0.07]);
}
