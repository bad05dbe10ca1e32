//! What is known while a file is read.

use foldhash::HashMap;

use super::record::{Record, Records};
use crate::case::builder::{Builder, missing_bus};
use crate::case::{BusKind, Control};
use crate::files::Fault;

pub const LEFT_OUT: &str = "left out";
/// Broken records beyond so many are only counted.
const NAMED_BROKEN: usize = 5;

pub struct Reader<'a> {
    pub records: Records<'a>,
    pub builder: Builder,
    pub revision: u8,
    /// The last number given to a bus, or to the star point of a transformer.
    pub highest_bus: u32,
    /// Those after them are star points.
    pub buses_in_file: usize,
    /// Made when a record first gives a bus by its name.
    pub names: std::cell::OnceCell<HashMap<String, Vec<usize>>>,
    /// By the number of an impedance correction table, the branches that wait for it.
    pub corrections: HashMap<u32, Vec<Uncorrected>>,
    /// How many records were left out because they could not be read.
    pub broken: usize,
}

/// A branch, with the ratio and the angle of its winding.
pub struct Uncorrected {
    pub branch: usize,
    /// In per unit of the base voltage of the winding's bus.
    pub ratio: f64,
    pub shift_deg: f64,
}

impl Reader<'_> {
    /// The bus that a field names. A minus sign only marks the metered end.
    pub fn bus_at(&self, record: &Record, index: usize, user: &str) -> Result<usize, Fault> {
        if record.is_quoted(index) && record.text(index).parse::<f64>().is_err() {
            return self.bus_named(record.line, record.text(index).trim_start_matches('-'), user);
        }
        let number = record.required_whole(index, "the bus number")?.abs();
        let position = self.builder.position(record.line, number, user)?;
        if position < self.buses_in_file { Ok(position) } else { Err(missing_bus(record.line, number, user)) }
    }

    /// The same where 0 or nothing stands for no bus.
    pub fn optional_bus(&self, record: &Record, index: usize, user: &str) -> Result<Option<usize>, Fault> {
        let is_none = record.text(index).is_empty() || record.text(index).parse() == Ok(0.0);
        (!is_none).then(|| self.bus_at(record, index, user)).transpose()
    }

    /// An extended name is the bus's name, padded or not, and then its base voltage.
    fn bus_named(&self, line: usize, extended: &str, user: &str) -> Result<usize, Fault> {
        let buses = &self.builder.buses()[..self.buses_in_file];
        let names = self.names.get_or_init(|| {
            let mut names = HashMap::<String, Vec<usize>>::default();
            for (row, bus) in buses.iter().enumerate() {
                names.entry(bus.name.to_uppercase()).or_default().push(row);
            }
            names
        });
        let splits =
            extended.char_indices().take(100).map(|(at, _)| at).chain([extended.len()]).map(|at| extended.split_at(at));
        let mut found: Vec<usize> = splits
            .flat_map(|(name, kv)| {
                let fits = move |row: &usize| {
                    kv.is_empty() || kv.trim().parse().is_ok_and(|kv: f64| (kv - buses[*row].base_kv).abs() < 0.006)
                };
                names.get(&name.trim().to_uppercase()).into_iter().flatten().copied().filter(fits)
            })
            .collect();
        found.dedup();
        match found[..] {
            [row] => Ok(row),
            [] => Err(Fault::at(
                line,
                format!("this {user} is connected to `{extended}`, and no bus has that name and base voltage"),
            )),
            _ => Err(Fault::at(line, format!("{} buses are named `{extended}`; give the number of one", found.len()))),
        }
    }

    /// PSS/E has a device hold its own bus unless it names another that is no swing bus.
    pub fn control(&mut self, record: &Record, index: usize, own: usize) -> Control {
        let named = self.optional_bus(record, index, "");
        self.builder.unmodelled_if(
            named.is_err(),
            "remote voltage regulator",
            "it names no bus of the file, so it holds its own",
        );
        let can_be_held = |&bus: &usize| bus != own && self.builder.buses()[bus].kind != BusKind::Slack;
        named.ok().flatten().filter(can_be_held).map_or(Control::Local, Control::Remote)
    }

    /// Reads a record that the rest of the network can do without. If it is broken, nothing of it stays.
    pub fn read_or_leave_out(
        &mut self,
        section: &str,
        record: &Record,
        read: fn(&mut Self, &Record) -> Result<(), Fault>,
    ) {
        let case = self.builder.case();
        let (generators, branches) = (case.generators.len(), case.branches.len());
        let Err(Fault { line, cause }) = read(self, record) else { return };
        self.builder.case().generators.truncate(generators);
        self.builder.case().branches.truncate(branches);
        self.broken += 1;
        if self.broken <= NAMED_BROKEN {
            self.builder.warn(format!("Not modelled: a broken {section} record (left out; line {line}: {cause})."));
        } else {
            self.builder.unmodelled("further broken record", LEFT_OUT, 1);
        }
    }

    pub fn leave_out(&mut self, noun: &'static str, further_lines: usize) -> Result<(), Fault> {
        self.builder.unmodelled(noun, LEFT_OUT, 1);
        (0..further_lines).try_for_each(|_| self.records.more(noun).map(drop))
    }
}

/// RMPCT, which must be positive.
pub fn share(record: &Record, index: usize) -> Result<Option<f64>, Fault> {
    Ok(Some(record.number(index, "RMPCT", 100.0)?).filter(|&share| share > 0.0))
}
