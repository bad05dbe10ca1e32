//! Undo, what is unsaved, and what outlasts the window.

use proptest::prelude::*;

use super::driver::*;

pub fn resumed(state: &Path) -> Window {
    let (memory, notices) = Memory::recall(Some(state.to_owned()));
    let experiment = memory.last_experiment().unwrap_or_else(Experiment::welcome);
    Window::launch(Launch { experiment, memory, notices, resumes: true, ..Launch::default() })
}

pub fn launched_on(case: Source, state: &Path) -> Window {
    let (memory, notices) = Memory::recall(Some(state.to_owned()));
    Window::launch(Launch { experiment: Experiment::on(case), memory, notices, ..Launch::default() })
}

impl Window {
    pub fn edit(&mut self, text: &str) {
        self.experiment().settings.edits.0.push(text.parse().unwrap());
        self.settle();
    }

    fn undo(&mut self) {
        self.press(Modifiers::COMMAND, Key::Z);
    }

    fn redo(&mut self) {
        self.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    }

    fn title(&self) -> String {
        self.0.state().model.title()
    }

    fn make_a_grid(&mut self) -> Experiment {
        self.press(Modifiers::COMMAND, Key::N);
        self.edit("add bus 2 load_mw=20");
        self.edit("add branch 1-2 x_pu=0.1");
        self.experiment().clone()
    }

    pub fn recover(&mut self, entry: &str) {
        self.click("File");
        self.0.get_by_label("Recover unsaved work").click();
        self.settle();
        self.click(entry);
    }
}

#[test]
fn an_edit_stays_with_its_case() {
    let mut window = Window::on(Experiment::on(Source::Bundled("case14")));
    window.edit("bus 5 load_mw=70");
    let edited = window.experiment().clone();
    assert_eq!(window.title(), "*case14 (unsaved: 1 edit) - newton-flow");
    window.choose("Case", "case30");
    assert!(window.says("Undo brings back") && window.title() == "case30 - newton-flow");
    window.undo();
    assert!(*window.experiment() == edited && window.says("14 buses") && window.title().starts_with("*case14"));
    window.undo();
    assert_eq!(window.title(), "case14 - newton-flow");
}

#[derive(Clone, Copy, Debug)]
enum Move {
    Open(usize),
    New,
    Edit,
    Set,
    Pin,
    Lesson(usize),
    Undo,
    Redo,
}

fn moves() -> impl Strategy<Value = Vec<Move>> {
    let plain = prop::sample::select(vec![
        Move::New,
        Move::Edit,
        Move::Edit,
        Move::Set,
        Move::Pin,
        Move::Undo,
        Move::Undo,
        Move::Redo,
    ]);
    let one = prop_oneof![8 => plain, 2 => (0..3usize).prop_map(Move::Open), 1 => (0..2usize).prop_map(Move::Lesson)];
    prop::collection::vec(one, 14)
}

proptest! {
    #![proptest_config(crate::testing::seeded(4))]

    #[test]
    fn undoing_everything_returns_every_experiment_on_the_way(moves in moves()) {
        let mut window = Window::on(Experiment::on(Source::Bundled("case9")));
        let (mut past, mut future) = (Vec::<Experiment>::new(), Vec::new());
        for (serial, step) in moves.into_iter().enumerate() {
            let before = window.experiment().clone();
            match step {
                Move::Open(0) => window.open(&data("solve/plain.m")),
                Move::Open(1) => window.open(&data("format-1.toml")),
                Move::Open(_) => window.open(Path::new("case14")),
                Move::New => window.press(Modifiers::COMMAND, Key::N),
                Move::Edit => window.edit(&format!("bus 1 load_mw={}", serial + 1)),
                Move::Set => window.enter("α value", &format!("1.0{}1", serial + 10)),
                Move::Pin => window.press(Modifiers::NONE, Key::P),
                Move::Lesson(index) => {
                    window.0.state_mut().model.files.open_experiment(course::bundled().unwrap().swap_remove(index + 1));
                    window.settle();
                }
                Move::Undo => window.undo(),
                Move::Redo => window.redo(),
            }
            let expected = match step {
                Move::Undo => past.pop().inspect(|_| future.push(before.clone())).unwrap_or(before),
                Move::Redo => future.pop().inspect(|_| past.push(before.clone())).unwrap_or(before),
                _ if window.experiment().is_same_work(&before) => continue,
                _ => {
                    past.push(before);
                    future.clear();
                    continue;
                }
            };
            prop_assert_eq!(&*window.experiment(), &expected);
        }
        while let Some(expected) = past.pop() {
            window.undo();
            prop_assert_eq!(&*window.experiment(), &expected);
            let solved = window.0.state().model.runs.current.as_ref().unwrap();
            let fresh = expected.clone().load().unwrap().case.grid;
            prop_assert!(solved.grid.case == fresh.case && solved.settings == expected.settings);
        }
        prop_assert!(!window.0.state().model.history.can_undo());
    }
}

