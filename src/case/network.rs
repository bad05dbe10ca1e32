//! A network as plain data, in the units of a case file.

use std::sync::Arc;

use num_complex::Complex64;

use super::fittings::Fittings;
use super::link::Link;
use crate::formatting;
use crate::sparse::EarlyOrder;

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
    pub(crate) dependent_loads: Vec<DependentLoad>,
    /// The converters of MATPOWER's `dcline`, two for each line. They count only when asked for.
    pub(crate) dc_lines: Vec<Generator>,
    /// Whether a branch of no impedance joins its buses, and is no mistake.
    pub(crate) allows_ties: bool,
    /// The [`Branch::tie_reactance`] of a line that is added.
    pub(crate) tie_reactance: f64,
    pub(crate) links: Vec<Link>,
    pub(crate) extras: Arc<Extras>,
    /// Begun while the file was read. A grid takes it out.
    pub(crate) early_order: EarlyOrder,
}

/// The parts of a bus's load that vary with its voltage, in MW and Mvar at 1 p.u. The bus's load includes them.
#[derive(Clone, Debug, PartialEq)]
pub struct DependentLoad {
    pub bus: usize,
    pub current: [f64; 2],
    pub admittance: [f64; 2],
}

/// What a MATPOWER source holds beyond the power flow, kept for saving.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Extras {
    /// From the eleventh column on, for each generator.
    pub generator_columns: Vec<[f64; 11]>,
    pub angle_limits: Vec<[f64; 2]>,
    pub fields: Vec<(String, Extra)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Extra {
    /// The number of columns, and the cells by rows.
    Numbers(usize, Vec<f64>),
    Text(String),
    Names(Vec<String>),
    Unread,
}

/// What a generator does with its reactive power.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Control {
    /// Holds the voltage of its own bus, if that is a PV or slack bus.
    #[default]
    Local,
    /// The same for the bus at this position.
    Remote(usize),
    /// Holds its Q, for as long as its limits are equal.
    Fixed,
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
    /// Where three windings meet: a part of their transformer, and no bus of the file.
    pub is_star_point: bool,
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
    pub control: Control,
    /// Its bus's weight, in per cent, among those that hold one voltage.
    pub share: Option<f64>,
    /// One end of a DC link, or a FACTS device.
    pub is_converter: bool,
    /// PSS/E's rule: on a PV bus, equal limits make it hold that Q.
    pub obeys_equal_limits: bool,
    /// If its limit is a current, its Mvar at no current. Its limits are then those at 1 p.u.
    pub idle_mvar: Option<f64>,
    pub power_factor: Option<PowerFactor>,
}

/// Reactive limits that follow the MW. Each holds the Mvar for one MW.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PowerFactor {
    EitherWay(f64),
    Fixed(f64),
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
    /// As a line with no resistance, it is a tie up to this reactance.
    pub tie_reactance: f64,
    pub fittings: Option<Box<Fittings>>,
}

impl Case {
    pub(crate) fn position_of(&self, number: u32) -> Option<usize> {
        self.buses.iter().position(|bus| bus.number == number)
    }

    pub(crate) fn holds_voltage(&self, generator: &Generator) -> bool {
        let has_range = generator.q_max_mvar != generator.q_min_mvar;
        generator.running
            && match self.buses[generator.bus].kind {
                BusKind::Pv if generator.obeys_equal_limits => has_range,
                BusKind::Pv | BusKind::Slack => has_range || generator.control != Control::Fixed,
                BusKind::Pq | BusKind::Isolated => false,
            }
    }

    /// Only a machine can make up an island's balance of MW.
    pub(crate) fn can_be_slack(&self, generator: &Generator) -> bool {
        !generator.is_converter && self.holds_voltage(generator)
    }

    /// The MW and Mvar that each bus's load draws at these magnitudes.
    pub(crate) fn loads_at(&self, magnitude: impl Fn(usize) -> f64) -> Vec<[f64; 2]> {
        let mut loads: Vec<_> = self.buses.iter().map(|bus| [bus.load_mw, bus.load_mvar]).collect();
        for load in &self.dependent_loads {
            let total = &mut loads[load.bus];
            let excess = load.excess(magnitude(load.bus));
            *total = [total[0] + excess[0], total[1] + excess[1]];
        }
        loads
    }

    /// As MATPOWER's `toggle_dcline`: each end becomes a generator that holds its voltage.
    pub(crate) fn connect_dc_lines(&mut self) {
        for first in (self.generators.len()..).step_by(2).take(self.dc_lines.len() / 2) {
            self.links.push(Link { noun: "DC line", ends: vec![first, first + 1], schedule: None });
        }
        for converter in std::mem::take(&mut self.dc_lines) {
            let kind = &mut self.buses[converter.bus].kind;
            *kind = if *kind == BusKind::Pq { BusKind::Pv } else { *kind };
            self.generators.push(converter);
        }
    }

    /// A converter that regulates makes a load bus PV, among the buses that `includes` picks.
    pub(super) fn let_converters_regulate(&mut self, includes: impl Fn(usize) -> bool) {
        for converter in self.generators.iter().filter(|one| one.is_converter && one.control != Control::Fixed) {
            if includes(converter.bus) && self.buses[converter.bus].kind == BusKind::Pq {
                self.buses[converter.bus].kind = BusKind::Pv;
            }
        }
    }

