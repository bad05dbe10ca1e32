//! Which block is which table. Nothing is added up unless it plainly adds what the others lack.

use std::collections::HashSet;

use super::answers::{AND, Answers, NONE, Topic};
use super::block::{Block, Origin, as_number, ends_in, has, identity};
use super::column::Meaning::{self, *};
use super::draft::Draft;
use super::neighbours;
use super::role::Role;
use crate::files::Fault;
use crate::sheet::{Row, key};

#[derive(Default)]
pub struct Roles {
    /// Blocks by their position in the draft.
    pub chosen: Vec<(Role, usize)>,
    /// Blocks that might as well have a role, and about which the user has not spoken.
    pub rivals: Vec<(Role, usize)>,
}

/// What a table states: each pair of buses that it joins, or each quantity that it gives for a bus.
fn statements(block: &Block, of_branches: bool) -> HashSet<(String, Meaning)> {
    let columns = block.columns(of_branches);
    let text = |row: &Row, meaning| {
        columns
            .iter()
            .find(|column| column.meaning == Some(meaning))
            .map_or(String::new(), |column| row.cell(column.index).to_owned())
    };
    let mut stated = HashSet::new();
    for (number, row) in (1..).zip(block.rows()) {
        if of_branches {
            let mut ends = ends_in(&text(row, Ends))
                .map_or_else(|| [From, To].map(|end| identity(&text(row, end))), |ends| ends.map(identity));
            ends.sort();
            stated.insert((ends.join(" "), Ends));
            continue;
        }
        let bus = if has(&columns, Bus) { identity(&text(row, Bus)) } else { format!("{number}") };
        for meaning in columns
            .iter()
            .filter_map(|column| column.meaning)
            .filter(|&meaning| meaning.is_power() || meaning == Magnitude)
        {
            if as_number(&text(row, meaning)).is_some_and(|value| value != 0.0) {
                stated.insert((bus.clone(), meaning));
            }
        }
    }
    stated
}

fn further_role(block: &Block) -> Role {
    let columns = block.columns(false);
    let has_any = |meanings: &[Meaning]| meanings.iter().any(|&meaning| has(&columns, meaning));
    match () {
        () if has_any(&[LoadP, LoadQ, PlainP, PlainQ]) => Role::Loads,
        () if has_any(&[GenerationP, GenerationQ, QMin, QMax, Magnitude, Status]) => Role::Generators,
        () if has_any(&[ShuntB, ShuntG, InjectedQ]) => Role::Shunts,
        () => Role::Loads,
    }
}

fn is_named(block: &Block, words: &str) -> bool {
    words.split(' ').any(|word| key(&block.page).contains(word))
}

/// Whether the opened file has the other half of a grid, and its buses match this block's.
fn completes_the_opened_file(draft: &Draft, block: &Block) -> bool {
    let of_branches = block.seems_of_branches() == Some(true);
    let mut halves =
        draft.blocks.iter().filter(|own| own.origin == Origin::Given && own.seems_of_branches() == Some(!of_branches));
    halves.any(|own| if of_branches { neighbours::may_match(own, block) } else { neighbours::may_match(block, own) })
}

impl Roles {
    fn is_taken(&self, block: usize) -> bool {
        self.chosen.iter().any(|chosen| chosen.1 == block)
    }

    /// A name may be a block's own, or that of its sheet or file.
    fn take_named(&mut self, draft: &Draft, role: Role, name: &str) -> Result<(), Fault> {
        let closeness = |block: &Block| {
            let names = [
                &block.label,
                &format!("{}:{}", block.file, block.label),
                &format!("{}:{}", block.file, block.page),
                &block.page,
                &block.file,
            ];
            names.iter().position(|known| known.to_lowercase() == name.trim().to_lowercase())
        };
        let is_unfit = |block: &Block| block.seems_of_branches() != Some(role == Role::Branches);
        let free = draft.blocks.iter().enumerate().filter(|(at, _)| !self.is_taken(*at));
        let found =
            free.filter_map(|(at, block)| Some((closeness(block)?, is_unfit(block), at))).min().ok_or_else(|| {
                let labels: Vec<&str> = draft.blocks.iter().map(|block| &*block.label).collect();
                Fault::new(format!(
                    "there is no table `{name}` left to be the {}; the tables are: {}",
                    role.keys()[0],
                    labels.join(", ")
                ))
            })?;
        self.chosen.push((role, found.2));
        Ok(())
    }

