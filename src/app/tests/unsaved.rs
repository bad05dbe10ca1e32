//! Work leaves the list of unsaved work only when a file holds all of it, or when the user discards it.

use eframe::App as _;
use eframe::egui::{Event, ViewportId};
use proptest::prelude::*;

use super::document::{launched_on, resumed};
use super::driver::*;

impl Window {
    fn quit(mut self) {
        self.0.state_mut().on_exit();
    }

    fn save_as(&mut self, path: &Path) {
        self.press(Modifiers::COMMAND, Key::S);
        self.enter("Path", path.to_str().unwrap());
    }

    fn add_slide(&mut self, sentence: &str) {
        self.press(Modifiers::COMMAND, Key::L);
        self.0.event(Event::Text(sentence.into()));
        self.settle();
        self.press(Modifiers::NONE, Key::Escape);
    }

    fn type_rule(&mut self, formula: &str) {
        self.experiment().settings.rule = settings(&format!("rule = '{formula}'")).rule;
        self.settle();
    }
}

/// Those that the user saved, and those in the list. The state's file does not count, since the next window replaces it.
fn texts_on_disk(folder: &Path) -> Vec<String> {
    let files = [folder.to_owned(), folder.join("unsaved")].into_iter().flat_map(std::fs::read_dir).flatten().flatten();
    let experiments = files.filter(|file| file.path().is_file() && file.file_name() != "state.toml");
    experiments.map(|file| std::fs::read_to_string(file.path()).unwrap()).collect()
}

#[test]
fn saving_the_experiment_does_not_take_a_lesson_off_the_list_and_saving_the_lesson_does() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state.toml");
    let mut window = launched_on(Source::Bundled("case14"), &state);
    window.press(Modifiers::NONE, Key::P);
    window.add_slide("Look at this.");
    window.save_as(&folder.path().join("mine.toml"));
    assert!(texts_on_disk(folder.path()).concat().contains("Look at this."));
    assert!(resumed(&state).says("Unsaved work on case14"));
    window.click("Save the lesson…");
    window.enter("Path", folder.path().join("lesson").to_str().unwrap());
    window.quit();
    assert_eq!(std::fs::read_dir(folder.path().join("unsaved")).unwrap().count(), 0);
}

#[test]
fn what_was_changed_on_a_slide_stays_in_the_list_and_the_slides_themselves_do_not() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = launched_on(Source::Bundled("case9"), &folder.path().join("state.toml"));
    window.0.state_mut().open(course::bundled().unwrap().swap_remove(course::find("z-and-s").unwrap()));
    window.settle();
    for slide in 0..4 {
        if slide == 2 {
            window.type_rule("0.123 * k");
        }
        window.press(Modifiers::NONE, Key::PageDown);
    }
    window.quit();
    let texts = texts_on_disk(folder.path());
    assert!(texts.len() == 1 && texts[0].contains("0.123 * k"), "{texts:?}");
}

#[test]
fn pasted_tables_outlast_a_cancelled_dialog() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::beside_newton();
    window.0.input_mut().events.push(Event::Paste(crate::case::table::TEMPLATE.replace(',', "\t")));
    window.settle();
    window.click("Save and open…");
    window.wait_for(|window| window.says("Save the case"));
    window.press(Modifiers::NONE, Key::Escape);
    assert!(!window.says("Save the case") && window.says("How the tables are read"));
    window.click("Save and open…");
    window.enter("Path", folder.path().join("mine").to_str().unwrap());
    assert!(window.says("3 buses, 3 branches") && !window.says("How the tables are read"));
}

#[test]
fn an_idle_window_wakes_itself_to_try_a_failed_write_again() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = launched_on(Source::Bundled("case9"), &folder.path().join("state.toml"));
    std::fs::write(folder.path().join("unsaved"), "a file in the way").unwrap();
    window.add_slide("Look at this.");
    assert!(window.says("cannot be kept"));
    window.0.run_steps(30);
    assert!(window.0.output().viewport_output[&ViewportId::ROOT].repaint_delay <= Duration::from_secs(2));
    std::fs::remove_file(folder.path().join("unsaved")).unwrap();
    window.wait_for(|_| folder.path().join("unsaved").exists());
    window.settle();
    assert!(texts_on_disk(folder.path()).concat().contains("Look at this."));
}

