//! A network as plain data, in the units of a case file.

/// A power network, checked for consistency when it was read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Case {
    pub(crate) name: String,
    pub(crate) base_mva: f64,
    pub(crate) buses: Vec<Bus>,
    pub(crate) generators: Vec<Generator>,
    pub(crate) branches: Vec<Branch>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BusKind {
    #[default]
    Pq = 1,
    Pv = 2,
    Slack = 3,
    Isolated = 4,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bus {
    pub number: u32,
    pub name: String,
    pub kind: BusKind,
    pub load_mw: f64,
    pub load_mvar: f64,
    /// Consumed at 1 p.u.
    pub shunt_mw: f64,
    /// Injected at 1 p.u.
    pub shunt_mvar: f64,
    pub vm_pu: f64,
    pub va_deg: f64,
    pub base_kv: f64,
    pub area: f64,
    pub zone: f64,
    pub v_max_pu: f64,
    pub v_min_pu: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Generator {
    /// Position in [`Case::buses`].
    pub bus: usize,
    pub running: bool,
    pub p_mw: f64,
    pub q_mvar: f64,
    pub q_max_mvar: f64,
    pub q_min_mvar: f64,
    pub setpoint_pu: f64,
    pub base_mva: f64,
    pub p_max_mw: f64,
    pub p_min_mw: f64,
}

/// A π section behind an ideal transformer at its `from` end.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Branch {
    /// Position in [`Case::buses`].
    pub from: usize,
    pub to: usize,
    pub in_service: bool,
    pub r_pu: f64,
    pub x_pu: f64,
    pub charging_pu: f64,
    /// Zero for a line, which counts as 1.
    pub ratio: f64,
    pub shift_deg: f64,
    pub ratings_mva: [f64; 3],
}
