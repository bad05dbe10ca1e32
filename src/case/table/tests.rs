use super::*;
use crate::case::Case;
use crate::files::Fault;
use crate::testing::data;

const BUSES: &str = "Bus,Type,V,Pd,Qd,Pg\n1,1,1.05,0,0,0\n2,2,1.02,0.2,0.1,0.6\n3,3,1,1.2,0.45,0\n";
const LINES: &str = "From,To,R,X,B\n1,2,0.02,0.08,0.01\n1,3,0.01,0.05,0.015\n2,3,0.015,0.06,0.01\n";

fn read(text: &str, answers: &str) -> Result<Case, Fault> {
    let answers = Answers::try_from(answers.split_whitespace().map(String::from).collect::<Vec<_>>()).unwrap();
    Draft::from_bytes(text.as_bytes())?.build(&answers)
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
fn nothing_ambiguous_is_guessed() {
    let cause = read(&format!("{BUSES}\n{LINES}"), "").unwrap_err().cause;
    for flag in ["power=mw|kw|pu", "charging=total|half", "type-1=pq|slack", "base-mva=NUMBER"] {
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
    let (folder, (buses, lines)) = (tempfile::tempdir().unwrap(), TEMPLATE.split_at(TEMPLATE.find("From").unwrap()));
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
    assert_eq!(read(&text.replace(",20,", ",,"), "").unwrap_err().line, 6);
}

#[test]
fn a_bad_cell_or_column_is_named() {
    assert_eq!(read(&TEMPLATE.replace("120,45", "12o,45"), "").unwrap_err().line, 7);
    assert!(read(&TEMPLATE.replace("Shunt (Mvar)", "Qd (Mvar)"), "").unwrap_err().cause.contains("means the same"));
    assert!(read(&TEMPLATE.replace("Shunt (Mvar)", "SVC"), "").unwrap().warnings[0].contains("`SVC` is not known"));
}
