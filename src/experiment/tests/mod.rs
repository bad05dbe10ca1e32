mod lesson_claims;

use super::views::{Along, FlowPage, Plot, Polar, View};
use super::*;
use crate::solver::{Method, Settings};
use crate::testing::{data, output, settings};

const OF_FORMAT_1: [Plot; 8] = [
    Plot::Voltage,
    Plot::StepSize,
    Plot::Mismatch,
    Plot::ZPlane,
    Plot::SPlane,
    Plot::DecayRate,
    Plot::Condition,
    Plot::Buses,
];

#[test]
fn an_older_file_that_names_no_plots_keeps_the_plots_of_its_time() {
    let explore = |format: u32| Experiment::parse(&format!("format = {format}\ncase = 'case9'")).unwrap().0.explore;
    assert_eq!((&explore(3).plots[..], explore(3).spectrum), (&OF_FORMAT_1[..5], true));
    assert_eq!((explore(4).plots[0], explore(4).spectrum), (Plot::Path, false));
}

#[test]
fn format_1_opens_whole() {
    let Opened { experiment, case, warnings } = Experiment::open(&data("format-1.toml")).unwrap();
    assert!(warnings.is_empty(), "{warnings:?}");
    assert_eq!((case.grid.nodes.len(), experiment.view, &experiment.buses[..]), (5, View::Compare, &[3, 5][..]));
    let flags = "--method bem-j-qss --alpha 1.5 --dq 0.25 --h-max 100 --h 0.5 --step qss --quantum branch --start solution \
                 --load-scale 1.1 --tol 1e-8 --max-iter 60 --retries 3 --q-limits --switching rounds";
    assert_eq!(crate::study::run::command::flags(&experiment.settings), flags);
    assert!(experiment.pinned.settings().eq([&Settings { alpha: 2.0, ..Settings::new(Method::Fem) }]));
    let Experiment { explore, compare, tune, flow, paper, lesson, window, .. } = experiment;
    assert_eq!(
        (&explore.plots[..], explore.quantity, explore.distortion.eta),
        (&OF_FORMAT_1[..], Polar::Magnitude, 2.33)
    );
    assert_eq!(
        (compare.along, tune.over[0].value(2), flow.page, flow.start),
        (Along::FlowTime, 10.0, FlowPage::Qss1TwoBus, Some([-30.0, 0.9]))
    );
    assert_eq!((paper.samples, lesson.unwrap().answer, window.unwrap().theme), (Some(4), Some(2), Some(Theme::Dark)));
}

#[test]
fn a_saved_experiment_moves_with_its_case_and_notices_a_change() {
    let root = tempfile::tempdir().unwrap();
    let before = root.path().join("före");
    let after = root.path().join("handed out");
    std::fs::create_dir_all(before.join("grids")).unwrap();
    std::fs::copy(data("solve/plain.m"), before.join("grids/plain.m")).unwrap();
    let original = Experiment {
        case: Source::File(before.join("grids/plain.m")),
        ..Experiment::read(&data("format-1.toml")).unwrap().0
    };
    original.save(&output(&before.join("a.toml"))).unwrap();
    std::fs::rename(&before, &after).unwrap();
    let opened = Experiment::open(&after.join("a.toml")).unwrap();
    assert!(opened.warnings.is_empty());
    assert_eq!(Experiment { case: original.case.clone(), ..opened.experiment }, original);
    let grid = after.join("grids/plain.m");
    std::fs::write(&grid, std::fs::read_to_string(&grid).unwrap().replace("52", "53")).unwrap();
    assert!(Experiment::open(&after.join("a.toml")).unwrap().warnings[0].contains("has changed"));
}

#[test]
fn experiments_read_the_same_however_an_editor_saved_them() {
    let folder = tempfile::tempdir().unwrap();
    let text = std::fs::read_to_string(data("format-1.toml")).unwrap().replace("A title", "Réseau d'été");
    let read = |bytes: &[u8]| {
        std::fs::write(folder.path().join("Leçon 1.TOML"), bytes).unwrap();
        Experiment::read(&folder.path().join("Leçon 1.TOML")).unwrap()
    };
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let endings = ["\r\n", "\r", "\n\n"].map(|ending| text.replace('\n', ending).into_bytes());
    for bytes in [utf16, format!("\u{feff}{text}").into(), encoding_rs::WINDOWS_1252.encode(&text).0.into()]
        .iter()
        .chain(&endings)
    {
        assert_eq!(read(bytes), read(text.as_bytes()));
    }
}

