//! Two- and three-winding transformers.
//!
//! PSS/E puts an ideal tap tᵢ, in per unit of its bus's base voltage, on each side of the impedance.
//! Two windings become one branch with the ratio t₁/t₂ and the impedance z t₂². Three become three
//! branches that meet at a new bus, the star point.

use num_complex::Complex64;

use super::equipment::read_ratings;
use super::reader::{Reader, Uncorrected};
use super::record::Record;
use crate::case::{Branch, Bus};
use crate::files::Fault;

/// An arm of a star below this is round-off, and stands for none.
const LEAST_IMPEDANCE: f64 = 1e-6;
const WATTS_PER_MW: f64 = 1e6;

struct Winding {
    bus: usize,
    tap: f64,
    /// Its nominal voltage over its bus's base.
    nominal: f64,
    shift_deg: f64,
    ratings_mva: [f64; 3],
    table: u32,
    /// The first winding has it all, at its bus.
    magnetising: Complex64,
}

impl Winding {
    fn branch(&self, to: usize, impedance: Complex64, in_service: bool) -> Branch {
        let Self { bus: from, tap: ratio, shift_deg, ratings_mva, .. } = *self;
        Branch {
            from,
            to,
            in_service,
            r_pu: impedance.re,
            x_pu: impedance.im,
            ratio,
            shift_deg,
            ratings_mva,
            ..Branch::default()
        }
        .with_shunts([self.magnetising, Complex64::ZERO])
    }
}

