//! Reads the voltages of a start: from a table with the columns `bus`, `vm` and `va_deg`, or from another case.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::network::Case;
use crate::files::{self, Fault, FileError};
use crate::limits;

/// θ in radians and V in per unit, by the bus's number.
pub type BusVoltages = foldhash::HashMap<u32, [f64; 2]>;

const COLUMNS: [&str; 3] = ["bus", "vm", "va_deg"];
const REMEMBERED_FILES: usize = 4;

/// A file's path, time and size.
type Stamp = (PathBuf, Option<(SystemTime, u64)>);

/// A sweep starts thousands of runs from one file, so a file is read again only when it has changed.
pub fn open(path: &Path) -> Result<Arc<BusVoltages>, FileError> {
    static KNOWN: Mutex<Vec<(Stamp, Arc<BusVoltages>)>> = Mutex::new(Vec::new());
    let stamp = (path.to_owned(), path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len()))));
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, voltages)) = known.iter().find(|entry| entry.0 == stamp) {
        return Ok(voltages.clone());
    }
    let voltages = Arc::new(read(path)?);
    known.insert(0, (stamp, voltages.clone()));
    known.truncate(REMEMBERED_FILES);
    Ok(voltages)
}

fn read(path: &Path) -> Result<BusVoltages, FileError> {
    let may_be_a_table = path.is_file() && matches!(&*files::extension(path), "csv" | "tsv" | "txt");
    if may_be_a_table && let Some(table) = from_table(&files::decode(&files::read(path, limits::TABLE_BYTES)?)) {
        return table.map_err(|fault| fault.in_file(path));
    }
    match Case::open(path) {
        Ok(case) => Ok(case.buses.iter().map(|bus| (bus.number, [bus.va_deg.to_radians(), bus.vm_pu])).collect()),
        Err(_) if may_be_a_table => {
            Err(Fault::at(1, "it is not a case, and not a table with the headings bus, vm and va_deg").in_file(path))
        }
        Err(error) => Err(error),
    }
}

/// `None` if the first line lacks the headings.
fn from_table(text: &str) -> Option<Result<BusVoltages, Fault>> {
    let heading = text.lines().next()?;
    let delimiter = [b'\t', b';'].into_iter().find(|&sign| heading.contains(char::from(sign))).unwrap_or(b',');
    let mut table = csv::ReaderBuilder::new().delimiter(delimiter).trim(csv::Trim::All).from_reader(text.as_bytes());
    let headings = table.headers().ok()?.clone();
    let [bus, vm, va_deg] = COLUMNS.map(|name| headings.iter().position(|heading| heading.eq_ignore_ascii_case(name)));
    let columns = [bus?, vm?, va_deg?];
    let mut voltages = BusVoltages::default();
    let added = table.records().try_for_each(|row| {
        let line = |place: Option<&csv::Position>| place.map_or(0, |place| place.line() as usize);
        let row = row
            .map_err(|error| Fault::at(line(error.position()), "this row has more or fewer cells than the headings"))?;
        add_row(&mut voltages, columns.map(|column| &row[column]))
            .map_err(|cause| Fault::at(line(row.position()), cause))
    });
    Some(added.map(|()| voltages))
}

fn add_row(voltages: &mut BusVoltages, [bus, vm, va_deg]: [&str; 3]) -> Result<(), String> {
    let number = |cell: &str, column: &str| {
        cell.replace(',', ".")
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite())
            .ok_or(format!("`{cell}` under `{column}` is not a number"))
    };
    let bus: u32 = bus.parse().map_err(|_| format!("`{bus}` is not the number of a bus"))?;
    let magnitude = number(vm, "vm")?;
    if magnitude <= 0.0 || magnitude > 10.0 {
        return Err(format!("vm is {vm} at bus {bus}; it must be in per unit, and greater than 0"));
    }
    match voltages.insert(bus, [number(va_deg, "va_deg")?.to_radians(), magnitude]) {
        Some(_) => Err(format!("bus {bus} is listed twice")),
        None => Ok(()),
    }
}

/// Reads the file, and returns a warning if it lacks some of the case's buses.
pub fn check(path: &Path, case: &Case) -> Result<Option<String>, FileError> {
    let voltages = open(path)?;
    let numbers = case.buses.iter().filter(|bus| !bus.is_star_point).map(|bus| bus.number);
    let missing: Vec<u32> = numbers.clone().filter(|number| !voltages.contains_key(number)).collect();
    if missing.len() == numbers.count() {
        return Err(Fault::new(format!("it has no bus of {}", case.name())).in_file(path));
    }
    Ok((!missing.is_empty()).then(|| {
        format!(
            "{} lacks {}. The case's own voltages are used there.",
            path.display(),
            crate::formatting::buses(&missing)
        )
    }))
}
