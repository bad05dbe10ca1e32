use super::*;
use crate::files::FileError;
use crate::testing::assert_near;

/// Buses of 230, 115 and 13.8 kV, with these records in the sections of a revision.
fn raw(revision: u8, records: &[(&str, &str)]) -> Result<Case, FileError> {
    let bus = |(number, kv): (u8, f64)| {
        format!(
            "{number},'B',{kv},1,{}1,1,{}0.9,-5\n",
            if revision == 30 { "0,0," } else { "" },
            if revision == 30 { "" } else { "1," }
        )
    };
    let buses: String = (1..).zip([230.0, 115.0, 13.8]).map(bus).collect();
    let sections = match revision {
        30 => {
            "load generator branch transformer area dc vsc switched table multi-dc multi-section zone transfer owner facts"
        }
        31..34 => {
            "load shunt generator branch transformer area dc vsc table multi-dc multi-section zone transfer owner facts switched"
        }
        _ => {
            "load shunt generator branch switch transformer area dc vsc table multi-dc multi-section zone transfer owner facts switched"
        }
    };
    let section = |name| {
        records.iter().filter(|record| record.0 == name).map(|record| format!("{}\n", record.1)).collect::<String>()
            + "0\n"
    };
    let system_wide = if revision >= 34 { "GENERAL, THRSHZ=0.0001\n0\n" } else { "" };
    let text = format!(
        "0,100,{revision}\ntitle\n\n{system_wide}{buses}0\n{}Q\n",
        sections.split(' ').map(section).collect::<String>()
    );
    Case::from_bytes("a.raw", text.as_bytes())
}

#[test]
fn each_psse_revision_has_its_own_columns() {
    for revision in 30..=35 {
        let generator = if revision == 35 {
            "1,'1',50,0,9,-9,1.02,0,0,80,0,1,0,0,1,0"
        } else {
            "1,'1',50,0,9,-9,1.02,0,80,0,1,0,0,1,0"
        };
        let branch = match revision {
            ..34 => "1,2,'1',0.01,0.1,0.02,70,0,0,0,0.03,0,0,1",
            _ => "1,2,'1',0.01,0.1,0.02,'name',70,0,0,0,0,0,0,0,0,0,0,0,0,0.03,0,0,1",
        };
        let switched = match revision {
            ..32 => "3,0,1.1,0.9,0,100,'',12",
            32..35 => "3,0,0,1,1.1,0.9,0,100,'',12",
            _ => "3,'1',0,0,1,1.1,0.9,0,0,100,'',12",
        };
        let case = raw(revision, &[("generator", generator), ("branch", branch), ("switched", switched)]).unwrap();
        let (generator, branch) = (&case.generators[0], &case.branches[0]);
        let found =
            (case.buses[1].vm_pu, case.buses[1].va_deg, generator.base_mva, generator.running, branch.ratings_mva[0]);
        assert_eq!(found, (0.9, -5.0, 80.0, false, 70.0), "revision {revision}");
        assert_eq!(
            (case.buses[0].shunt_mvar, case.buses[2].shunt_mvar, case.warnings.len()),
            (3.0, 12.0, 0),
            "revision {revision}"
        );
    }
}

#[test]
fn every_transformer_code_describes_the_same_transformer() {
    // 0.006 + j0.08 p.u. on 100 MVA, taps of 1.05 and 0.98, and a core of 0.0003 − j0.0004 p.u.
    let windings = ["1.05,0,30\n0.98,0", "241.5,0,30\n112.7,0", "1.05,230,30\n1.0,112.7"];
    let impedances = ["0.006,0.08,50".into(), "0.003,0.04,50".into(), format!("150000,{},50", 0.003f64.hypot(0.04))];
    let cores = ["0.0003,-0.0004", "30000,0.001"];
    for (cw, cz, cm) in (0..18).map(|code| (code % 3, code / 3 % 3, code / 9)) {
        let record = format!(
            "1,2,0,'1',{},{},{},{},2,'T',1\n{}\n{}",
            cw + 1,
            cz + 1,
            cm + 1,
            cores[cm],
            impedances[cz],
            windings[cw]
        );
        let case = raw(33, &[("transformer", &record)]).unwrap();
        let (branch, bus) = (&case.branches[0], &case.buses[0]);
        let found = [branch.r_pu, branch.x_pu, branch.ratio, branch.shift_deg, bus.shunt_mw, bus.shunt_mvar];
        let expected = [0.006 * 0.98 * 0.98, 0.08 * 0.98 * 0.98, 1.05 / 0.98, 30.0, 0.03, -0.04];
        found.into_iter().zip(expected).for_each(|(found, expected)| assert_near(found, expected, 1e-12));
    }
}

