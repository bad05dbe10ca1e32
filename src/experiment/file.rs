//! Reading and writing experiments as TOML.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::format::{self, LATEST};
use super::keys::Keys;
use super::slides::changed;
use super::{Experiment, LoadedCase, Source};
use crate::case::table::LEFT_OPEN;
use crate::case::{Case, voltages};
use crate::files::{self, Fault, FileError, Output};
use crate::limits;
use crate::study::tuning::paper;

/// An experiment with its case.
pub struct Opened {
    pub experiment: Experiment,
    pub case: LoadedCase,
    /// About the experiment. The grid has its own.
    pub warnings: Vec<String>,
}

impl Experiment {
    pub fn is_named_by(path: &Path) -> bool {
        files::extension(path) == "toml"
    }

    /// Reads the file alone, and warns of keys that mean nothing here.
    pub fn read(path: &Path) -> Result<(Self, Vec<String>), FileError> {
        let (mut experiment, mut warnings) = Self::peek(path)?;
        warnings.extend(experiment.look_in(files::folder_of(path)));
        files::protect(path);
        experiment.protect_its_files();
        Ok((experiment, warnings))
    }

    /// The same for a file that is no input.
    pub fn peek(path: &Path) -> Result<(Self, Vec<String>), FileError> {
        let bytes = files::peek(path, limits::DOCUMENT_BYTES)?;
        let (mut experiment, unknown) = Self::parse(&files::decode(&bytes)).map_err(|fault| fault.in_file(path))?;
        experiment.rebase(|source| source.within(files::folder_of(path)));
        let warning = (!unknown.is_empty())
            .then(|| format!("{}: unknown keys are ignored: {}.", path.display(), unknown.join(", ")));
        let of_formulas = experiment
            .lesson
            .iter()
            .flat_map(|lesson| lesson.faults_of_its_formulas())
            .map(|words| format!("{}: {words}.", path.display()));
        let warnings = warning.into_iter().chain(of_formulas).collect();
        Ok((experiment, warnings))
    }

    /// The files that it names are inputs, whether or not this run reads them.
    pub fn protect_its_files(&self) {
        for source in self.listed_grids().iter().chain([&self.case]) {
            if let Source::File(path) = source {
                files::protect(path);
            }
        }
        for shown in std::iter::once(self).chain(self.slides().iter().map(|(shown, _)| shown)) {
            for path in shown.start_files().into_iter().chain(&shown.grid.positions) {
                files::protect(path);
            }
        }
    }

    fn start_files(&self) -> BTreeSet<&PathBuf> {
        self.all_settings().filter_map(|settings| settings.start_from.as_ref()).collect()
    }

    #[cfg(test)]
    pub fn open(path: &Path) -> Result<Opened, FileError> {
        let (experiment, warnings) = Self::read(path)?;
        let mut opened = experiment.load()?;
        opened.warnings.extend(warnings);
        Ok(opened)
    }

    /// Loads the case, and checks it against what the experiment was saved with.
    pub fn load(mut self) -> Result<Opened, FileError> {
        let mut warnings = Vec::new();
        let mut case = self.case.load(true, &self.table).or_else(|error| {
            let case =
                Some(&error).filter(|error| error.cause.starts_with(LEFT_OPEN)).and_then(|_| self.load_as_before());
            warnings.push(format!("{error} They are read as when this experiment was saved."));
            case.ok_or(error)
        })?;
        warnings.extend(self.keep_the_edits_that_fit(case.grid.case_as_read()));
        self.pinned.settings().try_for_each(|pin| case.grid.with_changes(&pin.changes()).map(drop))?;
        case.change(&self.settings.changes())?;
        for path in self.start_files() {
            warnings.extend(voltages::check(path, &case.grid.case)?);
        }
        warnings.extend(self.faults_of_the_starts_of_its_slides(&case.grid.case));
        if let (Source::File(path), Some(saved)) = (&self.case, &self.case_sha256)
            && Some(saved) != case.sha256.as_ref()
        {
            warnings.push(format!("{} has changed since the experiment was saved.", path.display()));
        }
        let missing: Vec<u32> = self.buses.extract_if(.., |bus| case.grid.case.position_of(*bus).is_none()).collect();
        if !missing.is_empty() {
            warnings
                .push(format!("The experiment shows {}, which the case lacks.", crate::formatting::buses(&missing)));
        }
        self.case_sha256 = case.sha256.clone();
        Ok(Opened { experiment: self, case, warnings })
    }

