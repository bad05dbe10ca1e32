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

fn cdf_text(title: &str, bus: &str, branch: &str) -> String {
    format!("{title}\nBUS DATA FOLLOWS\n   1\n{bus}\n-999\nBRANCH DATA FOLLOWS\n{branch}\n-999\n")
}

fn cdf(title: &str, bus: &str, branch: &str) -> Case {
    Case::from_bytes("a.cdf", cdf_text(title, bus, branch).as_bytes()).unwrap()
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

#[test]
fn a_slipped_cdf_card_is_read_right_or_refused() {
    let title = format!("{:>37}", "100.0");
    let cards = [
        "   2 Two          1  1  2 1.0450  -4.98    21.75    12.75    40.25   42.45  132.00 1.0455   50.25  -40.25  0.0125  0.1925",
        "   1    2  1  1 1 1   0.01938   0.05917   0.05285   125     0     0    0 0  1.0785   -2.25",
    ];
    let whole = cdf(&title, cards[0], cards[1]);
    let mut counts = [0; 2];
    for (which, card) in cards.iter().enumerate() {
        let gaps = (0..card.len() - 1).filter(|&at| card[at..].starts_with(' ') && !card[at + 1..].starts_with(' '));
        for (at, slip) in gaps.filter(|&at| which == 1 || at > 16).flat_map(|at| [-2, -1, 1, 2].map(|slip| (at, slip)))
        {
            let before = card[..at].trim_end();
            let Some(blanks) = (at + 1 - before.len()).checked_add_signed(slip).filter(|&blanks| blanks > 0) else {
                continue;
            };
            let mut slipped = cards.map(String::from);
            slipped[which] = format!("{before}{}{}", " ".repeat(blanks), &card[at + 1..]);
            let read = Case::from_bytes("a.cdf", cdf_text(&title, &slipped[0], &slipped[1]).as_bytes());
            assert!(read.as_ref().ok().is_none_or(|case| *case == whole), "{}", slipped[which]);
            counts[usize::from(read.is_err())] += 1;
        }
    }
    assert!(counts[0] > 10 * counts[1], "{counts:?}");
}

#[test]
fn a_slipped_cdf_card_with_blank_fields_is_refused_with_its_place() {
    let branch = format!("{:19}{:>10}{:>10}{:>42}", "   1    2", 0.01, 0.15, 1.0785);
    let error = Case::from_bytes("a.cdf", cdf_text("100.0", "   2", &branch).as_bytes()).unwrap_err().to_string();
    assert!(error.contains("`1.0785` in columns 76 to 81"), "{error}");
}
