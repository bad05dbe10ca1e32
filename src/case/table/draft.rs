//! All the blocks of numbers in a file, and in those that belong with it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::answers::{Answers, Topic, file_in};
use super::block::{Block, Origin};
use super::matrices::Script;
use super::page::Page;
use super::words::Remark;
use super::{finding, foreign, words, workbook};
use crate::files::{self, Fault};
use crate::limits;
use crate::sheet::{Sheet, key};

/// Files whose names differ only in these words belong together.
const PARTS: &str = "buses bus branches branch bran lines line generators generator gen loads load data";
const EXTENSIONS: [&str; 9] = ["csv", "tsv", "txt", "dat", "xlsx", "xlsm", "xls", "ods", "m"];
/// Of the other files in a folder, so many are looked into, up to this size.
const NEIGHBOURS: usize = 24;
const NEIGHBOUR_BYTES: u64 = 1_000_000;

#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub blocks: Vec<Block>,
    /// The first is the one that was opened.
    pub(super) files: Vec<File>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct File {
    pub name: String,
    pub base_mva: Option<f64>,
    pub base_kv: Option<f64>,
    pub frequency_hz: Option<f64>,
    /// By its titles and comments.
    pub said: Vec<(Topic, String)>,
    /// The matrices that a statement changes.
    pub changed: Vec<String>,
    pub warnings: Vec<String>,
    pub pages: Vec<Page>,
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn family(path: &Path) -> String {
    PARTS.split(' ').fold(key(&name_of(path)), |name, part| name.replace(part, ""))
}

fn is_matlab(name: &str, text: &str) -> bool {
    let opens_a_matrix = |line: &str| {
        line.split_once('=').is_some_and(|(_, value)| {
            value.trim_start().starts_with('[') || value.contains("*[") || value.trim() == "..."
        })
    };
    name.ends_with(".m") || text.lines().any(opens_a_matrix)
}

/// A script's comments down to its last table, or the rows of a file that belong to no table.
fn remarks(script: &Script, blocks: &[Block]) -> Vec<Remark> {
    const MOST: usize = 300;
    let all: Vec<(usize, usize)> = blocks.iter().map(|block| block.line).enumerate().collect();
    let last = blocks.iter().filter_map(|block| Some(block.rows().last()?.line)).max().unwrap_or(0);
    let comments = script.comments.iter().filter(|(line, _)| *line <= last).take(MOST);
    let mut remarks: Vec<Remark> =
        comments.map(|(line, text)| Remark { text: text.clone(), blocks: words::about(*line, &all) }).collect();
    for page in script.pages.iter().filter(|page| !page.is_hidden) {
        let own: Vec<(usize, usize)> =
            all.iter().copied().filter(|&(at, _)| Arc::ptr_eq(&blocks[at].sheet, &page.sheet)).collect();
        let in_a_table: HashSet<usize> =
            own.iter().flat_map(|&(at, _)| blocks[at].rows().map(|row| row.line).chain([blocks[at].line])).collect();
        for row in page.sheet.rows.iter().filter(|row| !in_a_table.contains(&row.line)).take(MOST) {
            // A page of notes is about every table.
            let blocks = if own.is_empty() { (0..blocks.len()).collect() } else { words::about(row.line, &own) };
            remarks
                .push(Remark { text: row.filled().collect::<Vec<_>>().join(" ").chars().take(400).collect(), blocks });
        }
    }
    remarks
}

impl Draft {
    pub fn from_bytes(file: &Path, bytes: &[u8]) -> Result<Self, Fault> {
        let mut draft = Self::default();
        draft.add(&name_of(file), bytes, Origin::Given).map(|()| draft)
    }

    pub fn add_pasted(&mut self, text: &str) -> Result<(), Fault> {
        let before = self.blocks.len();
        self.add(&format!("Paste {}", self.files.len() + 1), text.as_bytes(), Origin::Given)?;
        if self.blocks.len() == before { Err(Fault::new("it has no rows of numbers")) } else { Ok(()) }
    }

    /// Adds the files that the answers name. If buses or branches are still lacking, it looks beside the opened file.
    pub fn add_other_files(&mut self, opened: &Path, answers: &Answers) -> Result<(), Fault> {
        let folder = files::folder_of(opened);
        if let Some(names) = answers.to(Topic::With)
            && let Some(missing) = names.split('+').find(|name| file_in(name, folder).is_none())
        {
            return Err(Fault::new(format!("`{missing}`, which is to be read with it, is not there")));
        }
        let is_whole = |draft: &Self| {
            [true, false].iter().all(|&kind| draft.blocks.iter().any(|block| block.seems_of_branches() == Some(kind)))
        };
        let is_headed = |kind: bool| self.blocks.iter().any(|block| block.is_headed_as_branches() == Some(kind));
        let looks_beside = !is_whole(self) || is_headed(true) != is_headed(false);
        for name in answers.named_tables().filter_map(|name| file_in(name, folder)) {
            self.add_file(name, &folder.join(name), Origin::Given)?;
        }
        if !looks_beside {
            return Ok(());
        }
        let listed = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let (mut kin, mut others): (Vec<PathBuf>, Vec<PathBuf>) =
            listed.filter(|other| other.is_file()).partition(|other| family(other) == family(opened));
        kin.sort();
        for path in kin {
            self.add_file(&name_of(&path), &path, Origin::Given)?;
        }
        others.retain(|path| {
            EXTENSIONS.contains(&&*files::extension(path))
                && path.metadata().is_ok_and(|about| about.len() <= NEIGHBOUR_BYTES)
        });
        others.sort_by_cached_key(|path| (strsim::levenshtein(&name_of(path), &name_of(opened)), path.clone()));
        for path in others.iter().take(NEIGHBOURS) {
            // Nobody has asked for it, so one that cannot be read is only no candidate.
            let _ = self.add_file(&name_of(path), path, Origin::Beside);
        }
        Ok(())
    }

    fn add_file(&mut self, name: &str, path: &Path, origin: Origin) -> Result<(), Fault> {
        if self.files.iter().any(|file| file.name == name) {
            return Ok(());
        }
        let bytes = files::read(path, limits::TABLE_BYTES).map_err(Fault::new)?;
        self.add(name, &bytes, origin).map_err(|fault| Fault::new(fault.in_file(name)))
    }

    fn add(&mut self, name: &str, bytes: &[u8], origin: Origin) -> Result<(), Fault> {
        if bytes.len() > limits::TABLE_BYTES {
            return Err(Fault::new(format!(
                "a file of tables may have at most {} MB",
                limits::TABLE_BYTES / 1_000_000
            )));
        }
        let mut script = Script::default();
        if workbook::is_workbook(bytes) {
            script.pages = workbook::pages(bytes)?;
            foreign::in_workbook(&script.pages.iter().map(|page| &*page.name).collect::<Vec<_>>())
                .map_or(Ok(()), Err)?;
        } else {
            let text = files::decode(bytes);
            match is_matlab(name, &text) {
                true => script = Script::read(&text)?,
                false => script.pages.push(Page {
                    name: String::new(),
                    is_hidden: false,
                    sheet: Sheet::from_text(&text)?.into(),
                }),
            }
        }
        for page in &mut script.pages {
            finding::put_values_beside_their_names(&mut Arc::make_mut(&mut page.sheet).rows);
        }
        let rows = || script.pages.iter().filter(|page| !page.is_hidden).flat_map(|page| &page.sheet.rows);
        let mut file = File {
            name: name.into(),
            base_mva: script.base_mva.or_else(|| finding::agreed_base(rows(), finding::base_mva_in)),
            base_kv: script.base_kv.or_else(|| finding::agreed_base(rows(), finding::base_kv_in)),
            frequency_hz: script.frequency_hz.or_else(|| finding::agreed_base(rows(), finding::frequency_in)),
            said: Vec::new(),
            changed: script.changed.clone(),
            warnings: script.warnings.clone(),
            pages: script.pages.clone(),
        };
        let mut blocks: Vec<Block> = script.pages.iter().flat_map(finding::blocks).take(limits::TABLES + 1).collect();
        if blocks.len() > limits::TABLES {
            return Err(Fault::new(format!("a file may have at most {} tables", limits::TABLES)));
        }
        let remarks = remarks(&script, &blocks);
        for remark in &remarks {
            for &block in &remark.blocks {
                blocks[block].remarks += &format!("{}\n", remark.text.to_lowercase());
            }
        }
        file.said = words::answers(&remarks, &blocks);
        let has_his_buses =
            !script.departs_from_saadat && blocks.iter().any(|block| block.page == "busdata" && block.fits_saadat());
        let pages: Vec<String> = blocks.iter().map(|block| block.page.clone()).collect();
        for (at, block) in blocks.iter_mut().enumerate() {
            let alike = |pages: &[String]| pages.iter().filter(|page| **page == block.page).count();
            let place = match (&*block.page, self.files.is_empty()) {
                ("", _) => name.into(),
                (page, true) => page.into(),
                (page, false) => format!("{name}:{page}"),
            };
            block.label = if alike(&pages) > 1 { format!("{place}#{}", alike(&pages[..=at])) } else { place };
            block.file = name.into();
            block.origin = origin;
            block.is_saadats = has_his_buses && block.fits_saadat();
        }
        self.blocks.extend(blocks);
        self.files.push(file);
        Ok(())
    }
}
