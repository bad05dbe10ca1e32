//! Which format an experiment needs. It is saved in the oldest that holds it, so that a student with an
//! older release can open it.

use super::Experiment;
use super::views::Plot;
use crate::case::table::Answers;
use crate::solver::Method;
use toml::Value;

pub const LATEST: u32 = 5;

/// Every key and every name of format 1. The words of a released format never change, and a word that is in none of
/// them belongs to the latest.
const FORMAT_1: &str = "
    case case_sha256 view buses settings pinned explore compare tune flow paper lesson window
    method step quantum alpha dq h h_max tol max_iter retries start load_scale q_limits switching
    fem fdpf rk4 bem-j1 bem-j bem-j1-qss bem-j-qss iwamoto auto
    fixed adaptive qss solution flat dc all branch events rounds
    plots quantity distortion eta epsilon angle magnitude
    voltage step-size mismatch z-plane s-plane decay-rate contraction condition
    along beyond_paper steps factorizations flow-time over methods cost time h-max load-scale
    page axes bus beside every_method basin qss1_dq euler_h plane phasors qss1 qss1-two-bus own_case samples
    title question choices answer control task explanation qss1-dq suggest theme recent light dark";
/// Those that came with format 2.
const FORMAT_2: &str = "
    relax gauss-seidel no-load acceleration noise seed dc_lines dc-lines edits edit table q-limits max-iter
    grid map nose generators branches matrices magnitude-error angle-error last-step loading positions moved x y
    spectrum welcomed lessons_done";

const FORMAT_3: &str = "
    scene file unsaved first_step first-step set_h set-h reach along-the-step pinned_colours scale_generation
    scale-generation decoupling xb textbook iterations notation degrees radians rectangular balance tangent tangents
    from_deg count whole_spectrum compared against
    beats asking say set controls play lights hides zoom click eigenvector answers";
const FORMAT_4: &str = "
    pinned_names pinned_following rule start_from start-from line-search before-edits path angles what-sets-the-step
    formulas variables flow_time previews number z";
/// Keys whose values are the user's own text.
const FREE_TEXT: [&str; 23] = [
    "claim",
    "zooms",
    "figures",
    "case",
    "case_sha256",
    "title",
    "question",
    "choices",
    "task",
    "explanation",
    "recent",
    "lessons_done",
    "file",
    "positions",
    "edits",
    "table",
    "set_h",
    "say",
    "lights",
    "hides",
    "pinned_names",
    "rule",
    "start_from",
];

pub fn needed_by(document: &Value) -> u32 {
    let of_word = |word: &str| {
        let has_it = |words: &str| word.is_empty() || words.split_whitespace().any(|known| known == word);
        (1..)
            .zip([FORMAT_1, FORMAT_2, FORMAT_3, FORMAT_4])
            .find(|(_, words)| has_it(words))
            .map_or(LATEST, |(format, _)| format)
    };
    let is_new_answer = |answer: &Value| answer.as_str().is_some_and(|answer| !Answers::is_in_format_2(answer));
    let of_entry = |(key, value): (&String, &Value)| match FREE_TEXT.contains(&key.as_str()) {
        _ if key == "table"
            && value.as_array().into_iter().flatten().filter_map(Value::as_str).any(Answers::is_new_in_format_5) =>
        {
            5
        }
        _ if key == "table" && value.as_array().is_some_and(|answers| answers.iter().any(is_new_answer)) => 3,
        _ if key == "case" && value.as_str() == Some("case3") => 3,
        _ if key == "reach" => 4,
        _ if key == "over" && value.as_array().is_some_and(|ranges| ranges.len() > 2) => 5,
        true => of_word(key),
        false => of_word(key).max(needed_by(value)),
    };
    match document {
        Value::Table(table) => table.iter().map(of_entry).max().unwrap_or(1),
        Value::Array(values) => values.iter().map(needed_by).max().unwrap_or(1),
        Value::String(range) if range.starts_with("case=") => 5,
        // A list of values, or a range of seeds.
        Value::String(range) if range.contains('=') && (!range.contains(':') || range.starts_with("seed")) => 4,
        // A range begins with the name of its setting.
        Value::String(name) => name.split('=').next().map_or(1, of_word),
        _ => 1,
    }
}

/// Whether a later release wrote this text.
pub fn is_later(text: &str) -> bool {
    let format = text.parse::<toml::Table>().ok().and_then(|table| table.get("format")?.as_integer());
    format.is_some_and(|format| format > LATEST.into())
}

impl Experiment {
    /// Gives a file of an earlier format what its keys left to the defaults of that time.
    pub(super) fn keep_the_defaults_of(&mut self, format: i64, given: &toml::Table) {
        if format >= 4 {
            return;
        }
        let explore = given.get("explore");
        if explore.and_then(|explore| explore.get("plots")).is_none() {
            self.explore.plots = vec![Plot::Voltage, Plot::StepSize, Plot::Mismatch, Plot::ZPlane, Plot::SPlane];
        }
        self.explore.spectrum |= explore.is_none();
        // Compare and Tune had lists of their own, whatever was pinned.
        if given.get("tune").and_then(|tune| tune.get("methods")).is_none() {
            self.tune.methods = Method::PAPER.into();
        }
        if !self.pinned.is_empty() && !self.compare.has_its_own_list() {
            self.compare.methods = self.methods_to_compare();
        }
    }

    /// Only from format 4 on does Compare show the pinned runs.
    pub(super) fn format_of_its_lists(&self) -> u32 {
        if self.pinned.is_empty() || self.compare.has_its_own_list() { 1 } else { 4 }
    }
}