    /// Each file is named at the first slide that starts from it.
    fn faults_of_the_starts_of_its_slides(&self, case: &Case) -> Vec<String> {
        let (mut seen, mut warnings): (BTreeSet<PathBuf>, _) =
            (self.start_files().into_iter().cloned().collect(), Vec::new());
        for (number, (shown, _)) in (1..).zip(self.slides()) {
            for path in shown.start_files().into_iter().filter(|&path| seen.insert(path.clone())) {
                let unusable = |error| Some(format!("the start cannot be read: {error}"));
                let fault = voltages::check(path, case).unwrap_or_else(unusable);
                warnings.extend(fault.map(|fault| format!("On slide {number}, {fault}")));
            }
        }
        warnings
    }

    /// Earlier releases asked fewer questions of tables, so what they saved has no answer to the others.
    fn load_as_before(&mut self) -> Option<LoadedCase> {
        let (Source::File(path), Some(_)) = (&self.case, &self.case_sha256) else { return None };
        let answers = self.table.beside(path);
        let settled = Case::tables_in(path, &answers)?.read_as_before(&answers)?;
        let case = self.case.load(true, &settled).ok().filter(|case| case.sha256 == self.case_sha256)?;
        self.table = settled;
        Some(case)
    }

    /// For a case that may have changed. Returns a sentence for each edit that is left out.
    pub fn keep_the_edits_that_fit(&mut self, case: &Case) -> Vec<String> {
        let mut refusals = Vec::new();
        for settings in self.all_settings_mut().filter(|settings| !settings.edits.is_empty()) {
            for refusal in settings.edits.keep_those_that_fit(case) {
                if !refusals.contains(&refusal) {
                    refusals.push(refusal);
                }
            }
        }
        refusals
    }

    /// The experiment, and the keys that it does not know.
    pub fn parse(text: &str) -> Result<(Self, Vec<String>), Fault> {
        let located = |error: toml::de::Error| {
            let line =
                error.span().map_or(0, |span| 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count());
            let has_comma = |line: &str| {
                line.as_bytes().windows(3).any(|w| w[1] == b',' && w[0].is_ascii_digit() && w[2].is_ascii_digit())
            };
            let hint = text
                .lines()
                .nth(line.wrapping_sub(1))
                .filter(|line| has_comma(line))
                .map(|_| "; write a decimal comma as a point")
                .or(error.message().contains("escape").then_some("; write a text with backslashes between '''"));
            Fault::at(line, format!("{}{}", error.message(), hint.unwrap_or_default()))
        };
        let given: toml::Table = toml::from_str(text).map_err(located)?;
        let format = match given.get("format").and_then(toml::Value::as_integer) {
            Some(format) if (1..=LATEST.into()).contains(&format) => format,
            Some(format) if format > 1 => {
                let cause =
                    format!("format {format} is from a later newton-flow; this one reads up to format {LATEST}");
                return Err(Fault::at(line_of(text, "format", ""), cause));
            }
            _ => return Err(Fault::new("this is not an experiment: it has no line `format = 1`")),
        };
        if !given.contains_key("case") {
            return Err(Fault::new("there is no line `case = \"…\"` before the first table"));
        }
        let document = toml::Deserializer::parse(text).map_err(located)?;
        let mut unknown = Vec::new();
        let keys: Keys = serde_ignored::deserialize(document, |path| unknown.push(dotted(&path))).map_err(located)?;
        let mut experiment = Self::from(keys);
        unknown.retain(|key| key != "format");
        experiment.keep_the_defaults_of(format, &given);
        experiment.align_pins();
        experiment.check(text)?;
        experiment.check_slides(text)?;
        Ok((experiment, unknown))
    }

