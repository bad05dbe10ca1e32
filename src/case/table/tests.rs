use super::*;
use crate::case::Case;
use crate::files::Fault;
use crate::testing::data;

const BUSES: &str = "Bus,Type,V,Pd,Qd,Pg\n1,1,1.05,0,0,0\n2,2,1.02,0.2,0.1,0.6\n3,3,1,1.2,0.45,0\n";
const LINES: &str = "From,To,R,X,B\n1,2,0.02,0.08,0.01\n1,3,0.01,0.05,0.015\n2,3,0.015,0.06,0.01\n";

fn read(text: &str, answers: &str) -> Result<Case, Fault> {
    let answers = Answers::try_from(answers.split_whitespace().map(String::from).collect::<Vec<_>>()).unwrap();
    Draft::from_bytes("grid.csv".as_ref(), text.as_bytes())?.build(&answers)
}

#[track_caller]
fn assert_is_template(case: Case) {
    let gist = |case: &Case| {
        let buses =
            case.buses.iter().flat_map(|bus| [f64::from(bus.kind as u8), bus.vm_pu, bus.load_mw, bus.load_mvar]);
        let branches =
            case.branches.iter().flat_map(|branch| [branch.to as f64, branch.r_pu, branch.x_pu, branch.charging_pu]);
        let generators = case.generators.iter().flat_map(|generator| [generator.p_mw, generator.setpoint_pu]);
        buses.chain(branches).chain(generators).map(|value| format!("{value:.9}")).collect::<Vec<_>>()
    };
    let template = Case::from_bytes("grid.csv", TEMPLATE.as_bytes()).unwrap();
    assert_eq!(
        (template.buses[2].load_mw, template.branches[1].charging_pu, template.warnings.len()),
        (120.0, 0.03, 0)
    );
    assert_eq!(gist(&case), gist(&template));
}

#[test]
fn a_rating_that_may_be_the_transformers_base_is_named() {
    let warns = |rating: u32, tap: f64, more: &str| {
        let text =
            format!("{BUSES}\nFrom,To,R,X,Tap,Rating (MVA)\n1,2,0,0.08,{tap},{rating}\n1,3,0,0.1,{tap},{rating}\n");
        let case = read(&text, &format!("power=pu type-1=slack base-mva=100 {more}")).unwrap();
        (case.warnings.iter().any(|warning| warning.contains("own-mva")), case.branches[0].x_pu)
    };
    assert_eq!(warns(50, 0.98, ""), (true, 0.08));
    assert_eq!(warns(50, 0.98, "branch-columns=from,to,r,x,tap,own-mva"), (false, 0.16));
    assert_eq!(warns(50, 0.98, "branch-columns=from,to,r,x,tap,rating"), (false, 0.08));
    assert_eq!([warns(100, 0.98, ""), warns(50, 1.0, "")], [(false, 0.08); 2]);
}

#[test]
fn nothing_ambiguous_is_guessed() {
    let cause = read(&format!("{BUSES}\n{LINES}"), "").unwrap_err().cause;
    for flag in ["power", "charging", "types", "base-mva"] {
        assert!(cause.contains(&format!("--table {flag}")), "{cause}");
    }
    assert_is_template(read(&format!("{BUSES}\n{LINES}"), "power=pu charging=half type-1=slack base-mva=100").unwrap());
}

#[test]
fn separators_case_and_decimal_commas_change_nothing() {
    let semicolons = TEMPLATE.replace(',', ";").replace('.', ",");
    for text in [semicolons, TEMPLATE.replace(',', "\t"), TEMPLATE.to_uppercase(), TEMPLATE.replace('\n', "\r\n,,\r\n")]
    {
        assert_is_template(Case::from_bytes("pasted", text.as_bytes()).unwrap());
    }
}

#[test]
fn a_workbook_may_have_a_title_two_rows_of_headings_and_a_total() {
    assert_is_template(Case::open(data("formats/three_buses.xlsx")).unwrap());
}

