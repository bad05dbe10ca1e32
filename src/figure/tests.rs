use proptest::prelude::*;

use super::geometry::Viewport;
use super::run::traces::Traces;
use super::run::{naming, worked_step};
use super::tuning::sweep;
use super::*;
use crate::experiment::Theme;
use crate::experiment::views::{Along, Plot, Polar};
use crate::solver::{Choice, Method, Settings};
use crate::testing::{grid, run, seeded, settings};

#[test]
fn a_failing_overlay_does_not_flatten_the_run_that_converges() {
    let grid = grid("case300");
    let [good, bad] =
        ["bem-j1-qss", "fem"].map(|method| run(&grid, &settings(&format!("alpha = 2, method = '{method}'"))));
    let spans = |overlay| {
        Traces::new(Some(&good), overlay, Along::Steps)
            .voltage(&grid, &[0], Polar::Angle)
            .axes
            .map(|axis| axis.range[1] - axis.range[0])
    };
    let (alone, together) = (spans(None), spans(Some(&bad)));
    assert!((0..2).all(|i| together[i] < 3.0 * alone[i]), "{alone:?} {together:?}");
}

#[test]
fn a_failing_main_run_does_not_flatten_a_pinned_one() {
    let grid = grid("case14");
    let [good, bad] = [0.5, 2.1].map(|h| run(&grid, &Settings { h, ..settings("method = 'fem', alpha = 1.2") }));
    let height = |main| {
        let figure =
            Traces::new(main, [&good], Along::Steps).voltage(&grid, &[grid.first_slot_to_show()], Polar::Angle);
        figure.axes[1].range[1] - figure.axes[1].range[0]
    };
    assert!(height(Some(&bad)) < 25.0 * height(None));
}

#[test]
fn names_stay_plain_text_in_svg_and_csv() {
    const NAME: &str = "=HYPERLINK(\"a\")<b>&\u{7}";
    let mut figure = Figure::new("a", NAME, Axis::linear(NAME), Axis::linear("y"));
    figure.add(Series::line(NAME, Colour::Text, [[-1.0, 2.0]]));
    let svg = export::svg::draw(&figure, Theme::Light).svg;
    assert!(!svg.contains("<b>") && export::rasterise(&svg, 0.5).is_ok());
    let bytes = export::csv(&figure).unwrap();
    let mut table = csv::Reader::from_reader(&bytes[..]);
    assert!(table.headers().unwrap()[1].starts_with("'="));
    let row = table.records().next().unwrap().unwrap();
    assert_eq!((&row[0], &row[1]), (&*format!("'{NAME}"), "-1.0"));
}

