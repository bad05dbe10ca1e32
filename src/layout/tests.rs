use super::Layout;
use super::graph::distance;
use crate::Case;
use crate::case::Positions;
use crate::experiment::Source;

fn laid_out(case: &Case, given: &Positions) -> Layout {
    Layout::new(case, given, |_| true)
}

/// The median branch over the median distance between two buses.
fn compactness(case: &Case, layout: &Layout) -> f32 {
    let median = |pairs: &mut dyn Iterator<Item = [usize; 2]>| {
        let mut lengths: Vec<f32> = pairs.map(|[a, b]| distance(layout.places[a], layout.places[b])).collect();
        lengths.sort_by(f32::total_cmp);
        lengths[lengths.len() / 2]
    };
    let size = case.buses.len();
    median(&mut case.branches.iter().map(|branch| [branch.from, branch.to]))
        / median(&mut (0..5000).map(|i| [i * 7919 % size, (i * i * 31 + 17) % size]))
}

#[test]
fn large_grids_get_short_branches_and_the_same_layout_every_time() {
    for name in ["case1354pegase", "case_ACTIVSg2000", "case2869pegase"] {
        let case = Case::open(name).unwrap();
        let layout = laid_out(&case, &Positions::default());
        assert!(compactness(&case, &layout) < 0.13, "{name}: {}", compactness(&case, &layout));
        assert_eq!(layout, laid_out(&case, &Positions::default()));
    }
}

#[test]
fn a_diagram_gives_every_bus_its_own_cell() {
    for path in ["blank", "case2", "case30", crate::testing::data("solve/two_islands.m").to_str().unwrap()] {
        let places = laid_out(&Case::open(path).unwrap(), &Positions::default()).places;
        assert!((0..places.len()).all(|a| (0..a).all(|b| distance(places[a], places[b]) >= 1.0)), "{path}");
    }
}

#[test]
fn the_texas_grid_is_in_texas() {
    let case = Case::open("case_ACTIVSg2000").unwrap();
    let given = Source::Bundled("case_ACTIVSg2000").positions().unwrap();
    assert!(
        given.places.len() == 2000
            && given.places.iter().all(|(_, [lon, lat])| (-107.0..-93.0).contains(lon) && (25.0..37.0).contains(lat))
    );
    assert!(compactness(&case, &laid_out(&case, &given)) < 0.05);
}

#[test]
fn positions_are_read_however_a_spreadsheet_saved_them() {
    let read = |text: &str| Positions::from_bytes(text.as_bytes());
    let plain = read("bus,x,y\n1,0.5,2\n2,5000000,-3\n").unwrap();
    for text in [
        "My grid\n\nY;BUS;X\r\n2;1;0,5\r\n;;\r\n-3;2;5000000\r\n;3;\r\n",
        "\u{feff}Bus No.\tx\ty\n1\t0.5\t2\n2\t5e6\t-3",
        "bus x y\n1 .5 2\n2 5e6 -3",
    ] {
        assert_eq!(read(text), Ok(plain.clone()), "{text}");
    }
    let layout = laid_out(&Case::open("case9").unwrap(), &plain);
    assert!((layout.point(1)[1] + 3.0).abs() < 1e-3 && layout.places.len() == 9);
    for (text, line, cause) in
        [("1,2,3", 0, "headings"), ("bus,x,y\n\n1,a,2", 3, "`a`"), ("bus,lat,lon\n1,100,2", 2, "globe")]
    {
        let fault = read(text).unwrap_err();
        assert!(fault.line == line && fault.cause.contains(cause), "{fault:?}");
    }
}