#[test]
fn tables_may_stand_side_by_side_or_in_two_files() {
    let answers = "power=pu charging=half type-1=slack base-mva=100";
    let beside: Vec<String> = BUSES.lines().zip(LINES.lines()).map(|(bus, line)| format!("{bus},,{line}")).collect();
    assert_is_template(read(&beside.join("\n"), answers).unwrap());
    let folder = tempfile::tempdir().unwrap();
    let (buses, lines) = TEMPLATE.split_at(TEMPLATE.find("From").unwrap());
    for (name, text) in [("hw2_BusData.csv", buses), ("hw2_lines.csv", lines), ("hw3_lines.csv", LINES)] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    assert_is_template(Case::open(folder.path().join("hw2_lines.csv")).unwrap());
}

#[test]
fn ohms_need_a_base_voltage() {
    let text = "Sbase = 10 MVA\nBus,Type,Base kV,P load (kW)\n1,slack,20,\n2,PQ,20,500\nFrom,To,R (ohm),X (Ω)\n1,2,2,4";
    let case = read(text, "").unwrap();
    assert_eq!((case.branches[0].r_pu, case.branches[0].x_pu, case.buses[1].load_mw), (0.05, 0.1, 0.5));
    assert!(read(&text.replace(",20,", ",,"), "").unwrap_err().cause.contains("--table base-kv"));
    assert_eq!(read(&text.replace(",20,", ",,"), "base-kv=20").unwrap().branches[0].x_pu, 0.1);
}

#[test]
fn a_bad_cell_or_column_is_named() {
    assert_eq!(read(&TEMPLATE.replace("120,45", "12o,45"), "").unwrap_err().line, 7);
    assert!(read(&TEMPLATE.replace("Shunt (Mvar)", "Qd (Mvar)"), "").unwrap_err().cause.contains("means the same"));
    assert!(read(&TEMPLATE.replace("Shunt (Mvar)", "SVC"), "").unwrap_err().cause.contains("What is the column `SVC`"));
    let with_colours =
        format!("{}\n{LINES}", BUSES.replace(",Pg\n", ",Pg,Colour\n").replace("0\n", "0,7\n").replace("6\n", "6,8\n"));
    assert!(read(&with_colours, GUESSED).unwrap().warnings[0].contains("not known: `Colour`"));
}

const GUESSED: &str = "power=pu charging=half types=slack:1,pv:2,pq:3 base-mva=100";

#[test]
fn any_order_of_bare_columns_can_be_named_and_none_is_guessed() {
    let bare = |table: &str, turn: usize| {
        let turned = |line: &str| {
            let mut cells: Vec<&str> = line.split(',').collect();
            cells.rotate_left(turn);
            cells.join(" \t ") + "\n"
        };
        table.lines().skip(1).map(turned).collect::<String>()
    };
    for turn in 0..5 {
        let text = format!("{}9999\n{}", bare(BUSES, turn), bare(LINES, turn));
        let list = |words: &str| bare(&format!("\n{words}"), turn).trim().replace(" \t ", ",");
        let named = format!("buses=grid.csv#1 branches=grid.csv#2 {GUESSED}");
        assert!(read(&text, &named).unwrap_err().cause.contains("--table bus-columns"));
        assert_is_template(
            read(
                &text,
                &format!(
                    "{named} bus-columns={} branch-columns={}",
                    list("bus,type,v,pd,qd,pg"),
                    list("from,to,r,x,b")
                ),
            )
            .unwrap(),
        );
    }
}

#[test]
fn the_proposals_leave_open_only_what_the_file_does_not_show() {
    let draft = Draft::from_bytes("grid.csv".as_ref(), format!("{BUSES}\n{LINES}").as_bytes()).unwrap();
    let none = Answers::default();
    let proposals = Reading::new(&draft, &none).unwrap().proposals();
    assert_eq!(
        proposals.flags(),
        " --table types=slack:1,pv:2,pq:3 --table power=pu --table 'charging=?' --table base-mva=100"
    );
    assert!(draft.build(&proposals).is_err());
    let answered = proposals.overruled_by(Answers::try_from(vec!["charging=total".to_owned()]).unwrap());
    assert_eq!(draft.build(&answered).unwrap().buses[2].load_mw, 120.0);
}

