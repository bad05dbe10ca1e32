use super::*;

#[test]
fn a_written_case_reads_back_the_same_whatever_its_names() {
    let mut case = Case::open("case300").unwrap();
    case.buses[0].name = "O'Neil %1 ];}".into();
    case.generators[0].q_max_mvar = f64::INFINITY;
    case.branches[0].r_pu = 1.234_567_890_123e-9;
    let text = writer::matpower_text(&case, "3 odd-name", "first line\nmpc.bus = [];", None);
    assert!(Case::from_bytes("case300.m", text.as_bytes()).unwrap() == case);
}

fn cdf(title: &str, bus: &str, branch: &str) -> Case {
    let text = format!("{title}\nBUS DATA FOLLOWS\n   1\n{bus}\n-999\nBRANCH DATA FOLLOWS\n{branch}\n-999\n");
    Case::from_bytes("a.cdf", text.as_bytes()).unwrap()
}

#[test]
fn the_cdf_base_comes_from_its_columns_or_with_a_warning() {
    for (title, warnings) in [
        (" 08/19/93 UW ARCHIVE             100  1962 W IEEE 138.0 kV", 0),
        (" 08/19/93 PSAP 4.2             100.0  1962 W", 0),
        ("08/19/93 UW ARCHIVE     100.0  1962 W", 1),
    ] {
        let case = cdf(title, "", "");
        assert_eq!((case.base_mva, case.warnings.len()), (100.0, warnings), "{title}");
    }
}

#[test]
fn cdf_numbers_may_end_in_either_published_column() {
    for shift in [0, 1] {
        let bus = format!("{:40}{:>9}{:>width$}", "   2", 50.0, 20.9, width = 9 + shift);
        let branch = format!("{:19}{:>10}{:>width$}{:>10}", "   1    2", 0.01, 0.15, 0.02, width = 10 + shift);
        let case = cdf(&format!("{:>37}", "100.0"), &bus, &branch);
        let found =
            (case.buses[1].load_mvar, case.generators.len(), case.branches[0].x_pu, case.branches[0].charging_pu);
        assert_eq!(found, (20.9, 0, 0.15, 0.02));
    }
}
