//! Names the files of other programs, with the way to convert each.

use crate::files::Fault;

const PANDAPOWER: &str = "this is a pandapower network; in Python, load it and run \
                          `pandapower.converter.matpower.to_mpc(net, \"grid.mat\", init=\"flat\")`, then open grid.mat";
const PYPSA: &str = "this is part of a PyPSA network, and PyPSA writes no format that is read here; \
                     copy its buses and lines into the tables of `newton-flow template`";
const PYPOWER: &str =
    "this is a PYPOWER case; in Python, run `scipy.io.savemat(\"grid.mat\", {\"mpc\": ppc})`, then open grid.mat";
const PSAT: &str =
    "this is a PSAT data file; convert it with PSAT's `psat2ieee`, and open the IEEE file that it writes";
const ANDES: &str = "this is an ANDES case; in Python, load it and run \
                     `scipy.io.savemat(\"grid.mat\", {\"mpc\": andes.io.matpower.system2mpc(system)})`, then open grid.mat";
const ANAREDE: &str = "this is an ANAREDE file; save it as a PSS/E .raw file, or copy DBAR and DLIN into the tables of `newton-flow template`";

/// Each is known by all of these.
const IN_TEXT: [(&[&str], &str); 9] = [
    (&["pandapowerNet"], PANDAPOWER),
    (&["name,", "bus0,bus1"], PYPSA),
    (&["name,v_nom"], PYPSA),
    (&["HDF", "buses_i"], PYPSA),
    (&["ppc[", "array("], PYPOWER),
    (&["def ", "\"baseMVA\"", "array("], PYPOWER),
    (&["Bus.con", "Line.con"], PSAT),
    (&["\"Bus\"", "\"PQ\"", "\"idx\""], ANDES),
    (&["DBAR", "DLIN", "99999"], ANAREDE),
];

pub fn in_text(text: &str) -> Option<Fault> {
    IN_TEXT.iter().find(|(marks, _)| marks.iter().all(|mark| text.contains(mark))).map(|(_, cause)| Fault::new(cause))
}

/// By the names of a workbook's sheets.
pub(super) fn in_workbook(names: &[&str]) -> Option<Fault> {
    let known: [(&[&str], &str); 3] = [
        (&["bus", "ext_grid"], PANDAPOWER),
        (&["Bus", "PQ", "Slack", "Line"], ANDES),
        (&["buses", "network", "snapshots"], PYPSA),
    ];
    known
        .iter()
        .find(|(sheets, _)| sheets.iter().all(|sheet| names.contains(sheet)))
        .map(|(_, cause)| Fault::new(cause))
}
