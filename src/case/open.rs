//! Opens a case in whichever format it is.

use std::path::Path;

use super::outline::Outline;
use super::table::{self, Answers, Draft, foreign};
use super::{Case, bundled, cdf, mat, matlab, matpower, psat, psse, saadat};
use crate::files::{self, Fault, FileError};
use crate::limits;

const FORMATS: &str = "the formats are MATPOWER .m and .mat, PSS/E .raw, IEEE CDF, PSAT .m, and tables in Excel or CSV";

impl Case {
    /// Opens a case file or, where no file has that name, a bundled case such as `case300`.
    pub fn open(path_or_name: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path_or_name.as_ref();
        match path.to_str().and_then(bundled::find) {
            Some(bundled) if !path.is_file() => Self::from_bytes(bundled.name, bundled.bytes),
            _ => Self::from_file(path, &Self::read_file(path)?, &Answers::default()),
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
        let answers = Answers::default();
        Self::named(
            file,
            parse(file, bytes, &answers).and_then(|content| content.case_or(|draft| draft.build(&answers))),
        )
    }

    /// The same for a file that exists, and whose tables may go on in others beside it.
    pub(crate) fn from_file(path: &Path, bytes: &[u8], answers: &Answers) -> Result<Self, FileError> {
        let build = |mut draft: Draft| draft.add_other_files(path, answers).and_then(|()| draft.build(answers));
        Self::named(path, parse(path, bytes, answers).and_then(|content| content.case_or(build)))
    }

    /// The tables of a file, for the user to look over. `None` if it has a standard format, or cannot be read at all.
    pub(crate) fn tables_in(path: &Path, answers: &Answers) -> Option<Draft> {
        let Content::Tables(mut draft) = parse(path, &Self::read_file(path).ok()?, answers).ok()? else { return None };
        draft.add_other_files(path, answers).ok()?;
        Some(draft).filter(|draft| !draft.blocks.is_empty())
    }

    fn named(file: &Path, read: Result<Self, Fault>) -> Result<Self, FileError> {
        let mut case = read.map_err(|fault| fault.in_file(file))?;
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
    if psat::recognises(&variables) {
        psat::read(&variables)
    } else if saadat::recognises(&variables) {
        saadat::read(&variables, &[])
    } else {
        matpower::from_variables(variables)
    }
}

enum Content {
    Case(Box<Case>),
    Tables(Draft),
}

impl Content {
    fn case_or(self, build: impl FnOnce(Draft) -> Result<Case, Fault>) -> Result<Case, Fault> {
        match self {
            Self::Case(case) => Ok(*case),
            Self::Tables(draft) => build(draft),
        }
    }
}

impl From<Case> for Content {
    fn from(case: Case) -> Self {
        Self::Case(Box::new(case))
    }
}

/// The content decides the format. The extension only chooses whose error to give.
fn parse(file: &Path, bytes: &[u8], answers: &Answers) -> Result<Content, Fault> {
    let bytes = &*files::unpacked(bytes)?;
    if let Some(foreign) = foreign::by_extension(&files::extension(file))
        && bytes.contains(&0)
    {
        return Err(foreign);
    }
    if mat::recognises(bytes) {
        return from_variables(matlab::find_case(mat::variables(bytes)?)?).map(Content::from);
    }
    if table::is_workbook(bytes) {
        return Draft::from_bytes(file, bytes).map(Content::Tables);
    }
    let text = files::decode(bytes);
    if text.trim().is_empty() {
        Err(Fault::new("the file is empty"))
    } else if cdf::recognises(&text) {
        cdf::read(&text).map(Content::from)
    } else if psse::recognises(&text) {
        psse::read(&text).map(Content::from)
    } else if memchr::memchr(0, text.as_bytes()).is_none() {
        parse_text(file, bytes, &text, answers)
    } else if files::extension(file) == "mat" {
        Err(mat::unsupported())
    } else {
        Err(foreign::in_text(&text).unwrap_or_else(|| Fault::new(format!("this is binary data; {FORMATS}"))))
    }
}

/// His names and his layout count only while the user, the file's words and its numbers do not say otherwise.
fn saadat_or_tables(variables: &matlab::Variables, draft: Draft, answers: &Answers) -> Result<Content, Fault> {
    let case = saadat::read(variables, &draft.typed_sizes("busdata"))?;
    Ok(if !draft.blocks.is_empty() && draft.departs_from_saadat(answers, &case) {
        Content::Tables(draft)
    } else {
        case.into()
    })
}

/// A MATPOWER case is run, and must run to its end. Of any other text, only the numbers are taken.
fn parse_text(file: &Path, bytes: &[u8], text: &str, answers: &Answers) -> Result<Content, Fault> {
    let draft = || Draft::from_bytes(file, bytes);
    let adds_to_psats = text.contains("Bus.con") && text.contains(".con;");
    let script = if adds_to_psats { &psat::with_empty_matrices(text) } else { text };
    let mut outline = Outline::default();
    let variables = matlab::run(script, &mut |name, cells, columns| outline.see_table(name, cells, columns));
    let run = variables.and_then(|variables| match psat::recognises(&variables) {
        // Before PSAT's files were read, their matrices could be opened as tables.
        true if answers.describe_tables() => draft().map(Content::Tables),
        false if saadat::recognises(&variables) => saadat_or_tables(&variables, draft().unwrap_or_default(), answers),
        _ => from_variables(variables).map(|case| Case { early_order: outline.early_order, ..case }.into()),
    });
    let fault = match run {
        Ok(content) => return Ok(content),
        Err(fault) => fault,
    };
    if let Some(foreign) = foreign::in_text(text)
        && answers.is_empty()
    {
        return Err(foreign);
    }
    let assigns = |name: &str| {
        text.lines()
            .filter_map(|line| line.split_once('='))
            .any(|(target, _)| target.trim().rsplit('.').next() == Some(name))
    };
    if text.contains("mpc.")
        || text.contains("Bus.con") && answers.is_empty()
        || ["bus", "gen", "branch"].into_iter().all(assigns) && !answers.describe_tables()
    {
        return Err(fault);
    }
    match (&*files::extension(file), draft()) {
        ("raw", _) => psse::read(text).map(Content::from),
        ("cdf", _) => cdf::read(text).map(Content::from),
        ("mat", _) => Err(mat::unsupported()),
        (_, Ok(draft)) if !draft.blocks.is_empty() => Ok(Content::Tables(draft)),
        ("csv" | "tsv", draft) | (_, draft @ Err(_)) => draft.map(Content::Tables),
        ("m" | "gz" | "", _) => Err(fault),
        _ => Err(Fault::at(fault.line, format!("{} (read as MATPOWER; {FORMATS})", fault.cause))),
    }
}