#[test]
fn mistakes_name_their_line_and_unknown_keys_are_listed() {
    let parse = |rest: &str| Experiment::parse(&format!("format = 1\ncase = 'case9'\n[settings]\n{rest}"));
    for (rest, cause) in [
        ("alpha = 1,5", "decimal comma"),
        ("dq = -1", "greater than 0"),
        ("method = 'raphson'", "bem-j1-qss"),
        ("h = nan", "finite"),
    ] {
        let fault = parse(rest).unwrap_err();
        assert!(fault.line == 4 && fault.cause.contains(cause), "{fault:?}");
    }
    for line in ["settings = { alpha = 2, dq = -1 }", "pinned = [{ dq = 1 }, { dq = 0 }]", "flow.euler_h = 0"] {
        assert_eq!(Experiment::parse(&format!("format = 1\ncase = 'case9'\n{line}")).unwrap_err().line, 3, "{line}");
    }
    let (experiment, unknown) = parse("alpha = 2\nalfa = 3").unwrap();
    assert_eq!((experiment.settings, unknown), (settings("alpha = 2"), vec!["settings.alfa".into()]));
    assert!(Experiment::parse("format = 6").unwrap_err().cause.contains("later newton-flow"));
}

#[test]
fn an_experiment_is_saved_in_the_oldest_format_that_holds_it() {
    let folder = tempfile::tempdir().unwrap();
    let old = Experiment::read(&data("format-1.toml")).unwrap().0;
    let format_of = |experiment: &Experiment| {
        let path = folder.path().join("a.toml");
        experiment.save(&output(&path)).unwrap();
        assert_eq!(Experiment::read(&path).unwrap().0.settings, experiment.settings);
        std::fs::read_to_string(&path).unwrap().parse::<toml::Table>().unwrap()["format"].as_integer().unwrap()
    };
    assert_eq!((format_of(&old), format_of(&Experiment::default())), (1, 4));
    for keys in ["method = 'relax'", "noise = 0.1", "start = 'no-load'", "acceleration = 1.4"] {
        assert_eq!(format_of(&Experiment { settings: settings(keys), ..old.clone() }), 2, "{keys}");
    }
    for keys in ["first_step = 'fixed'", "step = 'reach'", "set_h = ['1=0.5']"] {
        assert_eq!(format_of(&Experiment { settings: settings(keys), ..old.clone() }), 3, "{keys}");
    }
    let mut swept = old.clone();
    swept.tune.over = vec!["noise=0:1:3".parse().unwrap()];
    assert_eq!(format_of(&swept), 2);
}

#[test]
fn a_file_that_changed_since_it_was_saved_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    let save = || Experiment::default().save(&output(&path)).unwrap();
    assert_eq!([save(), save()], [None, None]);
    std::fs::write(&path, "changed in an editor").unwrap();
    assert_eq!(std::fs::read_to_string(save().unwrap()).unwrap(), "changed in an editor");
}

#[test]
fn the_edits_that_still_fit_are_kept_and_the_rest_are_named() {
    let edits = "edits = ['bus 5 load_mw=1', 'bus 99 load_mw=2', 'bus 7 load_mw=3']";
    let opened = Experiment::parse(&format!("format = 4\ncase = 'case9'\n[settings]\n{edits}\n[[pinned]]\n{edits}"))
        .unwrap()
        .0
        .load()
        .unwrap();
    assert_eq!([opened.experiment.settings.edits.0.len(), opened.experiment.pinned[0].settings.edits.0.len()], [2, 2]);
    assert!(opened.warnings.len() == 1 && opened.warnings[0].contains("bus 99"));
}

