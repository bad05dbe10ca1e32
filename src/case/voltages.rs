//! Reads the voltages of a start: from a table of buses with V and θ, or from another case.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::network::Case;
use super::table::Draft;
use super::table::start;
pub use super::table::start::BusVoltages;
use crate::files::{self, Fault, FileError};
use crate::limits;

/// The voltages, and what had to be assumed of their file.
type Start = (Arc<BusVoltages>, Vec<String>);

const REMEMBERED_FILES: usize = 4;

/// A file's path, time and size.
type Stamp = (PathBuf, Option<(SystemTime, u64)>);

/// A sweep starts thousands of runs from one file, so a file is read again only when it has changed.
fn remembered(path: &Path) -> Result<Start, FileError> {
    static KNOWN: Mutex<Vec<(Stamp, Start)>> = Mutex::new(Vec::new());
    let stamp = (path.to_owned(), path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len()))));
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, start)) = known.iter().find(|entry| entry.0 == stamp) {
        return Ok(start.clone());
    }
    let (voltages, warnings) = read(path)?;
    known.insert(0, (stamp, (Arc::new(voltages), warnings)));
    known.truncate(REMEMBERED_FILES);
    Ok(known[0].1.clone())
}

pub fn open(path: &Path) -> Result<Arc<BusVoltages>, FileError> {
    Ok(remembered(path)?.0)
}

fn read(path: &Path) -> Result<(BusVoltages, Vec<String>), FileError> {
    let may_be_a_table = path.is_file() && !matches!(&*files::extension(path), "m" | "mat" | "raw" | "cdf" | "gz");
    if may_be_a_table
        && let Ok(draft) = Draft::from_bytes(path, &files::read(path, limits::CASE_BYTES)?)
        && let Some(table) = start::read(&draft)
    {
        return table.map_err(|fault| fault.in_file(path));
    }
    match Case::open(path) {
        Ok(case) => {
            Ok((case.buses.iter().map(|bus| (bus.number, [bus.va_deg.to_radians(), bus.vm_pu])).collect(), Vec::new()))
        }
        Err(error) if may_be_a_table => {
            let cause = format!(
                "it is no table with the headings bus, vm and va_deg, and it does not open as a case: {}",
                error.cause
            );
            Err(Fault::at(error.line.unwrap_or(1), cause).in_file(path))
        }
        Err(error) => Err(error),
    }
}

/// Reads the file, and returns a warning if it lacks some of the case's buses.
pub fn check(path: &Path, case: &Case) -> Result<Option<String>, FileError> {
    let (voltages, assumed) = remembered(path)?;
    let numbers = case.buses.iter().filter(|bus| !bus.is_star_point).map(|bus| bus.number);
    let missing: Vec<u32> = numbers.clone().filter(|number| !voltages.contains_key(number)).collect();
    if missing.len() == numbers.count() {
        return Err(Fault::new(format!("it has no bus of {}", case.name())).in_file(path));
    }
    let lacks = || format!("lacks {}. The case's own voltages are used there.", crate::formatting::buses(&missing));
    let warnings = assumed.into_iter().chain((!missing.is_empty()).then(lacks));
    Ok(warnings.map(|words| format!("{} {words}", path.display())).reduce(|all, next| format!("{all} {next}")))
}
