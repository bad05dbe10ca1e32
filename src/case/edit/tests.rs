use super::*;
use crate::Case;

fn edits(texts: &[&str]) -> Edits {
    Edits(texts.iter().map(|text| text.parse().unwrap()).collect())
}

fn edited(name: &str, texts: &[&str]) -> Result<Case, String> {
    edits(texts).applied_to(&Case::open(name).unwrap())
}

#[test]
fn every_field_is_set_and_survives_its_text() {
    let case = Case::open("case14").unwrap();
    for item in [Item::Bus(4), Item::Generator(1), Item::Branch(3)] {
        for &field in item.fields() {
            let value = match field.name {
                "status" => 0.0,
                "type" => 4.0,
                _ => 1.0625,
            };
            let mut list = Edits::default();
            list.set(case.target_of(item), field, value);
            assert_eq!(list.0[0].to_string().to_uppercase().parse(), Ok(list.0[0].clone()));
            assert_eq!(field.get(&list.applied_to(&case).unwrap(), item), value, "{field:?}");
        }
    }
}

#[test]
fn an_edit_that_names_nothing_or_too_much_is_refused_with_the_choices() {
    for (text, choice) in [
        ("bus 119 load_mw=1", "118"),
        ("gen 2 p_mw=1", "`gen 1`"),
        ("branch 1-7 status=0", "`branch 1-3`"),
        ("branch 49-42 status=0", "`branch 42-49#1`, `branch 42-49#2`"),
        ("branch 42-49#3 status=0", "`branch 42-49#2`"),
        ("branch 1-2 r_pu=0 x_pu=0", "zero impedance"),
        ("add bus 5", "already"),
    ] {
        let refusal = edited("case118", &[text]).unwrap_err();
        assert!(refusal.contains(text) && refusal.contains(choice), "{refusal}");
    }
    for (text, cause) in [
        ("bus 1 load=3", "load_mw"),
        ("bus 1 load_mw=nan", "finite"),
        ("branch 1-2 status=2", "0 or 1"),
        ("bus", "looks like"),
    ] {
        assert!(text.parse::<Edit>().unwrap_err().contains(cause), "{text}");
    }
    let tripped = edited("case118", &["branch 49-42#2 status=0"]).unwrap();
    assert_eq!(tripped.branches.iter().map(|branch| branch.in_service).position(|live| !live), Some(66));
}

#[test]
fn generators_at_one_bus_share_a_power() {
    let case = edited("case9", &["add gen 2 p_mw=37", "gen 2 p_mw=100 setpoint_pu=1.01"]).unwrap();
    assert_eq!(
        [1, 3].map(|row| (case.generators[row].p_mw, case.generators[row].setpoint_pu)),
        [(81.5, 1.01), (18.5, 1.01)]
    );
}

#[test]
fn removing_a_new_bus_removes_what_stands_on_it() {
    let mut list =
        edits(&["add bus 2", "add bus 3", "add branch 1-2 x_pu=0.1", "add gen 2", "add branch 1-3 x_pu=0.1"]);
    list.set(Target::Bus(3), Field::OF_BUS[1], 20.0);
    list.remove(0);
    assert_eq!(list, edits(&["add bus 3 load_mw=20", "add branch 1-3 x_pu=0.1"]));
}