#[test]
fn unsaved_work_outlasts_a_crash_a_wrong_name_and_a_second_window() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("new folder/state.toml");
    // The first window is never closed, so it has no chance to tidy up.
    let mut first = resumed(&state);
    let made = first.make_a_grid();
    let mut wrong = launched_on(Source::File(folder.path().join("slove")), &state);
    assert!(wrong.says("no such file") && *wrong.experiment() == made && wrong.title().contains("2 edits"));
    let mut second = resumed(&state);
    second.click("Remove all");
    second.choose("Case", "case14");
    let mut third = resumed(&state);
    assert!(third.says("14 buses") && third.says("Unsaved work on new case"));
    third.recover("new case: 2 edits, settings");
    assert!(*third.experiment() == made && third.title().starts_with("*new case"));

    third.press(Modifiers::COMMAND, Key::S);
    third.enter("Path", folder.path().join("mine").to_str().unwrap());
    assert_eq!(third.title(), "mine.toml, on new case - newton-flow");
    assert_eq!(resumed(&state).title(), third.title());
    assert!(!launched_on(Source::Bundled("case9"), &state).says("Unsaved work"));
}

#[test]
fn work_that_redo_held_can_be_recovered_after_a_new_step() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = resumed(&folder.path().join("state.toml"));
    let made = window.make_a_grid();
    for _ in 0..3 {
        window.undo();
    }
    window.enter("α value", "1.5");
    window.recover("new case: 2 edits, settings");
    assert_eq!(*window.experiment(), made);
}

#[test]
fn a_released_state_keeps_its_edits_and_a_later_one_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state.toml");
    std::fs::write(&state, "format = 2\ncase = 'case14'\nsettings.edits = ['bus 5 load_mw=70']\n[window]").unwrap();
    let mut window = launched_on(Source::Bundled("case9"), &state);
    window.recover("case14: 1 edit");
    assert!(window.says("bus 5 load_mw=70"));

    let later = "format = 99\ncase = 'case14'\nprecious = true";
    std::fs::write(&state, later).unwrap();
    let mut window = resumed(&state);
    assert!(window.says("from a later newton-flow"));
    window.enter("Δq value", "7");
    assert_eq!(resumed(&state).experiment().settings.dq, Some(7.0));
    assert_eq!(std::fs::read_to_string(&state).unwrap(), later);
}

#[test]
fn the_window_remembers_its_state_and_survives_a_damaged_one() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state.toml");
    let mut window = resumed(&state);
    window.open(&data("solve/plain.m"));
    window.enter("Δq value", "7");
    let mut again = resumed(&state);
    assert_eq!(again.experiment(), window.experiment());
    assert!(again.0.state().model.memory.preferences.recent[0].ends_with("plain.m"));
    for damage in [&b"\0\xff garbage"[..], b"format = 1\ncase = 'gone.m'"] {
        std::fs::write(&state, damage).unwrap();
        let window = resumed(&state);
        assert!(window.says("converges in") && (window.says("could not be restored") || window.says("gone.m")));
    }
}

#[test]
fn the_window_spares_its_input_and_counts_no_edit_twice_after_saving_onto_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("grid.csv"), crate::case::table::TEMPLATE).unwrap();
    std::fs::copy(data("solve/plain.m"), path("mine.m")).unwrap();
    let mut window = Window::on(Experiment::on(Source::File(path("grid.csv"))));
    window.click("Export Mismatch");
    window.click("CSV…");
    window.enter("Path", path("./grid.csv").to_str().unwrap());
    assert!(window.says("is an input"));
    assert_eq!(std::fs::read_to_string(path("grid.csv")).unwrap(), crate::case::table::TEMPLATE);

    window.open(&path("mine.m"));
    window.edit("add branch 1-3 x_pu=0.2");
    let branches = |window: &Window| window.0.state().model.grid().unwrap().case.branches.len();
    let edited = branches(&window);
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    window.enter("Path", path("mine.m").to_str().unwrap());
    window.click("Replace");
    assert!(window.says("mine_old.m") && window.experiment().settings.edits.is_empty() && branches(&window) == edited);
    window.undo();
    assert_eq!(window.experiment().clone().load().unwrap().case.grid.case.branches.len(), edited);
}

#[test]
fn unsaved_work_is_written_again_after_a_write_has_failed() {
    let folder = tempfile::tempdir().unwrap();
    let place = folder.path().join("settings");
    let state = place.join("state.toml");
    let mut window = resumed(&state);
    std::fs::remove_dir_all(&place).unwrap();
    std::fs::write(&place, "a file in the way").unwrap();
    let made = window.make_a_grid();
    assert!(window.says("cannot"));
    std::fs::remove_file(&place).unwrap();
    window.wait_for(|window| state.exists() && !window.0.state().is_busy());
    assert_eq!(*resumed(&state).experiment(), made);
}

#[test]
fn a_lesson_that_was_added_in_an_editor_outlasts_the_next_save() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    let mut window = Window::on(Experiment::on(Source::Bundled("case9")));
    window.press(Modifiers::COMMAND, Key::S);
    window.enter("Path", path.to_str().unwrap());
    let edited =
        std::fs::read_to_string(&path).unwrap() + "\n[lesson]\ntitle = 'Mine'\n[[lesson.beats]]\nsay = 'Look.'\n";
    std::fs::write(&path, &edited).unwrap();
    window.enter("α value", "1.5");
    window.press(Modifiers::COMMAND, Key::S);
    if window.0.query_by_role_and_label(Role::TextInput, "Path").is_some() {
        window.enter("Path", path.to_str().unwrap());
        window.click("Replace");
    }
    let saved = Experiment::read(&path).unwrap().0;
    assert!(saved.settings.alpha == 1.5 && saved.lesson.is_some());
    assert_eq!(std::fs::read_to_string(folder.path().join("mine_old.toml")).unwrap(), edited);
}
