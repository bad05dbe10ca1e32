//! A network as plain data, one reader per format, and the bundled cases.

mod builder;
pub mod bundled;
mod cdf;
mod mat;
mod matlab;
mod matpower;
mod psse;
#[cfg(test)]
mod tests;
pub mod writer;

use std::path::Path;

use crate::files::{self, Fault, FileError};
use crate::limits;

const FORMATS: &str = "the formats are MATPOWER .m and .mat, PSS/E .raw and IEEE CDF";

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

impl Case {
    /// Opens a case file or, where no file has that name, a bundled case such as `case300`.
    pub fn open(path_or_name: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path_or_name.as_ref();
        match path.to_str().and_then(bundled::find).filter(|_| !path.is_file()) {
            Some(bundled) => Self::from_bytes(bundled.name, bundled.bytes),
            None => Self::from_bytes(path, &Self::read_file(path)?),
        }
    }

    pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, FileError> {
        if !path.exists() {
            let cause = "there is no such file or bundled case; `newton-flow cases` lists the bundled ones";
            return Err(Fault::new(cause).in_file(path));
        }
        files::read(path, limits::CASE_BYTES)
    }

    /// Reads a case in any supported format. `file` names it in messages.
    pub fn from_bytes(file: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, FileError> {
        let file = file.as_ref();
        let mut case = parse(file, bytes).map_err(|fault| fault.in_file(file))?;
        let unpacked = if files::extension(file) == "gz" { file.with_extension("") } else { file.to_owned() };
        case.name = unpacked.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(case)
    }

    /// The file's name without its extension.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// The content decides the format. The extension only chooses whose error to give.
fn parse(file: &Path, bytes: &[u8]) -> Result<Case, Fault> {
    let unpacked;
    let mut bytes = bytes;
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let archive = flate2::read::MultiGzDecoder::new(bytes);
        unpacked = files::read_capped(archive, 0, limits::CASE_BYTES, "the decompressed file")?;
        bytes = &unpacked;
    }
    let extension = files::extension(file);
    if mat::recognises(bytes) {
        return matpower::from_variables(matlab::find_case(mat::variables(bytes)?)?);
    }
    let text = files::decode(bytes);
    if text.trim().is_empty() {
        return Err(Fault::new("the file is empty"));
    }
    if cdf::recognises(&text) {
        cdf::read(&text)
    } else if psse::recognises(&text) {
        psse::read(&text)
    } else if text.contains('\0') {
        Err(if extension == "mat" { mat::unsupported() } else { Fault::new(format!("this is binary data; {FORMATS}")) })
    } else {
        matlab::run(&text).and_then(matpower::from_variables).or_else(|fault| match &*extension {
            _ if text.contains("mpc.") => Err(fault),
            "raw" => psse::read(&text),
            "cdf" => cdf::read(&text),
            "mat" => Err(mat::unsupported()),
            "m" | "gz" | "" => Err(fault),
            _ => Err(Fault::at(fault.line, format!("{} (read as MATPOWER; {FORMATS})", fault.cause))),
        })
    }
}