#[test]
fn tables_with_an_island_ask_unless_an_experiment_was_saved_with_them() {
    use sha2::Digest;
    let folder = tempfile::tempdir().unwrap();
    let tables = "Base MVA,100\n\nBus,Type,Load (MW)\n1,slack,0\n2,PQ,10\n3,PQ,5\n\nFrom,To,X (pu)\n1,2,0.1\n";
    std::fs::write(folder.path().join("grid.csv"), tables).unwrap();
    assert!(crate::Case::open(folder.path().join("grid.csv")).unwrap_err().cause.contains("no branch joins bus 3"));
    let digest: String = sha2::Sha256::digest(tables).iter().map(|byte| format!("{byte:02x}")).collect();
    let path = folder.path().join("a.toml");
    std::fs::write(&path, format!("format = 3\ncase = 'grid.csv'\ncase_sha256 = '{digest}'")).unwrap();
    assert!(Experiment::open(&path).unwrap().case.grid.warnings().concat().contains("bus 3"));
}

#[test]
fn the_grid_view_keeps_its_pinned_runs_when_another_is_removed() {
    let text = "format = 4\ncase = 'case9'\npinned = [{ dq = 1 }, { dq = 2 }, { dq = 3 }]\n\
                pinned_names = ['', 'two']\ngrid = { beside = 2, against = 3 }";
    let mut experiment = Experiment::parse(text).unwrap().0;
    let chosen = |experiment: &Experiment| {
        [experiment.grid.beside, experiment.grid.against].map(|id| experiment.pinned.with_id(id?)?.settings.dq)
    };
    experiment.unpin(experiment.pinned[0].id);
    let folder = tempfile::tempdir().unwrap();
    experiment.save(&output(&folder.path().join("a.toml"))).unwrap();
    let reopened = Experiment::read(&folder.path().join("a.toml")).unwrap().0;
    assert_eq!([chosen(&experiment), chosen(&reopened)], [[Some(2.0), Some(3.0)]; 2]);
    assert!(reopened.is_same_work(&experiment) && reopened.pinned[0].name == "two");
    experiment.unpin(experiment.pinned[1].id);
    experiment.pin();
    assert_eq!(chosen(&experiment), [Some(2.0), None]);
    assert!(experiment.reference().is_none());
}

#[test]
fn a_list_may_speak_of_a_run_that_a_later_slide_pins() {
    let text = "format = 4\ncase = 'case9'\npinned_following = [true]\npinned_names = ['Mine']\n[lesson]\ntitle = 'A'\n\
                beats = [{}, { set = { pinned = [{ method = 'fem' }], settings.alpha = 2 } }, { set.pinned = [] }, \
                { set.pinned = [{ method = 'rk4' }] }]";
    let slides = Experiment::parse(text).unwrap().0.slides();
    for (shown, _) in [&slides[1], &slides[3]] {
        assert_eq!((shown.pinned[0].settings.alpha, &*shown.pinned[0].name), (2.0, "Mine"));
    }
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded(5))]

    #[test]
    fn whatever_is_saved_opens_again(
        edits in 1500..=crate::limits::EDITS,
        pins in 9..=crate::limits::PINNED_RUNS,
        name in "\\PC{0,20}",
    ) {
        let mut experiment = Experiment::on(Source::Bundled("case9"));
        let edit = |mw| format!("bus 5 load_mw={mw}.123456789 load_mvar=0.123456789 shunt_mvar=0.123456789");
        experiment.settings.edits.0 = (0..edits).map(|mw| edit(mw).parse().unwrap()).collect();
        for pin in 0..pins {
            experiment.settings.alpha = 1.0 + pin as f64;
            experiment.pinned.add(experiment.settings.clone());
        }
        experiment.pinned[0].name = name;
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.toml");
        experiment.save(&output(&path)).unwrap();
        proptest::prop_assert!(Experiment::open(&path).unwrap().experiment.is_same_work(&experiment));
    }
}

#[test]
fn an_experiment_that_was_saved_before_a_question_was_asked_still_opens() {
    use sha2::Digest;
    for kind in ["both-directions", "unknown-shunt-column"] {
        let path = data(&format!("courses/{kind}/grid.csv"));
        let digest =
            sha2::Sha256::digest(std::fs::read(&path).unwrap()).iter().map(|byte| format!("{byte:02x}")).collect();
        let unsaved = Experiment::on(Source::File(path));
        let opened = Experiment { case_sha256: Some(digest), ..unsaved.clone() }.load().unwrap();
        assert!(unsaved.load().is_err() && opened.warnings[0].contains("as when this experiment was saved"));
    }
}