    /// Takes the likeliest block as the buses or the branches.
    fn take_first(&mut self, draft: &Draft, role: Role) {
        let of_branches = role == Role::Branches;
        let fits = |block: &Block| {
            !block.is_hidden
                && block.seems_of_branches() == Some(of_branches)
                && (block.origin == Origin::Given || completes_the_opened_file(draft, block))
        };
        // A file with both is another grid.
        let is_whole = |file: &str| {
            draft.blocks.iter().any(|block| block.file == file && block.is_headed_as_branches() == Some(!of_branches))
        };
        let doubt = |block: &Block| {
            let is_beside = block.origin == Origin::Beside;
            let lacks_types = !of_branches && !has(&block.columns(false), Kind);
            let is_result = is_named(block, "result output solution");
            // Such as a file of results.
            let lacks_data = !block
                .columns(of_branches)
                .iter()
                .filter_map(|column| column.meaning)
                .any(|meaning| matches!(meaning, X | Z | LoadP | PlainP));
            let is_unlikely = is_whole(&block.file) || lacks_data && block.is_headed_as_branches().is_some();
            (is_beside, is_beside && is_unlikely, block.is_headed_as_branches().is_none(), is_result, lacks_types)
        };
        let free = draft.blocks.iter().enumerate().filter(|(at, block)| !self.is_taken(*at) && fits(block));
        let mut ranked: Vec<_> = free.map(|(at, block)| (doubt(block), at)).collect();
        ranked.sort();
        let Some(&((is_beside, is_unlikely, is_bare, ..), best)) = ranked.first() else { return };
        self.chosen.push((role, best));
        let rivals =
            ranked.iter().filter(|(doubt, _)| (doubt.0, doubt.1, doubt.2) == (is_beside, is_unlikely, is_bare));
        // Given tables with headings are weighed later, by what they state.
        if (is_beside || is_bare) && (rivals.clone().count() > 1 || is_unlikely) {
            self.rivals.extend(rivals.map(|&(_, at)| (role, at)));
        }
    }

    fn ask_about_transformers_beside(&mut self, draft: &Draft) {
        for (at, block) in
            draft.blocks.iter().enumerate().filter(|(_, block)| block.origin == Origin::Beside && !block.is_hidden)
        {
            let is_alone =
                draft.blocks.iter().all(|other| other.file != block.file || other.seems_of_branches() != Some(false));
            if is_alone
                && block.seems_of_branches() == Some(true)
                && neighbours::looks_like_transformers(block)
                && completes_the_opened_file(draft, block)
                && !self.is_taken(at)
                && !self.rivals.contains(&(Role::Branches, at))
            {
                self.rivals.push((Role::Branches, at));
            }
        }
    }

    pub fn of(draft: &Draft, answers: &Answers) -> Result<Self, Fault> {
        let mut roles = Self::default();
        let is_said = |role: Role| answers.to(Topic::Tables(role)).is_some();
        for role in Role::ALL {
            for name in answers
                .to(Topic::Tables(role))
                .filter(|&names| names != NONE)
                .into_iter()
                .flat_map(|names| names.split(AND))
            {
                roles.take_named(draft, role, name)?;
            }
        }
        for role in [Role::Buses, Role::Branches].into_iter().filter(|&role| !is_said(role)) {
            roles.take_first(draft, role);
        }
        let mut stated: HashSet<_> =
            roles.chosen.iter().flat_map(|&(role, at)| statements(&draft.blocks[at], role == Role::Branches)).collect();
        for (at, block) in
            draft.blocks.iter().enumerate().filter(|(_, block)| block.origin == Origin::Given && !block.is_hidden)
        {
            let seems = block.seems_of_branches();
            let role = if seems == Some(true) { Role::Branches } else { further_role(block) };
            let asked = if role == Role::Branches { role } else { Role::Buses };
            if roles.is_taken(at) || is_said(role) || roles.rivals.contains(&(asked, at)) {
                continue;
            }
            let is_headed = block.is_headed_as_branches().is_some();
            let own = statements(block, role == Role::Branches);
            // A generator's set-point counts, though the buses have voltages too.
            let is_of_machines = role == Role::Generators && own.iter().any(|(_, meaning)| meaning.is_power());
            let repeats =
                own.iter().any(|statement| stated.contains(statement) && !(is_of_machines && statement.1 == Magnitude));
            let may_matter = is_named(block, "traf transf trx load gen shunt capac")
                || seems == Some(true) && has(&block.columns(true), X);
            if is_headed && !repeats && !is_named(block, "result output solution") {
                roles.chosen.push((role, at));
                stated.extend(own);
            } else if (is_headed || may_matter) && !is_said(asked) {
                roles.rivals.push((asked, at));
            }
        }
        if !is_said(Role::Branches) {
            roles.ask_about_transformers_beside(draft);
        }
        // The file that the user named is the grid. Others can only complete it.
        if !answers.describe_tables()
            && roles.chosen.iter().all(|&(_, at)| draft.blocks[at].file != draft.files[0].name)
        {
            return Ok(Self::default());
        }
        Ok(roles)
    }
}