#[test]
fn every_method_has_its_own_colour() {
    for &theme in Theme::ALL {
        let colours: std::collections::HashSet<_> =
            Method::ALL.iter().map(|&method| Colour::of(method).rgb(theme)).collect();
        assert_eq!(colours.len(), Method::ALL.len());
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_run_is_drawn_inside_its_frame(
        method in prop::sample::select(Method::ALL),
        along in prop::sample::select(Along::ALL),
        alpha in prop::sample::select(vec![0.0, 1.0, 3.0, 50.0, 1e300]),
        h in prop::sample::select(vec![1e-300, 0.5, 1.0, 2.5, 1e9, 1e300]),
    ) {
        let grid = grid("case14");
        let run = run(&grid, &Settings { alpha, h, h_max: h, ..Settings::new(method) });
        let traces = Traces::new(Some(&run), [], along);
        let experiment = crate::experiment::Experiment { buses: vec![2, 3], ..Default::default() };
        let results = &crate::worker::Results::new(&crate::worker::Pool::on_cores(1));
        let request = &request::Request { experiment: &experiment, grid: &grid, viewing: Default::default(), results };
        let slots = experiment.slots(&grid);
        let stage = explore::definition::Stage { request, runs: &Default::default(), traces: &traces, slots };
        for figure in Plot::ALL.iter().filter_map(|&plot| plot.definition().figure(&stage)) {
            let view = Viewport::new(&figure, figure.axes.each_ref().map(|axis| axis.range), [300.0, 200.0]);
            prop_assert!(view.bounds.iter().all(|[low, high]| low < high && (high - low).is_finite()), "{}", figure.name);
            let pixels = figure.series.iter().flat_map(|series| [view.paths(series).concat(), view.markers(series)].concat());
            prop_assert!(pixels.flatten().all(|part| (-10.0..310.0).contains(&part)), "{}", figure.name);
        }
        prop_assert!((0..=run.steps.len()).all(|k| (2..=worked_step::LINES).contains(&worked_step::lines(&run, k).len())));
    }
}

#[test]
fn a_cell_that_was_not_run_is_striped() {
    let mut results = crate::testing::compared("case14", &Settings::default(), &["dq=1:10:2", "alpha=1:2:2"]);
    let picture = |results: &_| {
        sweep::figures(results, crate::study::run::summary::Cost::Steps)[0].raster.as_ref().unwrap().picture().1
    };
    assert!(!picture(&results).contains(&None));
    results.parts[0].swept.runs[3] = None;
    let pixels = picture(&results).len();
    let blank = picture(&results).iter().filter(|pixel| pixel.is_none()).count();
    assert_eq!(6 * blank, pixels);
    assert!(sweep::figures(&results, crate::study::run::summary::Cost::Steps)[0].title.ends_with("(unfinished)"));
}

#[test]
fn an_axis_fits_the_steps_on_show() {
    let mut solver = crate::Solver::idle(&grid("case300"));
    solver.estimate_conditions(true);
    let [good, bad] = ["bem-j1-qss", "fem"].map(|method| {
        crate::study::run::recording::Run::solve(
            &mut solver,
            &settings(&format!("alpha = 2, method = '{method}'")),
            crate::study::run::frame::Keep::Voltages,
        )
    });
    assert!(Traces::new(Some(&good), [&bad], Along::Steps).condition().axes[1].range[1] < 12.0);
}

#[test]
fn a_caption_names_the_case_and_the_settings() {
    let caption = naming::caption(&crate::experiment::Experiment::welcome());
    assert!(caption.starts_with("case300: BEM-J₁-QSS, α = 2, Δq = 10, Δq from step 1. Pinned: Newton, α = 2. "));
    assert!(
        export::svg::draw(
            &Figure { caption, ..Figure::new("a", "b", Axis::linear("x"), Axis::linear("y")) },
            Theme::Light
        )
        .svg
        .contains("case300")
    );
}

#[test]
fn every_displayed_formula_for_h_gives_the_number_beside_it() {
    let grid = crate::testing::grid("case118");
    let mut checked = std::collections::BTreeSet::new();
    for method in Method::ALL {
        for keys in ["alpha = 5", "alpha = 3, step = 'reach'", "q_limits = true, load_scale = 2.5, max_iter = 60"] {
            let run = crate::testing::run(&grid, &crate::testing::settings(&format!("method = '{method}', {keys}")));
            for line in (1..=run.steps.len()).flat_map(|k| super::run::worked_step::lines(&run, k)) {
                let Some((symbols, numbers)) =
                    line.formula.strip_prefix(r"h = \frac").and_then(|rest| rest.split_once(" = "))
                else {
                    continue;
                };
                let plain =
                    numbers.replace("×10}^{", "e").replace('−', "-").replace(r"\text", "").replace(r"\frac", "");
                let numbers: Vec<f64> =
                    plain.split(['{', '}', '=', ' ']).filter_map(|word| word.parse().ok()).collect();
                assert!((numbers[0] / numbers[1] / numbers[2] - 1.0).abs() < 0.015, "{method}: {}", line.formula);
                checked.insert(symbols.to_owned());
            }
        }
    }
    assert_eq!(checked.len(), 2, "{checked:?}");
}

#[test]
fn a_figure_for_print_has_its_width_and_legible_type_that_stays_on_the_page() {
    use resvg::usvg::{Group, Node, Tree};
    fn texts<'a>(group: &'a Group, found: &mut Vec<&'a resvg::usvg::Text>) {
        for node in group.children() {
            match node {
                Node::Group(group) => texts(group, found),
                Node::Text(text) => found.push(text),
                _ => {}
            }
        }
    }
    let long = "a name that goes on and on, h = min(0.5/f_angle,0.1/f_voltage,dq/f2,h*g_last/g,reach/f,1000)";
    let mut figure =
        Figure::new("a", long, Axis::linear(long), Axis::linear("share of the problems that are solved (%)"));
    figure.add(super::Series::line(long, super::Colour::Text, [[0.0, 0.0], [1.0, 1.0]]));
    (figure.subtitle, figure.caption) = (long.into(), long.into());
    let folder = tempfile::tempdir().unwrap();
    for width_mm in [60.0, 88.0, 180.0] {
        figure.width_mm = Some(width_mm);
        let drawing = export::svg::draw(&figure, Theme::Light);
        let tree = Tree::from_str(&drawing.svg, &export::font_options()).unwrap();
        crate::testing::assert_near(f64::from(tree.size().width()) * 25.4 / 96.0, width_mm, 0.01);
        let mut found = Vec::new();
        texts(tree.root(), &mut found);
        assert!(found.len() > 10);
        for text in found {
            let (place, size) = (text.abs_bounding_box(), text.chunks()[0].spans()[0].font_size().get());
            let points = f64::from(size) * width_mm * export::svg::POINTS_PER_MM / drawing.size[0];
            let is_inside =
                place.left() >= 0.0 && place.right() <= tree.size().width() && place.bottom() <= tree.size().height();
            assert!(is_inside && points >= 7.0, "{width_mm} mm: {} at {place:?}, {points}", text.chunks()[0].text());
        }
        let path = folder.path().join("a.png");
        export::save(&figure, &crate::files::Output::named(&path).unwrap(), Theme::Light).unwrap();
        let reader = png::Decoder::new(std::fs::File::open(path).unwrap()).read_info().unwrap();
        let per_metre = f64::from(reader.info().pixel_dims.unwrap().xppu);
        crate::testing::assert_near(1000.0 * f64::from(reader.info().width) / per_metre, width_mm, 0.01);
    }
}
