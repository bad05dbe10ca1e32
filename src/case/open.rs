//! Opens a case in whichever format it is.

use std::path::Path;

use super::table::{self, Answers, Draft};
use super::{Case, bundled, cdf, mat, matlab, matpower, psse, saadat};
use crate::files::{self, Fault, FileError};
use crate::limits;

const FORMATS: &str = "the formats are MATPOWER .m and .mat, PSS/E .raw, IEEE CDF, and tables in Excel or CSV";

impl Case {
    /// Opens a case file or, where no file has that name, a bundled case such as `case300`.
    pub fn open(path_or_name: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path_or_name.as_ref();
        match path.to_str().and_then(bundled::find).filter(|_| !path.is_file()) {
            Some(bundled) => Self::from_bytes(bundled.name, bundled.bytes),
            None => Self::from_file(path, &Self::read_file(path)?, &Answers::default()),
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
        Self::named(file.as_ref(), bytes, |draft| draft.build(&Answers::default()))
    }

    /// The same for a file that exists, and whose tables may go on in others beside it.
    pub(crate) fn from_file(path: &Path, bytes: &[u8], answers: &Answers) -> Result<Self, FileError> {
        Self::named(path, bytes, |mut draft| draft.add_files_beside(path).and_then(|()| draft.build(answers)))
    }

    fn named(file: &Path, bytes: &[u8], build: impl FnOnce(Draft) -> Result<Self, Fault>) -> Result<Self, FileError> {
        let mut case = parse(file, bytes, build).map_err(|fault| fault.in_file(file))?;
        let unpacked = if files::extension(file) == "gz" { file.with_extension("") } else { file.to_owned() };
        case.name = unpacked.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(case)
    }

    /// The file's name without its extension.
    pub fn name(&self) -> &str {
        &self.name
    }
}

fn from_variables(variables: matlab::Variables) -> Result<Case, Fault> {
    if saadat::recognises(&variables) { saadat::read(&variables) } else { matpower::from_variables(variables) }
}

/// The content decides the format. The extension only chooses whose error to give.
fn parse(file: &Path, bytes: &[u8], build: impl FnOnce(Draft) -> Result<Case, Fault>) -> Result<Case, Fault> {
    let bytes = &*files::unpacked(bytes)?;
    let extension = files::extension(file);
    if mat::recognises(bytes) {
        return from_variables(matlab::find_case(mat::variables(bytes)?)?);
    }
    if table::is_workbook(bytes) {
        return build(Draft::from_bytes(bytes)?);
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
        matlab::run(&text).and_then(from_variables).or_else(|fault| match &*extension {
            _ if text.contains("mpc.") || text.contains("];") => Err(fault),
            "csv" | "tsv" => build(Draft::from_bytes(bytes)?),
            _ if let Some(draft) = Draft::from_bytes(bytes).ok().filter(|draft| !draft.tables.is_empty()) => {
                build(draft)
            }
            "raw" => psse::read(&text),
            "cdf" => cdf::read(&text),
            "mat" => Err(mat::unsupported()),
            "m" | "gz" | "" => Err(fault),
            _ => Err(Fault::at(fault.line, format!("{} (read as MATPOWER; {FORMATS})", fault.cause))),
        })
    }
}
