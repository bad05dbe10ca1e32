//! The checks that every format's records pass on their way into a [`Case`].

use foldhash::HashMap;

use super::{Branch, Bus, BusKind, Case, Generator};
use crate::files::Fault;
use crate::{formatting, limits};

pub struct Builder {
    case: Case,
    positions: BusPositions,
    unmodelled: Vec<(&'static str, &'static str, usize)>,
}

/// Where each bus is, by its number.
#[derive(Default)]
pub struct BusPositions {
    /// For the low numbers that most large cases have. A lookup there seldom misses the cache.
    low: Vec<Option<u32>>,
    others: HashMap<u32, usize>,
}

impl BusPositions {
    pub fn with_room_for(buses: usize) -> Self {
        Self { low: vec![None; 2 * buses], others: HashMap::default() }
    }

    pub fn get(&self, number: u32) -> Option<usize> {
        match self.low.get(number as usize) {
            Some(low) => low.map(|position| position as usize),
            None => self.others.get(&number).copied(),
        }
    }

    /// Whether the number is new.
    pub fn insert(&mut self, number: u32, position: usize) -> bool {
        match self.low.get_mut(number as usize) {
            Some(low) => low.replace(position as u32).is_none(),
            None => self.others.insert(number, position).is_none(),
        }
    }
}

fn require_finite(line: usize, values: &[(&str, f64)], owner: impl Fn() -> String) -> Result<(), Fault> {
    match values.iter().find(|(_, value)| !value.is_finite()) {
        Some((what, value)) => {
            Err(Fault::at(line, format!("the {what} of {} is {value}; it must be a finite number", owner())))
        }
        None => Ok(()),
    }
}

pub fn bus_number(line: usize, value: f64) -> Result<u32, Fault> {
    match value as u32 {
        number if f64::from(number) == value => Ok(number),
        _ => Err(Fault::at(line, format!("{value} is not a bus number; use whole numbers up to {}", u32::MAX))),
    }
}

pub fn missing_bus(line: usize, number: f64, user: &str) -> Fault {
    Fault::at(line, format!("this {user} is connected to bus {number}, which is not in the bus data"))
}

pub fn bus_kind(line: usize, number: u32, code: f64) -> Result<BusKind, Fault> {
    BusKind::ALL.into_iter().find(|&kind| f64::from(kind as u8) == code).ok_or_else(|| {
        Fault::at(
            line,
            format!("bus {number} has type {code}; the types are 1 (PQ), 2 (PV), 3 (slack) and 4 (isolated)"),
        )
    })
}

impl Builder {
    pub fn new(line: usize, base_mva: f64) -> Result<Self, Fault> {
        if !(base_mva.is_finite() && base_mva > 0.0) {
            return Err(Fault::at(line, format!("the system base is {base_mva} MVA; it must be a positive number")));
        }
        Ok(Self {
            case: Case { base_mva, ..Case::default() },
            positions: BusPositions::default(),
            unmodelled: Vec::new(),
        })
    }

    pub fn reserve(&mut self, buses: usize, branches: usize) {
        if self.case.buses.is_empty() {
            self.positions = BusPositions::with_room_for(buses);
        }
        self.case.buses.reserve(buses);
        self.case.branches.reserve(branches);
    }

    /// Where the bus with this number is. `user` is what refers to it, for the message.
    pub fn position(&self, line: usize, number: f64, user: &str) -> Result<usize, Fault> {
        self.positions.get(bus_number(line, number)?).ok_or_else(|| missing_bus(line, number, user))
    }

    pub fn add_bus(&mut self, line: usize, bus: Bus) -> Result<usize, Fault> {
        let position = self.case.buses.len();
        if position == limits::BUSES {
            return Err(Fault::at(
                line,
                format!("the case has more than the limit of {}", formatting::count(limits::BUSES, "bus")),
            ));
        }
        if !self.positions.insert(bus.number, position) {
            return Err(Fault::at(line, format!("bus {} is defined twice", bus.number)));
        }
        check_bus(line, &bus)?;
        self.case.buses.push(bus);
        Ok(position)
    }

    pub fn add_generator(&mut self, line: usize, generator: Generator) -> Result<(), Fault> {
        check_generator(line, &self.case, &generator)?;
        self.case.generators.push(generator);
        Ok(())
    }

    pub fn add_branch(&mut self, line: usize, branch: Branch) -> Result<(), Fault> {
        check_branch(line, &self.case, &branch)?;
        self.case.branches.push(branch);
        Ok(())
    }

    pub fn base_mva(&self) -> f64 {
        self.case.base_mva
    }

    /// For a reader whose later records change what earlier ones have added.
    pub fn case(&mut self) -> &mut Case {
        &mut self.case
    }

