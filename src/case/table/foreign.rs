//! Names the files of other programs, with the way to convert each.

use crate::files::Fault;

const PANDAPOWER: &str = "this is a pandapower network; in Python, load it as `net`, run \
    `from pandapower.converter.matpower import to_mpc; to_mpc(net, \"grid.mat\", init=\"flat\")`, then open grid.mat";
const PYPSA: &str = "this is part of a PyPSA network, and PyPSA writes no format that is read here; \
                     copy its buses and lines into the tables of `newton-flow template`";
const PYPOWER: &str = "this is a PYPOWER case; in Python, load it as `ppc`, run \
    `import scipy.io; scipy.io.savemat(\"grid.mat\", {\"mpc\": ppc})`, then open grid.mat";
const ANDES: &str = "this is an ANDES case, and its export to MATPOWER keeps only one load of each bus; \
    open the .raw file that it was made from, or copy it into the tables of `newton-flow template`";
const ANAREDE: &str = "this is an ANAREDE file; save it as a PSS/E .raw file, or copy DBAR and DLIN into the tables of `newton-flow template`";

/// Each is known by all of these.
const IN_TEXT: [(&[&str], &str); 8] = [
    (&["pandapowerNet"], PANDAPOWER),
    (&["name,", "bus0,bus1"], PYPSA),
    (&["name,v_nom"], PYPSA),
    (&["HDF", "buses_i"], PYPSA),
    (&["ppc[", "array("], PYPOWER),
    (&["def ", "\"baseMVA\"", "array("], PYPOWER),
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

/// A netCDF file is HDF5 inside, as a MAT file of version 7.3 is.
pub fn by_extension(extension: &str) -> Option<Fault> {
    matches!(extension, "nc" | "h5").then(|| Fault::new(PYPSA.replace("is part of", "looks like")))
}