    fn check_slides(&self, text: &str) -> Result<(), Fault> {
        let Some(lesson) = &self.lesson else { return Ok(()) };
        let mut lines =
            (1..).zip(text.lines()).filter(|(_, line)| line.trim() == "[[lesson.beats]]").map(|(number, _)| number);
        let asking = lesson.asking.iter().map(|slide| (slide, line_of(text, "asking", "")));
        let mut keys = Keys::from(Self { lesson: None, ..self.clone() });
        for (slide, line) in asking.chain(lesson.slides.iter().map(|slide| (slide, lines.next().unwrap_or(0)))) {
            let refused = |cause: String| Fault::at(line, format!("this slide is refused: {cause}"));
            keys = changed(&keys, &slide.set).map_err(refused)?;
            Self::from(keys.clone()).check("").map_err(|fault| refused(fault.cause))?;
        }
        Ok(())
    }

    fn check(&self, text: &str) -> Result<(), Fault> {
        for settings in self.all_settings() {
            settings.validate().map_err(|bad| Fault::at(line_of(text, bad.name, &bad.value), bad.to_string()))?;
        }
        if self.tune.over.is_empty() {
            return Err(Fault::at(line_of(text, "over", ""), "`over` must have a range"));
        }
        self.sweep().map_err(|cause| Fault::at(line_of(text, "over", ""), cause))?;
        let positive = |value: f64| value.is_finite() && value > 0.0;
        let distortion = self.explore.distortion;
        let rules = [
            (
                "[[pinned]]",
                self.pinned.len() <= limits::PINNED_RUNS,
                format!("there at most {} times", limits::PINNED_RUNS),
            ),
            ("buses", self.buses.len() <= limits::CHOSEN_BUSES, format!("at most {} numbers", limits::CHOSEN_BUSES)),
            (
                "samples",
                self.paper.samples.is_none_or(|samples| (1..=limits::PAPER_SAMPLES).contains(&samples)),
                format!("from 1 to {}", limits::PAPER_SAMPLES),
            ),
            (
                "moved",
                self.grid.moved.iter().all(|moved| moved.x.abs() < 1e12 && moved.y.abs() < 1e12),
                "finite numbers".into(),
            ),
            (
                "figures",
                self.paper.figures.iter().all(|number| paper::FIGURES.contains(&number.as_str())),
                format!("some of {}", paper::FIGURES.join(", ")),
            ),
            ("from_deg", self.flow.tangents.from_deg.is_finite(), "a finite number".into()),
            ("qss1_dq", positive(self.flow.qss1_dq), "a finite number greater than 0".into()),
            ("euler_h", positive(self.flow.euler_h), "a finite number greater than 0".into()),
            ("start", self.flow.start.iter().flatten().all(|value| value.is_finite()), "two finite numbers".into()),
            ("eta", positive(1.0 + distortion.eta), "a finite number greater than −1".into()),
            ("epsilon", distortion.epsilon.is_finite(), "a finite number".into()),
            (
                "answer",
                self.lesson.as_ref().is_none_or(|lesson| lesson.answer_is_a_choice()),
                "the number of one of the choices".into(),
            ),
        ];
        match rules.into_iter().find(|(_, holds, _)| !holds) {
            Some((key, _, allowed)) => Err(Fault::at(line_of(text, key, ""), format!("`{key}` must be {allowed}"))),
            None => Ok(()),
        }
    }