#[test]
fn matrices_are_read_and_the_code_after_them_is_not_run() {
    let script = "clear\n% No | Type | V | Pd | Qd | Pg\nB = [1 1 1.05 0 0 0; 2 2 1.02 ...\n .2 .1 .6\n3,3,1,1.2,0.45,0];\n\
                  %{\nold = [1 2 3; 4 5 6];\n%}\n% From To Z B\nL = [1 2 0.02 + 0.08i j*0.01\n1 3 0.01+0.05j 0.015i\n2 3 0.015+1i*0.06 0.01];\n\
                  B(3,4) = 9;\nwhile solve(B), end";
    let case = read(script, GUESSED).unwrap();
    assert!(
        case.warnings.concat().contains("Line 13 changes `B`") && case.warnings.concat().contains("not run"),
        "{:?}",
        case.warnings
    );
    assert_is_template(case);
}

#[test]
fn vectors_and_square_matrices_are_tables_too() {
    let script = "p = [0; -50; 20] / 100;\nq = [0 -0.2 0]';\nx = j*[0 0.1 0; 0.1 0 0.2; 0 0.2 0];";
    let case = read(script, "bus-columns=p,q branch-columns=from,to,z types=infer power=pu p-and-q=injection").unwrap();
    assert_eq!((case.buses[1].load_mw, case.buses[2].kind as u8, case.branches[1].x_pu), (50.0, 2, 0.2));
}

#[test]
fn a_second_table_is_added_only_if_it_repeats_nothing() {
    let transformer = read(&format!("{TEMPLATE}\nFrom,To,X (pu),Tap\n2,1,0.1,0.97"), "");
    assert!(transformer.unwrap_err().cause.contains("Which table holds the branches"));
    let text = format!("{}\nFrom,To,X (pu),Tap\n2,3,0.1,0.97", TEMPLATE.replace("2,3,0.015,0.06,0.02,,,100", ""));
    assert_eq!(read(&text, "").unwrap().branches.len(), 3);
    let stopped = read(&format!("{TEMPLATE}\nBus,Status\n2,0"), "").unwrap();
    assert!(stopped.generators.iter().all(|generator| generator.running == (generator.bus == 0)));
}

#[test]
fn what_would_be_wrong_in_silence_is_refused_or_named() {
    let refusal = |from: &str, to: &str| read(&TEMPLATE.replace(from, to), "").unwrap_err().cause;
    assert!(refusal("0.03,,,150", "0,03,,,,150").contains("a cell too many"));
    assert!(refusal("0.03,,,150", "0.03,97,,150").contains("far from 1"));
    assert!(refusal("Shunt (Mvar)", "SVC (Mvar)").contains("What is the column `SVC (Mvar)`"));
    assert!(refusal("slack", "PV").contains("no bus is the slack"));
    assert!(read(&TEMPLATE.replace("120,45", "12000,45"), "").unwrap().warnings.concat().contains("does not fit"));
    assert_eq!(read(&TEMPLATE.replace("-40", "−40"), "").unwrap().generators[1].q_min_mvar, -40.0);
    assert!(read(&",".repeat(11_000_000), "").unwrap_err().cause.contains("at most"));
}

#[test]
fn other_programs_files_are_named() {
    for (text, program) in [
        ("{\"_class\": \"pandapowerNet\"}", "pandapower"),
        ("name,bus0,bus1,x\nL,1,2,0.1", "PyPSA"),
        ("def case():\n  ppc = {}\n  ppc[\"bus\"] = array([[1, 3]])", "PYPOWER"),
        ("{\"Bus\": [{\"idx\": 1}], \"PQ\": []}", "ANDES"),
        ("TITU\nDBAR\n 1 L2\n99999\nDLIN\n99999\nFIM", "ANAREDE"),
    ] {
        assert!(Case::from_bytes("grid", text.as_bytes()).unwrap_err().cause.contains(program), "{program}");
    }
}
