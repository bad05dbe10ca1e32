use crate::case::{Case, Control};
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
        36 => {
            "load shunt droop generator ratings branch switch transformer area dc vsc table multi-dc multi-section zone transfer owner facts switched"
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
    for revision in 30..=36 {
        let generator = if revision >= 35 {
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
            (branch.end_shunts().unwrap()[0].im, case.buses[2].shunt_mvar, case.warnings.len()),
            (0.03, 12.0, 0),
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
        let branch = &case.branches[0];
        let core = case.branches[0].end_shunts().unwrap()[0];
        let found = [branch.r_pu, branch.x_pu, branch.ratio, branch.shift_deg, core.re, core.im];
        let expected = [0.006 * 0.98 * 0.98, 0.08 * 0.98 * 0.98, 1.05 / 0.98, 30.0, 0.0003, -0.0004];
        for (found, expected) in found.into_iter().zip(expected) {
            assert_near(found, expected, 1e-12);
        }
    }
}

#[test]
fn three_windings_become_a_star_and_the_status_takes_one_out() {
    for (status, out) in [(1, None), (2, Some(1)), (3, Some(2)), (4, Some(0))] {
        let record = format!("1,2,3,'1',1,1,1,0,0,2,'T',{status}\n0,0.3,100,0,0.5,100,0,0.4,100\n1.1\n1\n1");
        let case = raw(33, &[("transformer", &record)]).unwrap();
        for (arm, x) in case.branches.iter().zip([0.1, 0.2, 0.3]) {
            assert_near(arm.x_pu, x, 1e-12);
        }
        assert_eq!((case.buses[3].number, case.branches.iter().position(|arm| !arm.in_service)), (4, out));
    }
}

fn injections(case: &Case) -> Vec<[f64; 2]> {
    case.generators.iter().map(|generator| [generator.p_mw, generator.q_mvar]).collect()
}

#[test]
fn what_is_not_modelled_is_counted_in_a_warning() {
    let records = [("generator", "1,'1',50,0,9,-9,1.02,2"), ("facts", "'F',2,3,4"), ("facts", "'G',2,3,5")];
    let case = raw(33, &records).unwrap();
    for words in ["1 load-bus machine", "2 FACTS devices"] {
        assert!(case.warnings.concat().contains(words), "{:?}", case.warnings);
    }
    assert!(!case.generators[0].running);
}

#[test]
fn a_load_has_three_parts() {
    let case = raw(33, &[("load", "2,'1',1,1,1,10,5,10,0,10,-10")]).unwrap();
    let [p, q] = case.loads_at(|_| 0.9)[1];
    assert_near(p, 10.0 + 9.0 + 8.1, 1e-12);
    assert_near(q, 5.0 + 8.1, 1e-12);
}

#[test]
fn a_line_commutated_link_loses_its_ohms_and_draws_reactive_power() {
    // With no reactance there is no overlap, so the power factor is the cosine of the angle, here held at 20°.
    let ends = "1,2,20,20,0,0,230,1,1\n2,2,20,20,0,0,115,1,1";
    for (mode, demand) in [(1, 510.0), (1, -500.0), (2, 1000.0)] {
        let case = raw(33, &[("dc", &format!("'A',{mode},10,{demand},500\n{ends}"))]).unwrap();
        let tangent = 20f64.to_radians().tan();
        let expected = [-510.0, -510.0 * tangent, 500.0, -500.0 * tangent];
        for (found, expected) in injections(&case).concat().into_iter().zip(expected) {
            assert_near(found, expected, 1e-9);
        }
    }
    assert!(raw(33, &[("dc", &format!("'A',0,10,510,500\n{ends}"))]).unwrap().generators.is_empty());
    assert!(
        raw(33, &[("dc", &format!("'A',1,10,-9000,500,0,10\n{ends}"))]).unwrap().warnings[0].contains("cannot carry")
    );
}

#[test]
fn a_multi_terminal_link_balances_its_currents() {
    let converter = |bus, setting| format!("{bus},2,20,20,0,0,230,1,1,1.5,0.5,0.01,{setting}");
    let link = format!(
        "'M',3,3,2,2,3\n{}\n{}\n{}\n1,1\n2,2\n3,3\n1,3,'1',1,10\n2,3,'1',1,5",
        converter(1, 1000),
        converter(2, -400),
        converter(3, 500)
    );
    let powers = injections(&raw(33, &[("multi-dc", &link)]).unwrap());
    for (found, expected) in powers.iter().zip([-510.0, 0.4 * 498.0, 300.0]) {
        assert_near(found[0], expected, 1e-9);
    }
}

#[test]
fn a_voltage_source_link_pays_its_losses_at_the_end_that_holds_the_dc_voltage() {
    let link = "'V',1,2\n1,2,2,97,0.8,1000,2,0,0,0,1,999,-999\n2,1,1,102,1.03,500,0,700,0,0,1,50,-40,3,60";
    let case = raw(33, &[("vsc", link)]).unwrap();
    let [held, fed] = &case.generators[..] else { panic!() };
    assert_near(held.p_mw, -102.7, 1e-9);
    assert_near(fed.q_mvar, 72.75, 1e-9);
    assert_eq!(
        (held.control, held.share, held.setpoint_pu, fed.control),
        (Control::Remote(2), Some(60.0), 1.03, Control::Fixed)
    );
}

#[test]
fn a_correction_table_scales_by_ratio_or_by_angle() {
    for (revision, winding, table, x) in [
        (33, "1.05,0,0,0,0,0,1,0,1.1,0.9,1.1,0.9,33,7", "7,0.9,0.8,1.0,1.0,1.1,1.4", 0.12),
        (33, "1,0,-15,0,0,0,3,0,30,-30,9,-9,33,7", "7,-30,1.2,0,1,30,1.5,0,0", 0.11),
        (
            35,
            "1.2,0,0,,,,,,,,,,,,,0,0,0,1.1,0.9,1.1,0.9,33,7",
            "7,.5,1,0,.6,1,0,.7,1,0,.8,1,0,.9,1,0,1,1,0\n1.1,2,0,0,0,0",
            0.2,
        ),
        // Angles, by the last T alone and by the first alone.
        (33, "1,0,17.5,0,0,0,0,0,1.1,0.9,1.1,0.9,33,7", "7,5,1,30,2", 0.15),
        (33, "1,0,0.7,0,0,0,0,0,1.1,0.9,1.1,0.9,33,7", "7,0.2,1,1.2,2", 0.15),
        // Ratios, whatever the winding controls.
        (33, "1.05,0,20,0,0,0,3,0,30,-30,9,-9,33,7", "7,1.0,1,1.1,2", 0.15),
        // T is in per unit of the bus's 230 kV, and not of the winding's 220.
        (33, "1.05,220,0,0,0,0,0,0,1.1,0.9,1.1,0.9,33,7", "7,1.0,1,1.1,2", 0.15),
    ] {
        let case =
            raw(revision, &[("transformer", &format!("1,2,0,'1'\n0,0.1\n{winding}\n1")), ("table", table)]).unwrap();
        assert_near(case.branches[0].x_pu, x, 1e-12);
    }
}

#[test]
fn old_revisions_keep_their_transformers_among_the_branches() {
    let buses = "1,'A',230,3,0,0,1,1,1,0,1\n2,'B',115,1,0,0,1,1,1,0,1\n0\n2,'1',1,1,1,10,5\n0\n0\n";
    let rest = "1,2,'1',0,0.1,0,0,0,0,1.05,3,0,0,0,0,1\n0\n1,2,'1',2,1.1,0.9,1.1,0.9,0.01,1\n0\n0\n0\n\
                2,0,1,1,0,12.5\n0\n1,1.0,1.0,1.1,2.0\n0\nQ";
    for heading in ["0,100 / PSS/E-26", "0,100"] {
        let case = Case::from_bytes("a.raw", format!("{heading}\n\n\n{buses}{rest}").as_bytes()).unwrap();
        let branch = &case.branches[0];
        assert_eq!(
            (branch.ratio, branch.shift_deg, case.buses[1].shunt_mvar, case.buses[1].load_mw),
            (1.05, 3.0, 12.5, 10.0)
        );
        assert_near(branch.x_pu, 0.15, 1e-12);
    }
}

#[test]
fn a_missing_section_is_told_by_a_comment_or_by_shape() {
    let buses = "0,100,33\n\n\n1,'A',230,3\n2,'B',230,1\n0\n";
    let machine = "1,'1',50,0,9,-9,1.02,0,100\n";
    let rest = "1,2,'1',0,0.1\n0\n0\n2,0,0,1,1.1,0.9,0,100,'',12\n0 / END OF SWITCHED SHUNT DATA\nQ";
    for middle in [format!("0\n{machine}0\n"), format!("{machine}0 / End of generator data\n")] {
        let case = Case::from_bytes("a.raw", format!("{buses}{middle}{rest}").as_bytes()).unwrap();
        assert_eq!((case.generators[0].p_mw, case.branches.len(), case.buses[1].shunt_mvar), (50.0, 1, 12.0));
    }
}

#[test]
fn a_bus_may_be_given_by_its_name_and_base() {
    let case = raw(33, &[("branch", "'B 230.00','-b           13.800','1',0,0.1")]).unwrap();
    assert_eq!((case.branches[0].from, case.branches[0].to), (0, 2));
    assert!(raw(33, &[("load", "'B','1',1,1,1,5")]).unwrap_err().cause.contains("3 buses are named"));
}

#[test]
fn a_star_point_does_not_stand_in_for_a_missing_bus() {
    let star = "1,2,3,'1'\n0,0.3,100,0,0.5,100,0,0.4,100\n1\n1\n1";
    let error = raw(33, &[("transformer", star), ("transformer", "4,1,0,'1'\n0,0.1\n1\n1")]).unwrap_err();
    assert!(error.cause.contains("bus 4, which is not in the bus data"), "{error}");
}

#[test]
fn psse_decimal_commas_are_told_from_separators() {
    for line in ["1 2 '1' 0,5 0,1", "1,2,'1', 0,01, 0,1", "1,2,'1',0,01,0,1"] {
        assert!(raw(33, &[("branch", line)]).unwrap_err().cause.contains("decimal comma"), "{line}");
    }
    for line in ["1,2,'1',0,1", "1 2 '1' 0,1.0", "1,2,01,0.0,1", "1, 2 '1' 0,1"] {
        assert_eq!(raw(33, &[("branch", line)]).unwrap().branches[0].x_pu, 1.0, "{line}");
    }
}

#[test]
fn a_psse_title_may_look_like_data() {
    for title in ["2024 'SUMMER' PEAK", "0 MW TRANSFER", "1,05 P.U. CASE", "Q limits study", "Q", "q/V curves"] {
        let text = include_str!("../../../tests/data/formats/plain.raw").replace("The network of solve/plain.m", title);
        assert_eq!(Case::from_bytes("a.txt", text.as_bytes()).unwrap().buses.len(), 5, "{title}");
    }
}

#[test]
fn leading_zeros_are_no_decimal_commas_where_no_fraction_can_stand() {
    for line in ["2,'1',1,02,007,100,30", "2,'1',1,1,07,100,30", "2,01,1,02,1,100,30", "002,'1',1,1,1,100,030"] {
        let bus = &raw(33, &[("load", line)]).unwrap().buses[1];
        assert_eq!((bus.load_mw, bus.load_mvar), (100.0, 30.0), "{line}");
    }
    for record in [
        ("load", "2,'1',1,1,1,100,05,30"),
        ("generator", "1,'1',50,0,9,-9,1,02"),
        ("transformer", "1,2,0,'1'\n0,0.1\n1,05\n1"),
    ] {
        assert!(raw(33, &[record]).unwrap_err().cause.contains("decimal comma"), "{record:?}");
    }
}

#[test]
fn a_broken_record_of_dispensable_equipment_leaves_nothing_but_a_warning() {
    let switched = ("switched", "3,0,0,1,1.1,0.9,0,100,'',12");
    for (section, record, cause) in [
        ("dc", "'A',1,10,50,500\n1,2,20,20,0,0,230\n77,2,20,20,0,0,115", "bus 77"),
        ("dc", "'A',1,10,50,500\n1,2,20,20,0,0,230", "is missing"),
        ("vsc", "'V',1,2\n1,1,1,100,1.0\n77,2,1,20,1.0", "bus 77"),
        ("vsc", "'V',1,2\n1,1,1,100,1.0\n2,2,2,20,7", "no power factor"),
        ("multi-dc", "'M',1,1,0,1,77\n1,2,20,20,0,0,230,1,1,1.5,0.5,0.01,500\n1,1", "no DC bus"),
        ("facts", "'F',1,2,1,10,0,high", "VSET"),
        ("facts", "'F',1,2,2,0,0,-1", "must be positive"),
        ("table", "1,0.9,-1,1.1,1", "must be positive"),
    ] {
        let case = raw(33, &[(section, record), switched]).unwrap();
        assert!(case.warnings[0].contains("broken") && case.warnings[0].contains(cause), "{:?}", case.warnings);
        assert_eq!(Case { warnings: Vec::new(), ..case }, raw(33, &[switched]).unwrap(), "{record}");
    }
}

#[test]
fn a_field_that_would_change_the_answer_is_named() {
    let star = |zcod| {
        format!("1,2,3,'1',1,1,1,0,0,2,'T',1,,,,,,,,,'',{zcod}\n0,0.3,100,0,0.5,100,0,0.4,100\n1,,,,,,,,,,,,,7\n1\n1")
    };
    let line = |rest| format!("1,2,'1',0.01,0.1,0,'L',,,,,,,,,,,,,0,0,0,0,1,{rest}");
    let machine = |mode| format!("1,'1',50,7,9,-9,1.02,,,,,,,,,,,,,,,,,,,,{mode}");
    let series = |farads| format!("'A',1,10,50,500\n1,2,20,20,0,0,230,,,,,,,,,,{farads}\n2,2,20,20,0,0,115");
    let rated = |mva| format!("'V',1,2\n1,1,2,100,1.0\n2,2,2,20,1.0,0,0,0,{mva}");
    for (revision, section, [with, without], name) in [
        (33, "transformer", [star(1), star(0)], "ZCOD"),
        (36, "branch", [line("1,1,0.0"), line("0,1,0.0")], "BP"),
        (36, "branch", [line("1"), line("1,0.0")], "BP"),
        (33, "generator", [machine("9"), machine("1")], "WMOD"),
        (33, "generator", [machine("2,1.5"), machine("2,0.9")], "WPF"),
        (33, "dc", [series(5), series(0)], "XCAP"),
        (33, "vsc", [rated(10), rated(30)], "SMAX"),
    ] {
        let is_named = |record: &str| raw(revision, &[(section, record)]).unwrap().warnings.concat().contains(name);
        assert!(is_named(&with) && !is_named(&without), "{with}");
    }
}

#[test]
fn an_infeed_machine_holds_its_reactive_power() {
    let text =
        "0,100,33\n\n\n1,'A',230,3\n2,'B',230,2\n0\n0\n0\n2,'1',50,7,90,-90,1.02,,,,,,,,,,,,,,,,,,,,4\n0\n0\n0\nQ";
    let case = Case::from_bytes("a.raw", text.as_bytes()).unwrap();
    assert_eq!((case.holds_voltage(&case.generators[0]), case.generators[0].q_mvar), (false, 7.0));
}

#[test]
fn substations_are_found_whichever_sections_come_before() {
    let substation = "1,'S',50.0,10.0,0.1\n1,'N',2,1\n0\n0\n0\n0\nQ";
    for (revision, before) in [(35, 18), (36, 20), (36, 23)] {
        let text =
            format!("0,100,{revision}\n\n\n0\n1,'A',230,3\n2,'B',230,1\n0\n{}{substation}", "0\n".repeat(before + 1));
        assert_eq!(
            Case::from_bytes("a.raw", text.as_bytes()).unwrap().positions.places,
            [(2, [10.0, 50.0])],
            "{before}"
        );
    }
}