#[test]
fn three_windings_become_a_star_and_the_status_takes_one_out() {
    for (status, out) in [(1, None), (2, Some(1)), (3, Some(2)), (4, Some(0))] {
        let record = format!("1,2,3,'1',1,1,1,0,0,2,'T',{status}\n0,0.3,100,0,0.5,100,0,0.4,100\n1.1\n1\n1");
        let case = raw(33, &[("transformer", &record)]).unwrap();
        case.branches.iter().zip([0.1, 0.2, 0.3]).for_each(|(arm, x)| assert_near(arm.x_pu, x, 1e-12));
        assert_eq!((case.buses[3].number, case.branches.iter().position(|arm| !arm.in_service)), (4, out));
    }
}

#[test]
fn what_is_not_modelled_is_counted_in_a_warning() {
    let records = [
        ("load", "2,'1',1,1,1,10,5,10,0,10,-10"),
        ("generator", "1,'1',50,0,9,-9,1.02,2"),
        ("dc", "'A',1,5,100,500\n1,2\n2,2"),
        ("dc", "'B',1,5,100,500\n1,2\n2,2"),
        ("facts", "'F',2,0,1"),
    ];
    let case = raw(33, &records).unwrap();
    for words in ["1 voltage-dependent load", "1 remote voltage regulator", "2 two-terminal DC lines", "1 FACTS device"]
    {
        assert!(case.warnings.concat().contains(words), "{:?}", case.warnings);
    }
    assert_near(case.buses[1].load_mw, 10.0 + 9.0 + 8.1, 1e-12);
    assert_near(case.buses[1].load_mvar, 5.0 + 8.1, 1e-12);
}

#[test]
fn a_written_case_reads_back_the_same_whatever_its_names() {
    let mut case = Case::open("case300").unwrap();
    case.buses[0].name = "O'Neil %1 ];}".into();
    case.generators[0].q_max_mvar = f64::INFINITY;
    case.branches[0].r_pu = 1.234_567_890_123e-9;
    let text = writer::matpower_text(&case, "3 odd-name", "first line\nmpc.bus = [];", None);
    assert!(Case::from_bytes("case300.m", text.as_bytes()).unwrap() == case);
}

#[test]
fn a_branch_to_an_isolated_bus_takes_its_shunts_with_it() {
    let text = "0,100,33\n\n\n1,'A',230,3\n2,'B',230,4\n0\n0\n0\n0\n1,2,'1',0,0.1,0,0,0,0,0.1,0.2\n0\n\
                1,2,0,'1',1,1,1,0.1,-0.2\n0,0.1\n1.0\n1.0\n0\nQ\n";
    let case = Case::from_bytes("a.raw", text.as_bytes()).unwrap();
    assert_eq!((case.branches.len(), case.buses[0].shunt_mw, case.buses[0].shunt_mvar), (2, 0.0, 0.0));
}

#[test]
fn a_star_point_does_not_stand_in_for_a_missing_bus() {
    let star = "1,2,3,'1'\n0,0.3,100,0,0.5,100,0,0.4,100\n1\n1\n1";
    let error = raw(33, &[("transformer", star), ("transformer", "4,1,0,'1'\n0,0.1\n1\n1")]).unwrap_err();
    assert!(error.cause.contains("bus 4, which is not in the bus data"), "{error}");
}

#[test]
fn psse_decimal_commas_are_told_from_separators() {
    for line in ["1 2 '1' 0,5 0,1", "1,2,'1', 0,01, 0,1"] {
        assert!(raw(33, &[("branch", line)]).unwrap_err().cause.contains("decimal comma"), "{line}");
    }
    for line in ["1,2,'1',0,1", "1 2 '1' 0,1.0", "1,2,01,0.0,1", "1, 2 '1' 0,1"] {
        assert_eq!(raw(33, &[("branch", line)]).unwrap().branches[0].x_pu, 1.0, "{line}");
    }
}

#[test]
fn a_psse_title_may_look_like_data() {
    for title in ["2024 'SUMMER' PEAK", "0 MW TRANSFER", "1,05 P.U. CASE"] {
        let text = include_str!("../../tests/data/formats/plain.raw").replace("The network of solve/plain.m", title);
        assert_eq!(Case::from_bytes("a.raw", text.as_bytes()).unwrap().buses.len(), 5, "{title}");
    }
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