    /// Changes every path in it.
    pub(super) fn rebase(&mut self, change: impl Fn(&Source) -> Source) {
        self.case = change(&self.case);
        // A start or a grid may be a bundled case, whose name is no path.
        let of_a_case = |path: &str| String::from(change(&Source::from(path.to_owned())));
        let of_positions = |path: &str| String::from(change(&Source::File(path.into())));
        for path in self.all_settings_mut().filter_map(|settings| settings.start_from.as_mut()) {
            *path = of_a_case(&path.to_string_lossy()).into();
        }
        for range in &mut self.tune.over {
            range.change_grids(of_a_case);
        }
        if let Some(path) = &mut self.grid.positions {
            *path = of_positions(&path.to_string_lossy()).into();
        }
        if let Some(lesson) = self.lesson.as_mut().map(std::sync::Arc::make_mut) {
            for slide in lesson.asking.iter_mut().chain(&mut lesson.slides) {
                change_texts(&mut slide.set, "start_from", &of_a_case);
                change_texts(&mut slide.set, "positions", &of_positions);
            }
        }
    }

    /// Writes the file atomically, with the case's path relative to it. Returns where an old file is kept.
    pub fn save(&self, output: &Output) -> Result<Option<PathBuf>, FileError> {
        let path = output.path();
        let mut portable = self.clone();
        portable.pinned.drop_needless_colours(self.settings.method);
        portable.rebase(|source| source.relative_to(files::folder_of(path)));
        let keys = Keys::from(portable);
        let write = || {
            Ok(format!(
                "format = {}\n{}",
                format::needed_by(&toml::Value::try_from(&keys)?).max(self.format_of_its_lists()),
                toml::to_string(&keys)?
            ))
        };
        let text = write().map_err(|error: toml::ser::Error| Fault::new(error).in_file(path))?;
        let text = format!("# A newton-flow experiment. Open it with: newton-flow FILE.toml\n{text}");
        // Whatever is saved must open again.
        let too_large =
            (text.len() > limits::DOCUMENT_BYTES).then(|| Fault::new("it is larger than the limit for an experiment"));
        if let Some(fault) = too_large.or_else(|| Self::parse(&text).err()) {
            return Err(Fault::new(format!("it is not saved, since it could not be opened again: {}", fault.cause))
                .in_file(path));
        }
        output.write(text.as_bytes())
    }
}

/// Those of this key, at any depth. An empty one takes a value away, and stays.
fn change_texts(table: &mut toml::Table, key: &str, change: &dyn Fn(&str) -> String) {
    for (own, value) in table.iter_mut() {
        match value {
            toml::Value::String(text) if own == key && !text.is_empty() => *text = change(text),
            toml::Value::Table(inner) => change_texts(inner, key, change),
            toml::Value::Array(items) => {
                for inner in items.iter_mut().filter_map(toml::Value::as_table_mut) {
                    change_texts(inner, key, change);
                }
            }
            _ => {}
        }
    }
}

/// The line that gives `key` this value or, failing that, the last that names the key.
fn line_of(text: &str, key: &str, value: &str) -> usize {
    // A line may hold an inline table, with several keys.
    let pairs = (1..).zip(text.lines()).flat_map(|(number, line)| {
        let code = line.split('#').next().unwrap_or_default();
        code.split(['{', ',', '}']).map(move |pair| (number, pair.split_once('=').unwrap_or((pair, ""))))
    });
    let named = pairs.filter(|(_, (left, _))| left.trim().rsplit('.').next() == Some(key));
    let gives = |given: &str| given.trim().parse::<f64>().is_ok_and(|given| given.to_string() == value);
    named.clone().find(|(_, (_, given))| gives(given)).or_else(|| named.last()).map_or(0, |(number, _)| number)
}

/// The keys that lead to a value, without the places in lists.
fn dotted(path: &serde_ignored::Path) -> String {
    let text = path.to_string();
    text.split('.').filter(|part| *part != "?" && part.parse::<usize>().is_err()).collect::<Vec<_>>().join(".")
}
