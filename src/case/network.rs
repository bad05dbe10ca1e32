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
    pub(crate) positions: Positions,
}

/// Where some or all of the buses are.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Positions {
    /// A bus's number with its x and y, or its longitude and latitude.
    pub places: Vec<(u32, [f64; 2])>,
    pub geographic: bool,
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

impl Case {
    pub(crate) fn position_of(&self, number: u32) -> Option<usize> {
        self.buses.iter().position(|bus| bus.number == number)
    }

    pub(crate) fn ends(&self, branch: &Branch) -> [u32; 2] {
        [branch.from, branch.to].map(|end| self.buses[end].number)
    }
}

impl BusKind {
    pub const ALL: [Self; 4] = [Self::Pq, Self::Pv, Self::Slack, Self::Isolated];

    pub fn label(self) -> &'static str {
        ["PQ", "PV", "slack", "isolated"][self as usize - 1]
    }
}

impl Bus {
    /// A load bus with nothing on it, at a flat voltage.
    pub fn numbered(number: u32) -> Self {
        Self { number, vm_pu: 1.0, area: 1.0, zone: 1.0, v_max_pu: 1.1, v_min_pu: 0.9, ..Self::default() }
    }

    /// `bus 2`, with its name where the file gives one.
    pub fn label(&self) -> String {
        match self.name.split_whitespace().collect::<Vec<_>>().join(" ") {
            name if name.is_empty() => format!("bus {}", self.number),
            name => format!("bus {} ({name})", self.number),
        }
    }
}

impl Generator {
    /// Running, at no power and 1 p.u., with no limits.
    pub fn unlimited(bus: usize, base_mva: f64) -> Self {
        let (q_min_mvar, q_max_mvar, p_max_mw) = (f64::NEG_INFINITY, f64::INFINITY, f64::INFINITY);
        Self { bus, running: true, setpoint_pu: 1.0, base_mva, q_min_mvar, q_max_mvar, p_max_mw, ..Self::default() }
    }
}

impl Branch {
    /// In per cent of its first rating, at the end that carries more. `None` if it has no rating.
    pub fn loading(&self, [p_from, q_from, p_to, q_to]: [f64; 4]) -> Option<f64> {
        let squared = (p_from * p_from + q_from * q_from).max(p_to * p_to + q_to * q_to);
        (self.ratings_mva[0] > 0.0).then(|| 100.0 * squared.sqrt() / self.ratings_mva[0])
    }

    pub fn is_transformer(&self) -> bool {
        self.ratio != 0.0 || self.shift_deg != 0.0
    }
}
