//! The numbers of a case that an edit can set.

use crate::case::{BusKind, Case};

/// A record of a case, by its place in its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Bus(usize),
    Generator(usize),
    Branch(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub name: &'static str,
    pub label: &'static str,
    get: fn(&Case, usize) -> f64,
    set: fn(&mut Case, usize, f64),
    /// What it may be, and the same in words.
    pub(super) allows: (fn(f64) -> bool, &'static str),
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

type Allows = (fn(f64) -> bool, &'static str);
const FINITE: Allows = (f64::is_finite, "a finite number");
const POSITIVE: Allows = (|value| value.is_finite() && value > 0.0, "greater than 0");
const NOT_NEGATIVE: Allows = (|value| value.is_finite() && value >= 0.0, "0 or more");
const LIMIT: Allows = (|value| !value.is_nan(), "a number, or inf for no limit");

macro_rules! field {
    ($table:ident . $member:ident $([$index:literal])?, $name:literal, $label:literal, $allows:expr) => {
        Field {
            name: $name,
            label: $label,
            get: |case, row| case.$table[row].$member$([$index])?,
            set: |case, row, value| case.$table[row].$member$([$index])? = value,
            allows: $allows,
        }
    };
    (adjusts $member:ident, $name:literal, $label:literal, $allows:expr) => {
        Field {
            set: |case, row, value| case.branches[row].adjust(|branch| branch.$member = value),
            ..field!(branches.$member, $name, $label, $allows)
        }
    };
    (status $table:ident . $member:ident) => {
        Field {
            name: "status",
            label: "In service",
            get: |case, row| u8::from(case.$table[row].$member).into(),
            set: |case, row, value| case.$table[row].$member = value == 1.0,
            allows: (|value| value == 0.0 || value == 1.0, "0 or 1"),
        }
    };
}

impl Field {
    pub const OF_BUS: &[Self] = &[
        Self {
            name: "type",
            label: "Type",
            get: |case, row| (case.buses[row].kind as u8).into(),
            set: |case, row, value| case.buses[row].kind = BusKind::ALL[value as usize - 1],
            allows: (|value| [1.0, 2.0, 3.0, 4.0].contains(&value), "1 (PQ), 2 (PV), 3 (slack) or 4 (isolated)"),
        },
        field!(buses.load_mw, "load_mw", "Load (MW)", FINITE),
        field!(buses.load_mvar, "load_mvar", "Load (Mvar)", FINITE),
        field!(buses.shunt_mw, "shunt_mw", "Shunt (MW)", FINITE),
        field!(buses.shunt_mvar, "shunt_mvar", "Capacitor (Mvar)", FINITE),
    ];
    pub const OF_GENERATOR: &[Self] = &[
        field!(status generators.running),
        field!(generators.p_mw, "p_mw", "P (MW)", FINITE),
        field!(generators.setpoint_pu, "setpoint_pu", "Set-point (p.u.)", POSITIVE),
        field!(generators.q_min_mvar, "q_min_mvar", "Q min (Mvar)", LIMIT),
        field!(generators.q_max_mvar, "q_max_mvar", "Q max (Mvar)", LIMIT),
        field!(generators.q_mvar, "q_mvar", "Q if PQ (Mvar)", FINITE),
    ];
    pub const OF_BRANCH: &[Self] = &[
        field!(status branches.in_service),
        field!(branches.r_pu, "r_pu", "r (p.u.)", FINITE),
        field!(branches.x_pu, "x_pu", "x (p.u.)", FINITE),
        field!(branches.charging_pu, "b_pu", "Total b (p.u.)", FINITE),
        field!(adjusts ratio, "tap", "Tap, 0 for a line", NOT_NEGATIVE),
        field!(adjusts shift_deg, "shift_deg", "Shift (deg)", FINITE),
        field!(branches.ratings_mva[0], "rating_mva", "Rating (MVA)", NOT_NEGATIVE),
    ];

    pub fn get(self, case: &Case, item: Item) -> f64 {
        (self.get)(case, item.row())
    }

    pub(super) fn set(self, case: &mut Case, item: Item, value: f64) {
        (self.set)(case, item.row(), value);
    }

    pub fn check(self, value: f64) -> Result<f64, String> {
        let (holds, allowed) = self.allows;
        if holds(value) { Ok(value) } else { Err(format!("{} is {value}; it must be {allowed}", self.name)) }
    }

    /// Whether other values may follow it: a corrected impedance, or the powers of a link.
    pub(super) fn leads(self) -> bool {
        ["tap", "shift_deg", "p_mw"].contains(&self.name)
    }

    /// Whether several generators share a value of it, in place of each taking the whole.
    pub(super) fn is_power(self) -> bool {
        self.name.ends_with("_mw") || self.name.ends_with("_mvar")
    }
}

impl Item {
    pub fn row(self) -> usize {
        let (Self::Bus(row) | Self::Generator(row) | Self::Branch(row)) = self;
        row
    }

    pub fn fields(self) -> &'static [Field] {
        match self {
            Self::Bus(_) => Field::OF_BUS,
            Self::Generator(_) => Field::OF_GENERATOR,
            Self::Branch(_) => Field::OF_BRANCH,
        }
    }

    pub fn is_in(self, case: &Case) -> bool {
        match self {
            Self::Bus(row) => row < case.buses.len(),
            Self::Generator(row) => row < case.generators.len(),
            Self::Branch(row) => row < case.branches.len(),
        }
    }
}