#[derive(Clone, Copy, Debug)]
enum Action {
    Edit,
    TypeRule,
    MoveSlider,
    PinAndName,
    AddSlide,
    Save,
    OpenAnotherCase,
    OpenTheSharedFile,
    Restart,
    Crash,
}

fn actions() -> impl Strategy<Value = Vec<(bool, Action)>> {
    use Action::*;
    let all = [
        Edit,
        TypeRule,
        MoveSlider,
        PinAndName,
        AddSlide,
        Save,
        Save,
        OpenAnotherCase,
        OpenTheSharedFile,
        Restart,
        Crash,
    ];
    prop::collection::vec((any::<bool>(), prop::sample::select(all.to_vec())), 16)
}

/// What one window has made. Each mark is a text that no other action writes.
#[derive(Default)]
struct Marks {
    lasting: Vec<String>,
    /// A later rule replaces an earlier one in the same experiment, and so does a later value of a slider.
    replaceable: [Option<String>; 2],
}

impl Marks {
    fn leave_the_experiment(&mut self) {
        self.lasting.extend(self.replaceable.iter_mut().filter_map(Option::take));
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(12))]

    #[test]
    fn two_windows_lose_no_work(actions in actions()) {
        let folder = tempfile::tempdir().unwrap();
        let [state, shared] = ["state.toml", "shared.toml"].map(|name| folder.path().join(name));
        let mut first = Experiment::on(Source::Bundled("case9"));
        first.pin();
        first.save(&crate::testing::output(&shared)).unwrap();
        let mut windows = [0, 1].map(|_| launched_on(Source::Bundled("case9"), &state));
        for window in &mut windows {
            window.open(&shared);
        }
        let mut marks: [Marks; 2] = Default::default();
        for (serial, (is_second, action)) in (100..).zip(actions) {
            let (window, own) = (&mut windows[usize::from(is_second)], &mut marks[usize::from(is_second)]);
            let mark = format!("1.0{serial}7");
            match action {
                Action::Edit => window.edit(&format!("bus {} load_mw={mark}", 1 + serial % 9)),
                Action::TypeRule => window.type_rule(&format!("{mark} * k")),
                Action::MoveSlider => window.enter("α value", &mark),
                Action::PinAndName => {
                    let run = settings(&format!("dq = {serial}"));
                    window.experiment().pinned.add(run).name.clone_from(&mark);
                    window.settle();
                }
                Action::AddSlide => window.add_slide(&mark),
                Action::Save => window.save_as(&folder.path().join(format!("{serial}.toml"))),
                Action::OpenAnotherCase => {
                    let is_nine = window.experiment().case == Source::Bundled("case9");
                    window.open(Path::new(if is_nine { "case14" } else { "case9" }));
                }
                Action::OpenTheSharedFile => window.open(&shared),
                Action::Restart => {
                    window.0.state_mut().on_exit();
                    *window = resumed(&state);
                }
                Action::Crash => *window = resumed(&state),
            }
            match action {
                Action::AddSlide if window.says("must show the same case") => {}
                Action::Edit | Action::PinAndName | Action::AddSlide => own.lasting.push(mark),
                Action::TypeRule => own.replaceable[0] = Some(mark),
                Action::MoveSlider => own.replaceable[1] = Some(mark),
                _ => own.leave_the_experiment(),
            }
            let on_disk = texts_on_disk(folder.path()).concat();
            for mark in marks.iter().flat_map(|own| own.lasting.iter().chain(own.replaceable.iter().flatten())) {
                prop_assert!(on_disk.contains(mark), "{mark} is in no file after action {serial}");
            }
        }
    }
}