    pub fn buses(&self) -> &[Bus] {
        &self.case.buses
    }

    /// Adds to a bus's load and shunt, as MW and Mvar each.
    pub fn attach(&mut self, line: usize, position: usize, load: [f64; 2], shunt: [f64; 2]) -> Result<(), Fault> {
        let bus = &mut self.case.buses[position];
        bus.load_mw += load[0];
        bus.load_mvar += load[1];
        bus.shunt_mw += shunt[0];
        bus.shunt_mvar += shunt[1];
        check_bus(line, bus)
    }

    pub fn warn(&mut self, warning: String) {
        self.case.warnings.push(warning);
    }

    /// Counts records that the model has no place for. `treatment` says what became of them.
    pub fn unmodelled(&mut self, noun: &'static str, treatment: &'static str, count: usize) {
        match self.unmodelled.iter_mut().find(|entry| entry.0 == noun) {
            Some(entry) => entry.2 += count,
            None if count > 0 => self.unmodelled.push((noun, treatment, count)),
            None => {}
        }
    }

    /// The same for something that is there or not.
    pub fn unmodelled_if(&mut self, is_there: bool, noun: &'static str, treatment: &'static str) {
        self.unmodelled(noun, treatment, usize::from(is_there));
    }

    pub fn finish(mut self) -> Result<Case, Fault> {
        if self.case.buses.is_empty() {
            return Err(Fault::new("the case has no buses"));
        }
        for (noun, treatment, count) in self.unmodelled {
            self.case.warnings.push(format!("Not modelled: {} ({treatment}).", formatting::count(count, noun)));
        }
        Ok(self.case)
    }
}

pub fn check_generator(line: usize, case: &Case, generator: &Generator) -> Result<(), Fault> {
    let bus = &case.buses[generator.bus];
    if generator.running {
        let owner = || format!("the generator at bus {}", bus.number);
        let Generator { p_mw, q_mvar, setpoint_pu, .. } = *generator;
        require_finite(
            line,
            &[("active power", p_mw), ("reactive power", q_mvar), ("voltage set-point", setpoint_pu)],
            owner,
        )?;
        if generator.q_max_mvar.is_nan() || generator.q_min_mvar.is_nan() {
            return Err(Fault::at(line, format!("a reactive limit of {} is NaN; use Inf for no limit", owner())));
        }
        if setpoint_pu <= 0.0 && matches!(bus.kind, BusKind::Pv | BusKind::Slack) {
            return Err(Fault::at(
                line,
                format!("the voltage set-point of {} is {setpoint_pu}; it must be positive", owner()),
            ));
        }
    }
    Ok(())
}

pub fn check_branch(line: usize, case: &Case, branch: &Branch) -> Result<(), Fault> {
    // Its buses are seldom in the cache, so they are looked at only if its values will not do.
    let is_live =
        || branch.in_service && [branch.from, branch.to].iter().all(|&end| case.buses[end].kind != BusKind::Isolated);
    check_branch_values(line, case, branch).or_else(|fault| if is_live() { Err(fault) } else { Ok(()) })
}

fn check_branch_values(line: usize, case: &Case, branch: &Branch) -> Result<(), Fault> {
    let ends = [branch.from, branch.to].map(|end| &case.buses[end]);
    let owner = || format!("branch {}-{}", ends[0].number, ends[1].number);
    let Branch { r_pu, x_pu, charging_pu, ratio, shift_deg, .. } = *branch;
    let values = [
        ("resistance", r_pu),
        ("reactance", x_pu),
        ("charging", charging_pu),
        ("ratio", ratio),
        ("phase shift", shift_deg),
    ];
    require_finite(line, &values, owner)?;
    for shunt in branch.end_shunts().into_iter().flatten() {
        require_finite(line, &[("shunt conductance", shunt.re), ("shunt susceptance", shunt.im)], owner)?;
    }
    let joins = case.allows_ties && branch.is_tie() && [0.0, 1.0].contains(&ratio) && shift_deg == 0.0;
    if r_pu * r_pu + x_pu * x_pu == 0.0 && !joins {
        return Err(Fault::at(
            line,
            format!("{} has zero impedance; give it a small reactance, or merge its buses", owner()),
        ));
    }
    Ok(())
}

pub fn check_bus(line: usize, bus: &Bus) -> Result<(), Fault> {
    if bus.kind == BusKind::Isolated {
        return Ok(());
    }
    let values = [
        ("active load", bus.load_mw),
        ("reactive load", bus.load_mvar),
        ("shunt conductance", bus.shunt_mw),
        ("shunt susceptance", bus.shunt_mvar),
        ("voltage magnitude", bus.vm_pu),
        ("voltage angle", bus.va_deg),
    ];
    require_finite(line, &values, || format!("bus {}", bus.number))
}