impl Reader<'_> {
    pub(super) fn transformer(&mut self, heading: &Record) -> Result<(), Fault> {
        let count = if self.optional_bus(heading, 2, "transformer")?.is_none() { 2 } else { 3 };
        let cw = heading.code(4, "CW", 1, 3)?;
        let cz = heading.code(5, "CZ", 1, 3)?;
        let cm = heading.code(6, "CM", 1, 2)?;
        let status = heading.code(11, "the status", 1, 4)?;
        let impedances = self.records.more("transformer")?;
        let winding = |index| self.winding(heading, index, cw, status > 0);
        let mut windings = (0..count).map(winding).collect::<Result<Vec<_>, _>>()?;
        // Status 2 and 3 take that winding out, and status 4 the first.
        let is_on = |winding: usize| status > 0 && (count == 2 || status != [4, 2, 3][winding]);
        let [g, b] = self.magnetising(heading, &impedances, cm, &windings[0])?;
        windings[0].magnetising = Complex64::new(g, b) / self.builder.base_mva();
        let z12 = self.impedance(&impedances, 0, cz)?;
        if let [first, second] = &windings[..] {
            let branch = first.branch(second.bus, z12 * second.tap * second.tap, is_on(0));
            return self.add_winding(heading, first, Branch { ratio: first.tap / second.tap, ..branch });
        }
        let z23 = self.impedance(&impedances, 3, cz)?;
        let z31 = self.impedance(&impedances, 6, cz)?;
        let is_corrected = status > 0 && windings.iter().any(|winding| winding.table > 0);
        self.builder.unmodelled_if(
            is_corrected && heading.whole(21, "ZCOD", 0.0)? == 1.0,
            "bus-to-bus impedance correction",
            "ZCOD is 1, but each table corrects its own winding",
        );
        let star = self.star_point(heading, &impedances, windings[0].bus)?;
        let arms = [z12 + z31 - z23, z12 + z23 - z31, z23 + z31 - z12].map(|twice| twice / 2.0);
        // An arm of no impedance becomes a tie, and its tap moves through the star point into the other two.
        let tie = (0..3).find(|&index| is_on(index) && arms[index].norm() < LEAST_IMPEDANCE);
        let (tap, turn) = tie.map_or((1.0, 0.0), |index| (windings[index].tap, windings[index].shift_deg));
        let point = &mut self.builder.case().buses[star];
        point.vm_pu *= tap;
        point.va_deg += turn;
        for (index, (winding, arm)) in windings.iter().zip(arms).enumerate() {
            let (ratio, shift_deg) = (winding.tap / tap, winding.shift_deg - turn);
            let arm = match arm.norm() < LEAST_IMPEDANCE {
                false => arm * tap * tap,
                true if (ratio, shift_deg) == (1.0, 0.0) => Complex64::ZERO,
                true => Complex64::I * LEAST_IMPEDANCE,
            };
            self.add_winding(heading, winding, Branch { ratio, shift_deg, ..winding.branch(star, arm, is_on(index)) })?;
        }
        Ok(())
    }

    fn add_winding(&mut self, heading: &Record, winding: &Winding, branch: Branch) -> Result<(), Fault> {
        if winding.table > 0 {
            let branch = self.builder.case().branches.len();
            let uncorrected = Uncorrected { branch, ratio: winding.tap, shift_deg: winding.shift_deg };
            self.corrections.entry(winding.table).or_default().push(uncorrected);
        }
        self.builder.add_branch(heading.line, branch)
    }

    /// CW gives the tap in per unit of the bus's base (1), in kV (2), or in per unit of NOMV (3).
    fn winding(&mut self, heading: &Record, index: usize, cw: u8, in_service: bool) -> Result<Winding, Fault> {
        let bus = self.bus_at(heading, index, "transformer")?;
        let record = self.records.more("transformer")?;
        let Bus { base_kv, number, .. } = self.builder.buses()[bus];
        let nominal = match record.number(1, "NOMV", 0.0)? {
            0.0 => 1.0,
            nominal_kv => nominal_kv / base_kv,
        };
        let tap = match (cw, record.number(0, "WINDV", 0.0)?) {
            (3, 0.0) => nominal,
            (_, 0.0) => 1.0,
            (2, kv) => kv / base_kv,
            (3, ratio) => ratio * nominal,
            (_, ratio) => ratio,
        };
        if !(tap.is_finite() && tap > 0.0) {
            let cause = format!(
                "the winding at bus {number} has the ratio {tap}; check WINDV, and the bus's base of {base_kv} kV"
            );
            return Err(Fault::at(record.line, cause));
        }
        let (control, table) = match self.revision {
            ..34 => (6, 13),
            34 => (15, 22),
            _ => (15, 23),
        };
        let code = record.whole(control, "COD", 0.0)?;
        self.builder.unmodelled(
            "automatic tap control",
            "held at the file's tap",
            usize::from(in_service && code > 0.0),
        );
        Ok(Winding {
            bus,
            tap,
            nominal,
            shift_deg: record.number(2, "ANG", 0.0)?,
            ratings_mva: read_ratings(&record, 3)?,
            table: record.whole(table, "TAB", 0.0)? as u32,
            magnetising: Complex64::ZERO,
        })
    }

    /// CZ gives R and X on the system base (1) or the winding's (2), or the load loss in watts and |Z| (3).
    fn impedance(&self, record: &Record, first: usize, cz: u8) -> Result<Complex64, Fault> {
        let system_mva = self.builder.base_mva();
        let r = record.number(first, "R", 0.0)?;
        let x = record.required(first + 1, "X")?;
        let winding_mva = record.number(first + 2, "the winding's SBASE", system_mva)?;
        let r_from_loss = r / WATTS_PER_MW / winding_mva;
        match cz {
            ..2 => Ok(Complex64::new(r, x)),
            _ if winding_mva <= 0.0 => Err(Fault::at(record.line, "the winding's SBASE must be positive")),
            2 => Ok(Complex64::new(r, x) * system_mva / winding_mva),
            _ if r_from_loss > x.abs() => {
                Err(Fault::at(record.line, "the load loss gives a resistance greater than |Z|"))
            }
            _ => Ok(Complex64::new(r_from_loss, (x * x - r_from_loss * r_from_loss).sqrt()) * system_mva / winding_mva),
        }
    }

    /// In MW and Mvar at 1 p.u. CM gives G and B (1), or the no-load loss in watts and the exciting current (2).
    fn magnetising(&self, heading: &Record, impedances: &Record, cm: u8, first: &Winding) -> Result<[f64; 2], Fault> {
        let system_mva = self.builder.base_mva();
        let given = [heading.number(7, "MAG1", 0.0)?, heading.number(8, "MAG2", 0.0)?];
        if cm < 2 {
            return Ok(given.map(|part| part * system_mva));
        }
        let loss_mw = given[0] / WATTS_PER_MW;
        let drawn_mva = given[1] * impedances.number(2, "SBASE1-2", system_mva)?;
        let reactive = -(drawn_mva * drawn_mva - loss_mw * loss_mw).max(0.0).sqrt();
        Ok([loss_mw, reactive].map(|part| part / (first.nominal * first.nominal)))
    }

    fn star_point(&mut self, heading: &Record, impedances: &Record, beside: usize) -> Result<usize, Fault> {
        let no_number = || Fault::at(heading.line, "no bus number is left for this transformer's star point");
        self.highest_bus = self.highest_bus.checked_add(1).ok_or_else(no_number)?;
        let Bus { area, zone, v_max_pu, v_min_pu, .. } = self.builder.buses()[beside];
        let star = Bus {
            number: self.highest_bus,
            name: format!("star {}-{}-{}", heading.text(0), heading.text(1), heading.text(2)),
            is_star_point: true,
            vm_pu: impedances.number(9, "VMSTAR", 1.0)?,
            va_deg: impedances.number(10, "ANSTAR", 0.0)?,
            area,
            zone,
            v_max_pu,
            v_min_pu,
            ..Bus::default()
        };
        self.builder.add_bus(heading.line, star)
    }
}