    /// `the DC link at buses 4 and 8`.
    pub(crate) fn link_label(&self, link: &Link) -> String {
        let buses: Vec<u32> = link.ends.iter().map(|&end| self.buses[self.generators[end].bus].number).collect();
        format!("the {} at {}", link.noun, formatting::buses(&buses))
    }

    pub(crate) fn ends(&self, branch: &Branch) -> [u32; 2] {
        [branch.from, branch.to].map(|end| self.buses[end].number)
    }
}

impl DependentLoad {
    /// What it draws at this magnitude, beyond what it draws at 1 p.u.
    pub fn excess(&self, v: f64) -> [f64; 2] {
        [0, 1].map(|side| self.current[side] * (v - 1.0) + self.admittance[side] * (v * v - 1.0))
    }

    pub fn slope(&self, v: f64) -> [f64; 2] {
        [0, 1].map(|side| self.current[side] + 2.0 * v * self.admittance[side])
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
        let q_min_mvar = f64::NEG_INFINITY;
        let q_max_mvar = f64::INFINITY;
        let p_max_mw = f64::INFINITY;
        Self { bus, running: true, setpoint_pu: 1.0, base_mva, q_min_mvar, q_max_mvar, p_max_mw, ..Self::default() }
    }

    /// Sets its limits by its power factor, if it has one, and its Q by its limits, if they leave no choice.
    pub fn follow_power(&mut self) {
        [self.q_min_mvar, self.q_max_mvar] = match self.power_factor {
            Some(PowerFactor::EitherWay(tangent)) => [-1.0, 1.0].map(|side| side * (self.p_mw * tangent).abs()),
            Some(PowerFactor::Fixed(tangent)) => [self.p_mw * tangent; 2],
            None => return,
        };
        self.follow_limits();
    }

    pub fn follow_limits(&mut self) {
        if self.obeys_equal_limits && self.q_min_mvar == self.q_max_mvar {
            self.q_mvar = self.q_max_mvar;
        }
    }

    /// How its lower and upper limit grow with its bus's voltage, in Mvar per p.u.
    pub fn limit_slopes(&self) -> [f64; 2] {
        let slope = |limit: f64| match self.idle_mvar {
            Some(idle) if limit.is_finite() => limit - idle,
            _ => 0.0,
        };
        [slope(self.q_min_mvar), slope(self.q_max_mvar)]
    }

    /// Turns a limit on its current into one on its Mvar at this voltage.
    pub fn fix_limits_at(&mut self, vm_pu: f64) {
        if self.idle_mvar.is_some() {
            let [low, high] = self.limit_slopes();
            self.q_min_mvar += low * (vm_pu - 1.0);
            self.q_max_mvar += high * (vm_pu - 1.0);
            self.idle_mvar = None;
        }
    }
}

impl Branch {
    /// In per cent of its first rating, at the end that carries more. `None` if it has no rating.
    pub fn loading(&self, [p_from, q_from, p_to, q_to]: [f64; 4]) -> Option<f64> {
        let squared = (p_from * p_from + q_from * q_from).max(p_to * p_to + q_to * q_to);
        (self.ratings_mva[0] > 0.0).then(|| 100.0 * squared.sqrt() / self.ratings_mva[0])
    }

    /// With no impedance, its two buses are one node.
    pub fn is_tie(&self) -> bool {
        self.r_pu == 0.0 && (self.x_pu == 0.0 || self.x_pu.abs() <= self.tie_reactance && !self.is_transformer())
    }

    /// Ties in a loop share their flow by this.
    pub fn sharing_reactance(&self) -> f64 {
        self.x_pu.abs().max(1e-9)
    }

    pub fn tap(&self) -> f64 {
        if self.ratio == 0.0 { 1.0 } else { self.ratio }
    }

    pub fn is_transformer(&self) -> bool {
        self.ratio != 0.0 || self.shift_deg != 0.0
    }

    pub fn fittings_mut(&mut self) -> &mut Fittings {
        self.fittings.get_or_insert_default()
    }

    pub fn with_shunts(mut self, shunts: [Complex64; 2]) -> Self {
        if shunts != [Complex64::ZERO; 2] {
            self.fittings_mut().shunts = shunts;
        }
        self
    }

    /// What its fittings add to MATPOWER's model, as an admittance at each of its buses.
    pub fn end_shunts(&self) -> Option<[Complex64; 2]> {
        let fittings = self.fittings.as_deref()?;
        let through_tap = self.tap().powi(-2);
        let half = fittings.conductance / 2.0;
        let moved = if fittings.charges_before_tap { self.charging_pu / 2.0 * (1.0 - through_tap) } else { 0.0 };
        Some([fittings.shunts[0] + Complex64::new(half * through_tap, moved), fittings.shunts[1] + half])
    }

    /// Makes a change to its tap, its shift or its table, and corrects its impedance to suit.
    pub fn adjust(&mut self, change: impl FnOnce(&mut Self)) {
        let before = self.correction_factor();
        change(self);
        let after = self.correction_factor();
        if after != before {
            let impedance = Complex64::new(self.r_pu, self.x_pu) * after / before;
            self.r_pu = impedance.re;
            self.x_pu = impedance.im;
        }
    }

    fn correction_factor(&self) -> Complex64 {
        let correction = self.fittings.as_ref().and_then(|fittings| fittings.correction.as_ref());
        correction.map_or(Complex64::ONE, |correction| correction.factor(self.tap(), self.shift_deg))
    }
}
