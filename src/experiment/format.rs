//! Which format an experiment needs. It is saved in the oldest that holds it, so that a student with an
//! older release can open it.

use toml::Value;

pub const LATEST: u32 = 2;

/// Every key and every name of format 1. It never changes.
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
/// Keys whose values are the user's own text.
const FREE_TEXT: [&str; 8] = ["case", "case_sha256", "title", "question", "choices", "task", "explanation", "recent"];

pub fn needed_by(document: &Value) -> u32 {
    if fits_format_1(document) { 1 } else { LATEST }
}

fn fits_format_1(value: &Value) -> bool {
    let is_known = |word: &str| FORMAT_1.split_whitespace().any(|known| known == word);
    match value {
        Value::Table(table) => table
            .iter()
            .all(|(key, value)| is_known(key) && (FREE_TEXT.contains(&key.as_str()) || fits_format_1(value))),
        Value::Array(values) => values.iter().all(fits_format_1),
        // A range begins with the name of its setting.
        Value::String(name) => name.split('=').next().is_some_and(is_known),
        _ => true,
    }
}
