//! Runs every `newton-flow` command that the manual prints, and follows every link between its pages.

use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(PathBuf, String)> {
    let docs = std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let all = docs
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"))
        .chain([Path::new(ROOT).join("README.md")]);
    all.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap().replace("\r\n", "\n").replace("\\\n", "")))
        .collect()
}

fn blocks<'a>(text: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    text.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language))
}

fn run(line: &str, folder: &Path) {
    // Thousands of runs on 70,000 buses would take an hour, so a small grid takes that one's place.
    let smaller = line
        .replace(",case_ACTIVSg70k", "")
        .replace("case_ACTIVSg70k", "case14")
        .replace("newton-flow paper", "newton-flow paper case14");
    let (command, printed_to) =
        smaller.split_once(" > ").map_or((&*smaller, None), |(command, file)| (command, Some(file)));
    let output = Command::new(env!("CARGO_BIN_EXE_newton-flow"))
        .args(&shlex::split(command).unwrap()[1..])
        .current_dir(folder)
        .env("XDG_CONFIG_HOME", folder)
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env_remove("WAYLAND_SOCKET")
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    let expected = if errors.contains("no display") { 2 } else { i32::from(line.ends_with("# does not converge")) };
    // That warning is due only where this test has put another grid in the paper's place.
    let is_due = |warning: &str| line.starts_with("newton-flow paper") && warning.contains("not for this grid");
    let warns = errors.lines().any(|line| line.starts_with("warning:") && !is_due(line));
    assert!(output.status.code() == Some(expected) && !warns, "{line}: {}\n{errors}", output.status);
    if let Some(file) = printed_to {
        std::fs::write(folder.join(Path::new(file).file_name().unwrap()), output.stdout).unwrap();
    }
}

/// Elsewhere a window needs no display variable, and would open.
#[test]
#[cfg_attr(not(all(target_os = "linux", feature = "gui")), ignore)]
fn every_command_works_as_printed() {
    let mut count = 0;
    for (page, text) in pages() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::copy(Path::new(ROOT).join("cases/case14.m"), folder.path().join("my_grid.m")).unwrap();
        // A page's example file has the page's name.
        for example in blocks(&text, "toml") {
            std::fs::write(folder.path().join(page.with_extension("toml").file_name().unwrap()), example).unwrap();
        }
        for line in blocks(&text, "sh").flat_map(str::lines).filter(|line| line.starts_with("newton-flow")) {
            run(line, folder.path());
            count += 1;
        }
    }
    assert!(count > 30, "{count}");
}

#[test]
fn every_link_leads_somewhere() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "")
    };
    for (page, text) in pages() {
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
            .filter(|link| !link.starts_with("http"))
        {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", page.display());
            if !section.is_empty() {
                let text = std::fs::read_to_string(target).unwrap();
                assert!(
                    text.lines().any(|line| line.starts_with('#') && anchor(line) == section),
                    "{}: {link}",
                    page.display()
                );
            }
        }
    }
}
