//! A bus, a generator or a branch in numbers.

use super::shading::Moment;
use crate::case::Control;
use crate::case::edit::Item;
use crate::experiment::grid_options::BusColour;
use crate::flow::branch_flow;
use crate::formatting::{typeset, typeset_to};

fn power(mw: f64, mvar: f64) -> String {
    format!("{} MW, {} Mvar", typeset_to(mw, 5), typeset_to(mvar, 5))
}

/// A line for each fact.
pub fn describe(moment: Moment, item: Item) -> String {
    let (grid, case) = (&moment.run.grid, &moment.run.grid.case);
    let lines = match item {
        Item::Bus(row) => of_bus(moment, row),
        Item::Generator(row) => of_bus(moment, case.generators[row].bus),
        Item::Branch(row) => {
            let (branch, [from, to]) = (&case.branches[row], case.ends(&case.branches[row]));
            let mut lines =
                vec![format!("{} {from}-{to}", if branch.is_transformer() { "transformer" } else { "line" })];
            match grid.live_ends(branch).map(|ends| match branch.is_tie() {
                true => moment.frame.flows(grid)[row],
                false => branch_flow(branch, ends.map(|slot| moment.frame.phasor(slot)), case.base_mva),
            }) {
                None => lines.push("out of service".into()),
                Some(flow) => {
                    lines.push(format!("in at {from}: {}", power(flow[0], flow[1])));
                    lines.push(format!("in at {to}: {}", power(flow[2], flow[3])));
                    lines.push(format!("loss {} MW", typeset(flow[0] + flow[2])));
                    lines.extend(moment.angle_across(branch).map(|angle| format!("{}° across", typeset(angle.into()))));
                    lines.extend(branch.loading(flow).map(|percent| format!("{} % of its rating", typeset(percent))));
                }
            }
            lines
        }
    };
    lines.join("\n")
}

fn of_bus(moment: Moment, row: usize) -> Vec<String> {
    let (grid, bus) = (&moment.run.grid, &moment.run.grid.case.buses[row]);
    let Some(slot) = grid.slot(row) else { return vec![bus.label(), "left out of the solution".into()] };
    let [angle, magnitude] = moment.frame.voltages[slot].map(f64::from);
    let scale = moment.run.settings.load_scale;
    let value = |colour| moment.bus_value(colour, slot).map(|value| typeset(value.into()));
    let generated =
        moment.frame.powers(slot).map(|powers| [2, 3].map(|part| f64::from(powers[part]) * grid.case.base_mva));
    let [load_mw, load_mvar] = grid
        .case
        .dependent_loads
        .iter()
        .filter(|load| load.bus == row)
        .fold([bus.load_mw, bus.load_mvar], |sum, load| [0, 1].map(|side| sum[side] + load.excess(magnitude)[side]));
    let here = || grid.case.generators.iter().filter(|generator| generator.running && generator.bus == row);
    let source = match (here().any(|one| one.is_converter), here().any(|one| !one.is_converter)) {
        (false, false) => None,
        (false, true) => Some("generates"),
        (true, false) => Some("converters inject"),
        (true, true) => Some("machines and converters inject"),
    };
    let regulated = here().find_map(|generator| match generator.control {
        Control::Remote(other) if grid.remotely_held().any(|held| grid.slot(other) == Some(held)) => Some(other),
        _ => None,
    });
    let lines = [
        Some(bus.label()),
        (grid.nodes[slot].bus as usize != row).then(|| format!("tied to {}", grid.bus_label(slot))),
        regulated.map(|other| format!("regulates {}", grid.case.buses[other].label())),
        Some(format!("V = {} p.u., θ = {}°", typeset_to(magnitude, 5), typeset_to(angle.to_degrees(), 5))),
        value(BusColour::Mismatch).map(|mismatch| format!("mismatch {mismatch} p.u.")),
        value(BusColour::MagnitudeError)
            .zip(value(BusColour::AngleError))
            .map(|(v, angle)| format!("error {v} p.u., {angle}°")),
        ([bus.load_mw, bus.load_mvar] != [0.0; 2])
            .then(|| format!("load {}", power(scale * load_mw, scale * load_mvar))),
        source.zip(generated).map(|(source, [p, q])| format!("{source} {}", power(p, q))),
    ];
    lines.into_iter().flatten().collect()
}
