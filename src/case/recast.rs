//! Makes a case fit MATPOWER's format.

use super::{BusKind, Case, Control, Extra};
use crate::formatting::count;

/// The least and the greatest reactance that stand in for a tie, which MATPOWER refuses.
const TIE_REACTANCES: [f64; 2] = [1e-7, 1e-6];

/// Recasts what the format cannot hold, so that it gives the case's present voltages, and says what changed.
pub fn fit_to_matpower(case: &mut Case) -> Vec<String> {
    let loads = case.loads_at(|bus| case.buses[bus].vm_pu);
    for (bus, load) in case.buses.iter_mut().zip(loads) {
        [bus.load_mw, bus.load_mvar] = load;
    }
    let mut setpoints = vec![None; case.buses.len()];
    let mut remote = 0;
    for generator in case.generators.iter().filter(|generator| case.holds_voltage(generator)) {
        let is_remote = matches!(generator.control, Control::Remote(_));
        setpoints[generator.bus] =
            Some(if is_remote { case.buses[generator.bus].vm_pu } else { generator.setpoint_pu });
        remote += usize::from(is_remote);
    }
    for generator in case.generators.iter_mut().filter(|generator| generator.running) {
        let bus = &mut case.buses[generator.bus];
        generator.fix_limits_at(bus.vm_pu);
        let may_hold_q = generator.obeys_equal_limits && generator.q_min_mvar == generator.q_max_mvar;
        match setpoints[generator.bus] {
            _ if generator.control == Control::Local && !may_hold_q => {}
            Some(setpoint) => generator.setpoint_pu = setpoint,
            None if bus.kind == BusKind::Pv => bus.kind = BusKind::Pq,
            None => {}
        }
    }
    keep_converters_from_slack(case);
    isolate_idle_star_points(case);
    let ties = give_ties_reactances(case);
    let fitted = move_fittings_to_buses(case);
    let converters = case.generators.iter().filter(|generator| generator.is_converter).count();
    let added = case.generators.len().saturating_sub(case.extras.generator_columns.len());
    let changes = [
        (
            std::mem::take(&mut case.dependent_loads).len(),
            "voltage-dependent load",
            "saved at the power for the saved voltage",
        ),
        (remote, "remote regulator", "saved as holding its own bus at the saved voltage"),
        (ties, "zero-impedance tie", "saved with a reactance of up to 1e-6 p.u."),
        (fitted, "branch shunt", "saved as a part of its bus's shunt, and still counted in the saved flows"),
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

/// As a generator, a converter that is alone on a slack bus would be the slack.
fn keep_converters_from_slack(case: &mut Case) {
    let has_machine: foldhash::HashSet<usize> =
        case.generators.iter().filter(|generator| case.can_be_slack(generator)).map(|machine| machine.bus).collect();
    for row in 0..case.generators.len() {
        let generator = &case.generators[row];
        if generator.running
            && case.buses[generator.bus].kind == BusKind::Slack
            && !has_machine.contains(&generator.bus)
        {
            case.buses[generator.bus].kind = if case.holds_voltage(generator) { BusKind::Pv } else { BusKind::Pq };
        }
    }
}

fn isolate_idle_star_points(case: &mut Case) {
    let mut is_fed = vec![false; case.buses.len()];
    for branch in case.branches.iter().filter(|branch| branch.in_service) {
        is_fed[branch.to] |= case.buses[branch.from].kind != BusKind::Isolated;
        is_fed[branch.from] |= case.buses[branch.to].kind != BusKind::Isolated;
    }
    for (bus, _) in case.buses.iter_mut().zip(is_fed).filter(|(bus, is_fed)| bus.is_star_point && !is_fed) {
        bus.kind = BusKind::Isolated;
    }
}

/// They keep their proportions where they can, and so their shares of a flow. Returns how many there are.
fn give_ties_reactances(case: &mut Case) -> usize {
    let mut ties: Vec<_> = case.branches.iter_mut().filter(|branch| case.allows_ties && branch.is_tie()).collect();
    let largest = ties.iter().map(|tie| tie.sharing_reactance()).fold(0.0, f64::max);
    let [least, greatest] = TIE_REACTANCES;
    for tie in &mut ties {
        tie.x_pu = (tie.sharing_reactance() / largest * greatest).max(least);
    }
    ties.len()
}

/// Returns how many shunts have moved.
fn move_fittings_to_buses(case: &mut Case) -> usize {
    let mut moved = 0;
    for branch in &mut case.branches {
        let ends = [branch.from, branch.to];
        let is_live = branch.in_service && ends.iter().all(|&end| case.buses[end].kind != BusKind::Isolated);
        let shunts = if is_live { branch.end_shunts() } else { None };
        for (end, shunt) in ends.into_iter().zip(shunts.unwrap_or_default()) {
            case.buses[end].shunt_mw += shunt.re * case.base_mva;
            case.buses[end].shunt_mvar += shunt.im * case.base_mva;
            moved += usize::from(shunt.l1_norm() > 0.0);
        }
        branch.fittings = None;
    }
    moved
}
