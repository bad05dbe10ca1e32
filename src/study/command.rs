//! The command line that repeats a run.

use crate::solver::Settings;

/// The method, and the flags for every setting that is not at its default.
pub fn flags(settings: &Settings) -> String {
    let all = |s: &Settings| {
        [
            ("step", s.step.map(|rule| rule.to_string())),
            ("quantum", Some(s.quantum.to_string())),
            ("alpha", Some(s.alpha.to_string())),
            ("dq", s.dq.map(|dq| dq.to_string())),
            ("h", Some(s.h.to_string())),
            ("h-max", Some(s.h_max.to_string())),
            ("tol", Some(format!("{:e}", s.tol))),
            ("max-iter", Some(s.max_iter.to_string())),
            ("retries", Some(s.retries.to_string())),
            ("start", Some(s.start.to_string())),
            ("load-scale", Some(s.load_scale.to_string())),
            ("q-limits", s.q_limits.then(String::new)),
            ("switching", s.switching.map(|switching| switching.to_string())),
        ]
    };
    let changed = all(settings).into_iter().zip(all(&Settings::default())).filter(|(given, usual)| given != usual);
    let flags = changed.filter_map(|((flag, value), _)| Some(format!(" --{flag} {}", value?).trim_end().to_owned()));
    format!("--method {}{}", settings.method, flags.collect::<String>())
}

pub fn solve_command(case: &str, settings: &Settings) -> String {
    let quoted =
        if cfg!(windows) { format!("\"{case}\"").into() } else { shlex::try_quote(case).unwrap_or(case.into()) };
    format!("newton-flow solve {quoted} {}", flags(settings))
}
