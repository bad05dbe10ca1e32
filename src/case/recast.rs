//! Makes a case fit MATPOWER's format.

use super::{BusKind, Case, Control, Extra};
use crate::formatting::count;

/// Stands in for a tie, which MATPOWER refuses.
const TIE_REACTANCE: f64 = 1e-6;

/// Recasts what the format cannot hold, so that it gives the case's present voltages, and says what changed.
pub fn fit_to_matpower(case: &mut Case) -> Vec<String> {
    let loads = case.loads_at(|bus| case.buses[bus].vm_pu);
    case.buses.iter_mut().zip(loads).for_each(|(bus, load)| [bus.load_mw, bus.load_mvar] = load);
    let mut setpoints = vec![None; case.buses.len()];
    let (mut remote, mut ties) = (0, 0);
    for generator in case.generators.iter().filter(|generator| case.holds_voltage(generator)) {
        let is_remote = matches!(generator.control, Control::Remote(_));
        setpoints[generator.bus] =
            Some(if is_remote { case.buses[generator.bus].vm_pu } else { generator.setpoint_pu });
        remote += usize::from(is_remote);
    }
    for generator in
        case.generators.iter_mut().filter(|generator| generator.running && generator.control != Control::Local)
    {
        match (setpoints[generator.bus], &mut case.buses[generator.bus].kind) {
            (Some(setpoint), _) => generator.setpoint_pu = setpoint,
            (None, kind @ BusKind::Pv) => *kind = BusKind::Pq,
            (None, _) => {}
        }
    }
    for tie in case.branches.iter_mut().filter(|branch| case.allows_ties && branch.is_tie()) {
        (tie.x_pu, ties) = (TIE_REACTANCE, ties + 1);
    }
    let converters = case.generators.iter().filter(|generator| generator.is_converter).count();
    let added = case.generators.len().saturating_sub(case.extras.generator_columns.len());
    let changes = [
        (
            std::mem::take(&mut case.dependent_loads).len(),
            "voltage-dependent load",
            "saved at the power for the saved voltage",
        ),
        (remote, "remote regulator", "saved as holding its own bus at the saved voltage"),
        (ties, "zero-impedance tie", "saved with a reactance of 1e-6 p.u."),
        (converters, "DC or FACTS converter", "saved as a generator"),
    ];
    let said = |(number, noun, fate): (usize, &str, &str)| {
        (number > 0).then(|| format!("MATPOWER's format cannot hold {} ({fate}).", count(number, noun)))
    };
    let mut warnings: Vec<String> = changes.into_iter().filter_map(said).collect();
    let known = case.extras.generator_columns.len();
    std::sync::Arc::make_mut(&mut case.extras).fields.retain_mut(|(name, extra)| match (name.as_str(), extra) {
        (_, Extra::Unread) => {
            warnings.push(format!("The field `{name}` is not saved: it is nested, or could not be evaluated."));
            false
        }
        ("dcline" | "dclinecost", _) => converters == 0,
        ("gentype" | "genfuel", Extra::Names(names)) => {
            names.extend(std::iter::repeat_n(if name == "gentype" { "UN" } else { "unknown" }.to_owned(), added));
            true
        }
        ("gencost", Extra::Numbers(columns @ 5.., cells)) if added > 0 && known > 0 => {
            // The costs of Q, if any, follow those of P.
            let free =
                (0..added * *columns).map(|index| [2.0, 0.0, 0.0, 1.0].get(index % *columns).copied().unwrap_or(0.0));
            *cells =
                cells.chunks(known * *columns).flat_map(|costs| costs.iter().copied().chain(free.clone())).collect();
            warnings.push(format!("`gencost` is saved with no cost for {}.", count(added, "added generator")));
            true
        }
        _ => true,
    });
    warnings
}
