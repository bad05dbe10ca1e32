//! MATPOWER's names for its columns, in the order in which each `idx_` function returns them.

/// A name takes the number after its predecessor's, unless it gives its own.
const TABLES: [(&str, &str); 5] = [
    (
        "idx_bus",
        "PQ PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN",
    ),
    (
        "idx_brch",
        "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT MU_SF MU_ST \
                  ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX",
    ),
    (
        "idx_gen",
        "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX MU_QMIN PC1=11 PC2 \
                 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
    ),
    ("idx_cost", "PW_LINEAR POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST"),
    ("idx_area", "AREA_I PRICE_REF_BUS"),
];

fn numbered(names: &'static str) -> impl Iterator<Item = (&'static str, f64)> {
    names.split_whitespace().scan(0.0, |number, entry| {
        let (name, own) = entry.split_once('=').unwrap_or((entry, ""));
        *number = own.parse().unwrap_or(*number + 1.0);
        Some((name, *number))
    })
}

pub fn outputs_of(function: &str) -> Option<Vec<f64>> {
    let (_, names) = TABLES.iter().find(|(name, _)| *name == function)?;
    Some(numbered(names).map(|(_, number)| number).collect())
}

/// What `define_constants` defines.
pub fn all() -> impl Iterator<Item = (&'static str, f64)> {
    TABLES.iter().flat_map(|(_, names)| numbered(names))
}
